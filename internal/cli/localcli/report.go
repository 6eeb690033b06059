package localcli

import (
	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/pages/report"
	"quench/internal/settings/contest"
)

func reportCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "report -o FILE",
		Short: "Show the runs and the studies as one HTML page",
		Long: `Report writes all that run and tune have stored as one HTML page, which opens offline.
It has a scoreboard with intervals, the times against the limit, the scores split by the tests'
features and the solver's [DATA], the seeds furthest from their best, and the results by seed.
For each study it has the progress, each parameter's path, which
parameters mattered, and the race. It can be written while a study is going.`,
		Example: `  quench report -o report.html`,
		Args:    cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := checkOutput(cmd, output); err != nil {
				return err
			}
			config, err := contest.Find(".")
			if err != nil {
				return err
			}
			html, err := report.HTML(config)
			if err != nil {
				return err
			}
			return writeOutput(cmd, output, html)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write")
	addForceFlag(cmd)
	return cmd
}
