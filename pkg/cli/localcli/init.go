package localcli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/pack"
	"quench/pkg/scaffold"
)

const firstSteps = `Started a contest project, which solves a toy problem until you put yours in its place. Try:

  cd %s
  quench run --seeds 1-20
  quench tune --runs 300
  quench pack
  quench check
  quench report -o report.html
`

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Start a contest project",
		Long: `Init writes a small, complete contest project into DIR: contest.toml, a solver in packages that
anneals a toy problem, a generator, a scorer, the constants to tune and a first submission.
The project needs only Go, and no network.

Init overwrites nothing. It keeps a README.md or .gitignore that is there already, and if any other
file is in the way, it writes none.`,
		Example: `  quench init my-contest
  quench init .`,
		Args: cli.Args("DIR"),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
			if dir == "" {
				return cli.Usagef("DIR is empty; . is the current folder")
			}
			kept, err := scaffold.Write(dir)
			if err != nil {
				return err
			}
			for _, name := range kept {
				fmt.Fprintln(cmd.ErrOrStderr(), "kept your", filepath.Join(dir, name))
			}
			if err := firstSubmission(cmd.Context(), dir); err != nil {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning: the project is written, but not yet packed:", err)
			}
			fmt.Fprintf(cmd.OutOrStdout(), firstSteps, shellWord(dir))
			return nil
		},
	}
}

// firstSubmission packs the new project, so that check passes in it at once.
func firstSubmission(ctx context.Context, dir string) error {
	config, err := contest.Load(dir)
	if err != nil {
		return err
	}
	plan, err := pack.Generated(ctx, config)
	if err != nil {
		return err
	}
	return plan.Write()
}

// shellWord quotes a path if a shell would take it apart.
func shellWord(path string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != filepath.Separator && !strings.ContainsRune("/._-:", r)
	}
	if !strings.ContainsFunc(path, special) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
