package localcli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"quench/pkg/check"
	"quench/pkg/cli"
	"quench/pkg/contest"
)

func checkCommand() *cobra.Command {
	var seedList string
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Try the submission as the judge would",
		Long: `Check tries the packed file itself, and changes nothing. It fails, with the reason, if the file
is stale, is over the size limit, or does not compile alone in the judge's version of Go (and for
32-bit machines, if the judge may have them), or if it is wrong or late on a sample or on a
generated test.`,
		Example: `  quench check
  quench check --seeds 1-10`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			seeds, err := contest.ParseSeeds(seedList)
			if err != nil {
				return cli.Usagef("--seeds: %w", err)
			}
			config, err := contest.Find(".")
			if err != nil {
				return err
			}
			if config.Problem == "" && config.Generate == nil && !cmd.Flags().Changed("seeds") {
				seeds = nil
			}
			if len(seeds)+len(config.Samples) == 0 {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning: no answers are checked, since contest.toml has neither samples nor generate")
			} else if config.TimeLimit == 0 {
				fmt.Fprintln(cmd.ErrOrStderr(), "warning: times are not checked, since contest.toml has no time_limit")
			}
			var failed []string
			err = check.Submission(cmd.Context(), config, seeds, func(f check.Finding) {
				w, word := cmd.OutOrStdout(), "ok"
				if !f.Passed {
					w, word, failed = cmd.ErrOrStderr(), "FAIL", append(failed, f.Check)
				}
				fmt.Fprintf(w, "%-5s %-9s %s\n", word, f.Check+":", strings.ReplaceAll(printable(f.Detail), "\n", "\n      "))
			})
			switch {
			case err != nil:
				return err
			case failed != nil:
				return fmt.Errorf("do not upload %s; it failed: %s", config.Output, strings.Join(failed, ", "))
			}
			fmt.Fprintln(cmd.OutOrStdout(), config.Output, "is ready to upload")
			return nil
		},
	}
	cmd.Flags().StringVar(&seedList, "seeds", "1", "the `LIST` of generated tests to try after the samples, such as 1-10")
	return cmd
}
