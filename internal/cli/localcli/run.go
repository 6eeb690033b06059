package localcli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/batch"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
	"quench/internal/text/figure"
)

func runCommand() *cobra.Command {
	var (
		opt            batch.Options
		flags          machineFlags
		seeds          string
		assignments    []string
		resume, asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "run [--seeds 1-20] [--name NAME] [--against NAME]",
		Short: "Run the solver on many seeds, and store the results",
		Long: `Run builds the solver once, with the tuned constants, and runs it on each seed's test file.
Each run is ok, invalid, late or crashed. The results are stored under .quench/, for compare and
report. So are the last 100 builds, and the latest 500 MB of answers and standard error, or as much
as disk_limit in contest.toml says. It exits with 0 once every seed has a verdict, whatever it is.

With --against it says whether the solver is better than it was in an earlier run. The two builds
take turns on each seed, and it stops as soon as the verdict is clear; --seeds is the most that it
may use. Equal solvers get a verdict at most 1 time in 20.

With --set it tries other values for constants in tuned/space.toml, and changes no file.

A run that was interrupted goes on with the same command, or with --resume.`,
		Example: `  quench run --seeds 1-20 --name base
  quench run --against base --name idea --note "cool more slowly"
  quench run --against base --set Cooling=linear --set StartTemp=40
  quench run --seeds 1-5,9 --jobs 1 --json
  quench run --seeds 1-1000 --listen 0.0.0.0:4222
  quench run --resume`,
		Args: func(cmd *cobra.Command, args []string) error {
			if resume && opt.Name == "" && len(args) > 0 {
				opt.Name, args = args[0], args[1:]
			}
			return cli.Args()(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			start, given := batch.Run, cmd.Flags().Changed
			switch {
			case resume && (given("seeds") || given("against")):
				return cli.Usagef("--resume goes on as the run began, so it takes neither --seeds nor --against")
			case resume && given("set"):
				return cli.Usagef("--resume goes on with the constants that the run had; leave out --set")
			case given("against") && opt.Against == "":
				return cli.Usagef("--against needs the name of a stored run; `runs` lists them")
			case resume:
				start = batch.Resume
			case given("seeds"):
				if opt.Seeds, err = contest.ParseSeeds(seeds); err != nil {
					return cli.Usagef("--seeds: %w", err)
				}
			}
			if opt.Machines, err = flags.machines(); err != nil {
				return err
			}
			meter := newMeter(cmd)
			p, err := project.Open(".", meter)
			if err != nil {
				return err
			}
			defer p.Close()
			if given("set") {
				if err := assign(p, assignments, meter); err != nil {
					return err
				}
				opt.Note = strings.TrimPrefix(opt.Note+"; "+strings.Join(assignments, " "), "; ")
			}
			outcome, err := start(cmd.Context(), p, opt, meter)
			if meter.finish(); err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), newRunJSON(p, outcome))
			} else {
				err = printRun(cmd.OutOrStdout(), outcome)
			}
			for _, caveat := range outcome.Caveats { // last, or a long table would push them off the screen
				meter.Notef("warning: %s", caveat)
			}
			return err
		},
	}
	f := cmd.Flags()
	f.StringVar(&seeds, "seeds", "", fmt.Sprintf("the `SEEDS` of the test files, such as 3,7,10-12 (default 1-%d, 1-%d with --against, or all of inputs)",
		batch.DefaultSeeds, batch.DefaultRaceSeeds))
	f.StringVar(&opt.Name, "name", "", "the `NAME` to store the run under (default run-N)")
	f.StringVar(&opt.Note, "note", "", "a `TEXT` to label the run with")
	f.StringVar(&opt.Against, "against", "", "race the build of the stored run `NAME` until it is clear which is better")
	f.StringArrayVar(&assignments, "set", nil, "give a constant another value in this run, as `NAME=VALUE`; may be repeated")
	f.BoolVar(&resume, "resume", false, "go on with the latest interrupted run, or the one of --name, with the build that it had")
	f.BoolVar(&asJSON, "json", false, "print the results as JSON")
	flags.addCoordinator(cmd)
	return cmd
}

// assign changes the project's constants for this command alone.
func assign(p *project.Project, assignments []string, observer project.Observer) error {
	if p.Params == nil {
		return params.ErrNoSpace
	}
	warnings, err := p.Params.Assign(assignments)
	if err != nil {
		return cli.Usagef("--set: %w", err)
	}
	for _, warning := range warnings {
		observer.Notef("warning: --set: %s", warning)
	}
	return nil
}

func printRun(w io.Writer, o *batch.Outcome) error {
	printResults(w, o)
	printFailures(w, o.Results)
	printVerdicts(w, o)
	if o.Race == nil {
		return printTotal(w, o)
	}
	fmt.Fprintln(w)
	return printComparison(w, o.Race)
}

func printResults(w io.Writer, o *batch.Outcome) {
	const mostColumns = 6 // of the solver's own; --json has them all
	names := slices.Sorted(maps.Keys(stats.MeanData(o.Results)))
	names = names[:min(len(names), mostColumns)]
	header := []string{"seed", "verdict", "score"}
	title, beside := besideScore(o)
	if beside != nil {
		header = append(header, title)
	}
	header = append(header, "time", "cpu", "memory")
	for _, name := range names {
		header = append(header, oneLine(name))
	}
	table := newTable(w)
	fmt.Fprintln(table, strings.Join(header, "\t"))
	for i, r := range o.Results {
		score := "-"
		if r.Verdict == result.OK {
			score = decimal(r.Score)
		}
		if beside != nil {
			score += "\t" + beside(i)
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%.3fs\t%.3fs\t%s", r.Seed, r.Verdict, score, r.Time.Seconds(), r.CPU.Seconds(), figure.Memory(r.Memory))
		for _, name := range names {
			fmt.Fprint(table, "\t", figureIn(r.Data, name))
		}
		fmt.Fprintln(table)
	}
	table.Flush()
}

// besideScore returns the column that says how good each result's score is. Its cell is nil if there is none.
func besideScore(o *batch.Outcome) (title string, cell func(i int) string) {
	points := func(i int) string { return fmt.Sprintf("%.2f%%", o.Scale.Points(o.Results[i])) }
	switch {
	case o.Race != nil:
		return oneLine(o.Race.A.Name), func(i int) string {
			if r := o.Rivals[i]; r.Verdict != result.OK {
				return string(r.Verdict)
			}
			return decimal(o.Rivals[i].Score)
		}
	case o.Scale.Ranked():
		return "by rank", points
	case o.Scale.Relative():
		return "of best", points
	}
	return "", nil
}

func printVerdicts(w io.Writer, o *batch.Outcome) {
	var slowest time.Duration
	for _, r := range o.Results {
		slowest = max(slowest, r.Time)
	}
	summary := o.Scale.Summarise(o.Results)
	var verdicts []string
	for _, v := range []result.Verdict{result.OK, result.Invalid, result.Late, result.Crashed} {
		if n := summary.Verdicts[v]; n > 0 {
			verdicts = append(verdicts, fmt.Sprintf("%d %s", n, v))
		}
	}
	fmt.Fprintf(w, "\n%s: %s; the slowest took %.3fs of %v\n", printable(o.Name), strings.Join(verdicts, ", "), slowest.Seconds(), o.TimeLimit)
}

func printTotal(w io.Writer, o *batch.Outcome) error {
	summary := o.Scale.Summarise(o.Results)
	if summary.Verdicts[result.OK] == 0 {
		_, err := fmt.Fprintln(w, "no run has a score")
		return err
	}
	label := "total"
	if o.Scale.Ranked() {
		label = "total by rank"
	} else if o.Scale.Relative() {
		label = "relative total"
	} else if summary.Verdicts[result.OK] < len(o.Results) && o.Scale.Goal() == contest.Min {
		label = "total of those that are ok"
	}
	_, err := fmt.Fprintf(w, "mean %s\n%s %s\n", withInterval(summary.Mean, decimal), label, decimal(summary.Total))
	return err
}

// printFailures explains the first few runs of each failing verdict.
func printFailures(w io.Writer, results []result.Result) {
	const shownRuns, shownLines = 3, 20
	shown := make(map[result.Verdict]int)
	for _, r := range results {
		if shown[r.Verdict]++; r.Verdict == result.OK || shown[r.Verdict] > shownRuns {
			continue
		}
		text := fmt.Sprintf("seed %d: %s: %s", r.Seed, r.Verdict, r.Reason)
		if stderr := strings.TrimSpace(r.Stderr); stderr != "" {
			lines := strings.Split(stderr, "\n")
			text += "\n| " + strings.Join(lines[max(len(lines)-shownLines, 0):], "\n| ")
		}
		fmt.Fprintf(w, "\n%s\n", strings.ReplaceAll(printable(text), "\n", "\n    "))
	}
}

type runJSON struct {
	Version   int             `json:"version"`
	Name      string          `json:"name"`
	Note      string          `json:"note,omitempty"`
	Commit    string          `json:"commit"`
	Constants params.Values   `json:"constants"`
	Goal      contest.Goal    `json:"goal"`
	Scoring   contest.Scoring `json:"scoring"`
	stats.Summary
	Results []resultJSON    `json:"results"`
	Against *comparisonJSON `json:"against,omitempty"`
}

type resultJSON struct {
	Seed    contest.Seed   `json:"seed"`
	Verdict result.Verdict `json:"verdict"`
	Reason  string         `json:"reason,omitempty"`
	Score   *float64       `json:"score"`
	Points  float64        `json:"points"`
	Seconds float64        `json:"time_seconds"`
	CPU     float64        `json:"cpu_seconds"`
	Memory  int64          `json:"memory_bytes"`
	Stderr  string         `json:"stderr"`
	Worker  string         `json:"worker"`

	Features map[string]float64 `json:"features,omitempty"`
	Data     map[string]float64 `json:"data,omitempty"`
	Rival    *resultJSON        `json:"rival,omitempty"`
}

func newRunJSON(p *project.Project, o *batch.Outcome) runJSON {
	doc := runJSON{jsonVersion, o.Name, o.Note, o.Commit, o.Values, p.Problem.Goal, p.Config.Scoring, o.Scale.Summarise(o.Results), nil, nil}
	if o.Race != nil {
		doc.Against = newComparisonJSON(p, o.Race)
	}
	for i, r := range o.Results {
		res := newResultJSON(r, o.Scale)
		if o.Race != nil {
			res.Rival = new(newResultJSON(o.Rivals[i], o.Scale))
		}
		doc.Results = append(doc.Results, res)
	}
	return doc
}

func newResultJSON(r result.Result, scale stats.Scale) resultJSON {
	res := resultJSON{
		Seed: r.Seed, Verdict: r.Verdict, Reason: r.Reason, Points: scale.Points(r), Seconds: r.Time.Seconds(), CPU: r.CPU.Seconds(),
		Memory: r.Memory, Stderr: r.Stderr, Worker: r.Worker, Features: r.Features, Data: r.Data,
	}
	if r.Verdict == result.OK {
		res.Score = &r.Score
	}
	return res
}
