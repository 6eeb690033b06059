package localcli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/cli/packcli"
	"quench/internal/language"
	"quench/internal/project"
)

func diffCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "diff NAME [OTHER]",
		Short: "Show how a stored run's code and constants differ from today's, or from another run's",
		Long: `Diff lists the constants that differ, and then the changes to the solver's sources as a unified diff,
from the run NAME to the run OTHER, or to the solver as it is today. It exits with 0 whether or not they differ.`,
		Example: `  quench diff base
  quench diff base idea`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) < 2 {
				return cli.Args("NAME")(cmd, args)
			}
			return cli.Args("NAME", "OTHER")(cmd, args)
		},
		RunE: inProject(project.OpenStored, func(cmd *cobra.Command, args []string, p *project.Project, meter *meter) error {
			var other string
			if len(args) > 1 {
				other = args[1]
			}
			diff, err := p.Diff(cmd.Context(), args[0], other)
			if err != nil {
				return err
			}
			if len(diff) == 0 {
				_, err = fmt.Fprintf(cmd.ErrOrStderr(), "%s has the same code and constants as %s\n", args[0], cmp.Or(other, "today's solver"))
				return err
			}
			_, err = cli.Verbatim(cmd.OutOrStdout()).Write(diff)
			return err
		}),
	}
}

// PackCommand returns the pack command with the use of stored runs, which the program pack does without.
func PackCommand() *cobra.Command {
	return packcli.CommandWithRuns(checkOut)
}

func checkOut(cmd *cobra.Command, name string) (*language.Checkout, error) {
	if name == "" {
		return nil, cli.Usagef("--run needs the name of a stored run; `runs` lists them")
	}
	p, err := project.OpenStored(".", newMeter(cmd))
	if err != nil {
		return nil, err
	}
	defer p.Close()
	return p.CheckOut(cmd.Context(), name)
}
