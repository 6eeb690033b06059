package localcli

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"quench/pkg/batch"
	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/params"
	"quench/pkg/project"
	"quench/pkg/run"
	"quench/pkg/stats"
)

func runCommand() *cobra.Command {
	var (
		opt    batch.Options
		flags  machineFlags
		seeds  string
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "run [--seeds 1-20] [--name NAME]",
		Short: "Run the solver on many seeds, and store the results",
		Long: `Run builds the solver once, with the tuned constants, and runs it on each seed's test file.
Each run is ok, invalid, late or crashed. The results are stored under .quench/, for compare and
report. It exits with 0 once every seed has a verdict, whatever the verdicts are.`,
		Example: `  quench run --seeds 1-20 --name base
  quench run --seeds 1-5,9 --jobs 1 --json
  quench run --seeds 1-1000 --listen 0.0.0.0:4222`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if opt.Seeds, err = contest.ParseSeeds(seeds); err != nil {
				return cli.Usagef("--seeds: %w", err)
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
			outcome, err := batch.Run(cmd.Context(), p, opt, meter)
			if meter.finish(); err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), newRunJSON(p, outcome))
			}
			return printRun(cmd.OutOrStdout(), outcome)
		},
	}
	cmd.Flags().StringVar(&seeds, "seeds", "1-20", "the `SEEDS` of the test files, such as 1-20 or 3,7,10-12")
	cmd.Flags().StringVar(&opt.Name, "name", "", "the `NAME` to store the run under (default run-N)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the results as JSON")
	flags.addCoordinator(cmd)
	return cmd
}

func printRun(w io.Writer, o *batch.Outcome) error {
	table := newTable(w)
	header := "seed\tverdict\tscore\t"
	if o.Scale.Relative() {
		header += "of best\t"
	}
	fmt.Fprintln(table, header+"time\tmemory")
	var slowest time.Duration
	for _, r := range o.Results {
		score := "-"
		if r.Verdict == run.OK {
			score = figure(r.Score)
		}
		if o.Scale.Relative() {
			score += fmt.Sprintf("\t%.2f%%", o.Scale.Points(r))
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%.3fs\t%.1f MB\n", r.Seed, r.Verdict, score, r.Time.Seconds(), float64(r.Memory)/1e6)
		slowest = max(slowest, r.Time)
	}
	table.Flush()
	printFailures(w, o.Results)

	summary := o.Scale.Summarise(o.Results)
	var verdicts []string
	for _, v := range []run.Verdict{run.OK, run.Invalid, run.Late, run.Crashed} {
		if n := summary.Verdicts[v]; n > 0 {
			verdicts = append(verdicts, fmt.Sprintf("%d %s", n, v))
		}
	}
	fmt.Fprintf(w, "\n%s: %s; the slowest took %.3fs of %v\n", printable(o.Name), strings.Join(verdicts, ", "), slowest.Seconds(), o.TimeLimit)
	if summary.Verdicts[run.OK] == 0 {
		_, err := fmt.Fprintln(w, "no run has a score")
		return err
	}
	label := "total"
	if o.Scale.Relative() {
		label = "relative total"
	} else if summary.Verdicts[run.OK] < len(o.Results) && o.Scale.Goal() == contest.Min {
		label = "total of those that are ok"
	}
	_, err := fmt.Fprintf(w, "mean %s\n%s %s\n", withInterval(summary.Mean, figure), label, figure(summary.Total))
	return err
}

// printFailures explains the first few runs of each failing verdict.
func printFailures(w io.Writer, results []run.Result) {
	const shownRuns, shownLines = 3, 20
	shown := make(map[run.Verdict]int)
	for _, r := range results {
		if shown[r.Verdict]++; r.Verdict == run.OK || shown[r.Verdict] > shownRuns {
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
	Commit    string          `json:"commit"`
	Constants params.Values   `json:"constants"`
	Goal      contest.Goal    `json:"goal"`
	Scoring   contest.Scoring `json:"scoring"`
	stats.Summary
	Results []resultJSON `json:"results"`
}

type resultJSON struct {
	Seed    contest.Seed `json:"seed"`
	Verdict run.Verdict  `json:"verdict"`
	Reason  string       `json:"reason,omitempty"`
	Score   *float64     `json:"score"`
	Points  float64      `json:"points"`
	Seconds float64      `json:"time_seconds"`
	Memory  int64        `json:"memory_bytes"`
	Stderr  string       `json:"stderr"`
	Worker  string       `json:"worker"`
}

func newRunJSON(p *project.Project, o *batch.Outcome) runJSON {
	doc := runJSON{jsonVersion, o.Name, o.Commit, o.Values, p.Problem.Goal, p.Config.Scoring, o.Scale.Summarise(o.Results), nil}
	for _, r := range o.Results {
		result := resultJSON{r.Seed, r.Verdict, r.Reason, nil, o.Scale.Points(r), r.Time.Seconds(), r.Memory, r.Stderr, r.Worker}
		if r.Verdict == run.OK {
			result.Score = &r.Score
		}
		doc.Results = append(doc.Results, result)
	}
	return doc
}
