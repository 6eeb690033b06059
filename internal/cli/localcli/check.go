package localcli

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/check"
	"quench/internal/problem"
	"quench/internal/settings/contest"
)

func checkCommand() *cobra.Command {
	var seedList string
	var opt check.Options
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Try the submission as the judge would",
		Long: `Check tries the packed file itself, and changes nothing. It fails, with the reason, if the file
is stale, is over the size limit, or does not compile alone in the judge's version of Go and for its
system (and for 32-bit machines, if the judge may have them), or if it is wrong or late on a sample
or on a generated test. A crash is shown with your own files, lines and names.

Your own Go stands in for the judge's, without your settings. To be sure, name the judge's own
release with --compiler.`,
		Example: `  quench check
  quench check --seeds 1-10
  quench check --compiler ~/sdk/go1.12.17/bin/go`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if cmd.Flags().Changed("seeds") {
				if opt.Seeds, err = contest.ParseSeeds(seedList); err != nil {
					return cli.Usagef("--seeds: %w", err)
				}
			}
			if cmd.Flags().Changed("compiler") && opt.Compiler == "" {
				return cli.Usagef("--compiler needs the path of a go command")
			}
			config, err := contest.Find(".")
			if err != nil {
				return err
			}
			return checkSubmission(cmd, config, opt)
		},
	}
	cmd.Flags().StringVar(&seedList, "seeds", "", "the `LIST` of tests to try after the samples, such as 1-10; default: 1, or the first of the inputs")
	cmd.Flags().StringVar(&opt.Compiler, "compiler", "", "compile with the go command at `PATH`, such as the judge's own release")
	return cmd
}

func checkSubmission(cmd *cobra.Command, config *contest.Config, opt check.Options) error {
	warn := func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", text) }
	opt.Notef = newMeter(cmd).Notef
	var failed []string
	summary, err := check.Try(cmd.Context(), config, opt, func(f check.Finding) {
		w, word := cmd.OutOrStdout(), "ok"
		if !f.Passed {
			w, word, failed = cmd.ErrOrStderr(), "FAIL", append(failed, f.Check)
		}
		detail := strings.ReplaceAll(f.Detail, "\t", "    ")
		fmt.Fprintf(w, "%-5s %-9s %s\n", word, f.Check+":", strings.ReplaceAll(detail, "\n", "\n      "))
		if f.Warning != "" {
			warn(f.Check + ": " + f.Warning)
		}
	})
	if err != nil {
		return err
	}
	verdict := "is ready to upload"
	if contest.IsTopcoder(config.Tester) && filepath.Ext(config.Output) == ".go" {
		verdict = "passes, but " + contest.TopcoderTakesNoGo
	}
	if !config.HasTests() && len(config.Samples) == 0 {
		warn("no answers are checked, since contest.toml has neither samples nor generate")
	}
	if len(summary.Suspects) > 0 {
		warn(problem.SuspectWarning(summary.Suspects))
		verdict = "passes only if those scores are not failures"
	}
	if failed != nil {
		return fmt.Errorf("do not upload %s; it failed: %s", config.Output, strings.Join(failed, ", "))
	}
	_, err = fmt.Fprintln(cmd.OutOrStdout(), config.Output, verdict)
	return err
}
