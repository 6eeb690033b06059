package localcli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/check"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A checkCall is one use of the check command, with its flags.
type checkCall struct {
	*cobra.Command
	judge                              contest.JudgeSettings
	timeLimit                          time.Duration
	seeds, compiler, memory, tolerance string
	stored                             string
}

func checkCommand() *cobra.Command {
	c := new(checkCall)
	c.Command = &cobra.Command{
		Use:   "check [package]",
		Short: "Try the submission as the judge would",
		Long: `Check tries the packed file itself, and changes nothing. It fails, with the reason, if the file
is stale, is over the size limit, or does not compile alone in the judge's version of Go and for its
system (and for 32-bit machines, if the judge may have them), or if it is wrong, late or over the limit
of memory or output on a sample or on a generated test. It runs in the judge's environment, and not
your shell's. A crash is shown with your own files, lines and names.

Given a package, or a pattern such as ./r1/..., it needs no contest.toml. It packs each main package,
runs it on every NAME.in in its folder or below, and compares the answer with NAME.out or NAME.ans,
word by word.

It compiles with the judge's own release if the go command can download that, which it can from 1.21
on, and otherwise with yours. --compiler names another.`,
		Example: `  quench check
  quench check --seeds 1-10
  quench check --run base
  quench check --compiler ~/sdk/go1.12.17/bin/go
  quench check ./r1/a --judge codeforces
  quench check ./r1/... --judge codeforces --tolerance 1e-6`,
		Args: cli.OptionalArg("package"),
		RunE: func(_ *cobra.Command, args []string) error { return c.run(args) },
	}
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVar(&c.stored, "run", "", "expect the submission to be what pack --run wrote of the stored run `NAME`")
	flags.StringVar(&c.judge.Preset, "judge", "", "take the release, the system and the limits from the preset `NAME`")
	flags.StringVar(&c.judge.Go, "go", "", "the judge's Go, `1.N` or 1.N.P; default: the preset's, else the module's")
	flags.StringVar(&c.compiler, "compiler", "", "compile with the go command at `PATH`, such as the judge's own release")
	flags.StringVar(&c.memory, "memory-limit", "", "the most memory for one test, a `SIZE` such as 512MB; default: the preset's")
	flags.StringVar(&c.seeds, "seeds", "", "without a package: the `LIST` of tests to try after the samples, such as 1-10; default: 1, or the first of the inputs")
	flags.DurationVar(&c.timeLimit, "time-limit", 0, "with a package: the `TIME` for one sample, such as 2s; default: contest.toml's, else 10s")
	flags.StringVar(&c.tolerance, "tolerance", "", "with a package: the absolute or relative `ERROR` that a number may have, such as 1e-6")
	return c.Command
}

func (c *checkCall) run(args []string) error {
	given := c.Flags().Changed
	config, err := contest.Find(".")
	if errors.Is(err, contest.ErrNotFound) {
		if len(args) == 0 && !given("judge") {
			return fmt.Errorf("%w; for an ordinary problem, name its package, as in `quench check .`", err)
		}
	} else if err != nil {
		return err
	}
	opt, err := c.options(config)
	switch {
	case err != nil:
		return cli.Usagef("%w", err)
	case given("run") && (len(args) > 0 || config == nil):
		return cli.Usagef("--run is for a contest project's submission, and takes no package")
	case len(args) > 0:
		return c.checkPackages(config, args[0], opt)
	case config == nil:
		return c.checkPackages(nil, ".", opt)
	case given("tolerance") || given("time-limit"):
		return cli.Usagef("--tolerance and --time-limit are for a package's samples; name the package, or leave them out")
	}
	return c.checkSubmission(config, opt)
}

func (c *checkCall) options(config *contest.Config) (opt check.Options, err error) {
	for _, flag := range []string{"judge", "go", "compiler"} {
		if f := c.Flag(flag); f.Changed && f.Value.String() == "" {
			return opt, fmt.Errorf("--%s needs a value", flag)
		}
	}
	if c.Flags().Changed("memory-limit") {
		size, err := contest.ParseSize(c.memory)
		if err != nil {
			return opt, fmt.Errorf("--memory-limit: %w", err)
		}
		c.judge.Memory = &size
	}
	opt.Compiler, opt.Notef = c.compiler, newMeter(c.Command).Notef
	opt.Judge, err = config.Judge(c.judge)
	return opt, err
}

func (c *checkCall) checkPackages(config *contest.Config, pattern string, common check.Options) (err error) {
	given := c.Flags().Changed
	opt := check.PackageOptions{Options: common, TimeLimit: cmp.Or(c.timeLimit, contest.DefaultTimeLimit)}
	switch {
	case given("seeds"):
		return cli.Usagef("--seeds is for a contest project's submission; leave out the package, or the seeds")
	case given("time-limit") && c.timeLimit <= 0:
		return cli.Usagef("--time-limit must be positive, such as 2s")
	case !given("time-limit") && config != nil:
		opt.TimeLimit = config.TimeLimit
	}
	if given("tolerance") {
		if opt.Tolerance, err = check.ParseTolerance(c.tolerance); err != nil {
			return cli.Usagef("--tolerance: %w", err)
		}
	}
	report := &packagesReport{findings: findings{cmd: c.Command}}
	if err := check.TryPackages(c.Context(), config, pattern, opt, report); err != nil {
		return err
	}
	return report.conclude()
}

func (c *checkCall) checkSubmission(config *contest.Config, opt check.Options) (err error) {
	var seeds []contest.Seed
	if c.Flags().Changed("seeds") {
		if seeds, err = contest.ParseSeeds(c.seeds); err != nil {
			return cli.Usagef("--seeds: %w", err)
		}
	}
	if c.Flags().Changed("run") {
		if opt.Earlier, err = checkOut(c.Command, c.stored); err != nil {
			return err
		}
		config = opt.Earlier.Project
	}
	report := &findings{cmd: c.Command}
	summary, err := check.Try(c.Context(), config, seeds, opt, report.Found)
	if err != nil {
		return err
	}
	verdict := "is ready to upload"
	if contest.IsTopcoder(config.Tester) && filepath.Ext(config.Output) == ".go" {
		verdict = "passes, but " + contest.TopcoderTakesNoGo
	}
	if !config.HasTests() && len(config.Samples) == 0 {
		report.warn("no answers are checked, since contest.toml has neither samples nor generate")
	}
	if len(summary.Suspects) > 0 {
		report.warn(result.SuspectWarning(summary.Suspects))
		verdict = "passes only if those scores are not failures"
	}
	if report.failed != nil {
		return fmt.Errorf("do not upload %s; it failed: %s", config.Output, strings.Join(report.failed, ", "))
	}
	_, err = fmt.Fprintln(c.OutOrStdout(), config.Output, verdict)
	return err
}
