package localcli

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/scaffold"
	"quench/internal/language"
	"quench/internal/pack"
	"quench/internal/settings/contest"
)

const toySteps = `Started a contest project, which solves a toy problem until you put yours in its place. Try:

  cd %s
  quench run --seeds 1-20
  quench tune --runs 300
  quench pack
  quench check
  quench report -o report.html
`

const kitSteps = `Started a contest project: %s.
Write the solver in %s, and then:

  cd %s
  quench run --seeds 1-20
  quench pack
  quench check
`

func initCommand() *cobra.Command {
	var options scaffold.Options
	cmd := &cobra.Command{
		Use:   "init DIR",
		Short: "Start a contest project",
		Long: `Init starts a contest project in DIR.

With --kit, it copies the contest's tools into DIR/tools, builds them, and tries them to see how they
are called and whether the problem is interactive. It writes that into contest.toml, beside an empty
solver. The kit is AtCoder's, as a zip or a folder, with Rust sources (which need cargo) or ready
programs; or Topcoder's tester.jar (which needs java).

With --blank, it writes an empty solver and no tools, for a contest whose tools are scripts.

Otherwise the project anneals a toy problem, with its own generator, scorer and constants to
tune. That needs no network.

With --lang cpp, rust or python, the solver is one file in that language, and the project needs
no Go. The toy's tools are then in Python.

Init overwrites nothing. It keeps a README.md or .gitignore that is there already, and if any other
file is in the way, it writes none. If it is interrupted, the same command goes on.`,
		Example: `  quench init ahc --kit tools.zip --goal max --time-limit 2s
  quench init marathon --kit tester.jar --lang cpp --goal min --time-limit 10s
  quench init scripts --blank --goal max --time-limit 2s
  quench init my-contest`,
		Args:    cli.Args("DIR"),
		PreRunE: func(cmd *cobra.Command, args []string) error { return checkInit(cmd, args[0], options) },
		RunE:    func(cmd *cobra.Command, args []string) error { return startProject(cmd, args[0], options) },
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Kit, "kit", "", "the contest's tools: `PATH` of a zip, a folder or a jar")
	flags.BoolVar(&options.Blank, "blank", false, "write neither a kit nor the toy problem")
	flags.StringVar(&options.Lang, "lang", "go", "the solver's language: `"+strings.Join(scaffold.Langs, "|")+"`")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("lang", cobra.FixedCompletions(scaffold.Langs, cobra.ShellCompDirectiveNoFileComp)))
	flags.StringVar((*string)(&options.Goal), "goal", "", "whether scores should be low or high: `min|max`")
	flags.DurationVar(&options.TimeLimit, "time-limit", 0, "the solver's `TIME` for one test, such as 2s")
	flags.StringVar(&options.Judge, "judge", "", "the judge's preset `NAME`, in place of the one that the kit suggests")
	return cmd
}

func checkInit(cmd *cobra.Command, dir string, o scaffold.Options) error {
	given := cmd.Flags().Changed
	switch {
	case dir == "":
		return cli.Usagef("DIR is empty; . is the current folder")
	case given("kit") && o.Kit == "":
		return cli.Usagef("--kit is empty; name the contest's zip, folder or jar")
	case given("goal") && o.Goal != contest.Min && o.Goal != contest.Max:
		return cli.Usagef("--goal takes min or max, not %q", o.Goal)
	case given("time-limit") && o.TimeLimit <= 0:
		return cli.Usagef("--time-limit takes a time above 0, such as 2s")
	case !slices.Contains(scaffold.Langs, o.Lang):
		return cli.Usagef("--lang takes one of %s, not %q", strings.Join(scaffold.Langs, ", "), o.Lang)
	case o.Blank && o.Kit != "":
		return cli.Usagef("--blank is for a contest without a kit, and --kit writes no toy either; leave out one")
	case o.Blank && (o.Goal == "" || o.TimeLimit == 0):
		return cli.Usagef("--blank needs the contest's goal and time limit, as in --goal max --time-limit 2s")
	case o.Kit == "" && !o.Blank && o.Goal == contest.Max:
		return cli.Usagef("--goal max needs --kit or --blank, since the toy problem has a cost; for your own problem, change goal in contest.toml")
	case o.Kit != "" && o.Goal == "":
		return cli.Usagef("a kit does not say which scores are better; add --goal min if lower ones are, or --goal max")
	case o.Kit != "" && o.TimeLimit == 0:
		return cli.Usagef("a kit does not say how long the solver may take; add the statement's limit, as in --time-limit 2s")
	}
	if _, err := (*contest.Config)(nil).Judge(contest.JudgeSettings{Preset: o.Judge}); err != nil {
		return cli.Usagef("%v", err)
	}
	return nil
}

func startProject(cmd *cobra.Command, dir string, o scaffold.Options) error {
	o.Notef = newMeter(cmd).Notef
	project, err := scaffold.Start(cmd.Context(), dir, o)
	if err != nil {
		return err
	}
	for _, name := range project.Kept {
		o.Notef("kept your %s", filepath.Join(dir, name))
	}
	for _, warning := range project.Warnings {
		o.Notef("warning: %s", warning)
	}
	if err := firstSubmission(cmd.Context(), dir); cmd.Context().Err() != nil {
		return cmd.Context().Err()
	} else if err != nil {
		o.Notef("warning: the project is written, but not yet packed: %v", err)
	}
	switch {
	case o.Blank:
		fmt.Fprintf(cmd.OutOrStdout(), kitSteps, "name the contest's generator and scorer in contest.toml", o.SolverFile(), shellWord(dir))
	case o.Kit != "":
		fmt.Fprintf(cmd.OutOrStdout(), kitSteps, describeKit(project), o.SolverFile(), shellWord(dir))
	default:
		fmt.Fprintf(cmd.OutOrStdout(), toySteps, shellWord(dir))
	}
	return scaffold.Finish(dir)
}

// describeKit says what init has inferred, so that a wrong guess is seen at once.
func describeKit(p scaffold.Project) string {
	kind := "the solver reads a whole test and prints its answer"
	if p.Interactive {
		kind = "the solver is interactive, and runs under the kit's tester"
	}
	if p.Judge == "" {
		return kind + "; no judge's preset fits"
	}
	return kind + "; the judge is " + p.Judge
}

// firstSubmission packs the new project, so that its generated files are there from the start.
func firstSubmission(ctx context.Context, dir string) error {
	config, err := contest.Load(dir)
	if err != nil {
		return err
	}
	judge, err := config.Judge(contest.JudgeSettings{})
	if err != nil {
		return err
	}
	plan, err := language.Of(config).Pack(ctx, pack.OptionsFor(config, judge))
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
	if runtime.GOOS == "windows" { // cmd.exe knows no single quotes, and no path holds a double one
		return `"` + path + `"`
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
