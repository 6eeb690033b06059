package localcli

import (
	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/project"
)

func showCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "show NAME",
		Short: "Print a stored run's table again",
		Long:  `Show prints a stored run as run did. Relative points and ranks are against all the runs that are stored now.`,
		Example: `  quench show base
  quench show base --json`,
		Args: cli.Args("NAME"),
		RunE: inProject(project.OpenStored, func(cmd *cobra.Command, args []string, p *project.Project, meter *meter) error {
			outcome, err := batch.Show(p, args[0])
			if err != nil {
				return err
			}
			return printOutcome(cmd, p, outcome, asJSON, meter)
		}),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the results as JSON")
	return cmd
}
