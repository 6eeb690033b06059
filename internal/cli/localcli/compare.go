package localcli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

func compareCommand() *cobra.Command {
	var anyWorker, anyTools, allSplits, asJSON bool
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Say whether one stored run is better than another",
		Long: `Compare pairs two stored runs by seed. It gives B's difference from A with its 95% interval,
B's wins and losses, and a verdict, which may be that there is no clear difference.
It splits the difference by the tests' features and by the solver's [DATA] lines, and shows
the two splits whose bands differ most.
It leaves out a seed that the two had under different conditions, and names the difference:
the test, the scorer, the time limit, the machine, --jobs or the build's settings.
There is no verdict if one of the runs was starved of processor time.`,
		Example: `  quench run --seeds 1-20 --name base
  quench run --seeds 1-20 --name idea
  quench compare base idea`,
		Args: cli.Args("A", "B"),
		RunE: inProject(project.OpenStored, func(cmd *cobra.Command, args []string, p *project.Project, meter *meter) error {
			var harmless result.Differences
			if anyWorker {
				harmless |= result.OtherSpeed
			}
			if anyTools {
				harmless |= result.OtherProblem
			}
			a, errA := p.Store.Run(args[0])
			b, errB := p.Store.Run(args[1])
			if err := cmp.Or(errA, errB); err != nil {
				return err
			}
			c, err := p.History().Compare(a, b, harmless)
			if err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), newComparisonJSON(p, c))
			} else {
				err = printComparison(cmd.OutOrStdout(), c, allSplits)
			}
			if suspects := p.Problem.Suspects(slices.Concat(c.ResultsA, c.ResultsB)); len(suspects) > 0 {
				meter.Notef("warning: %s", result.SuspectWarning(suspects))
			}
			return err
		}),
	}
	cmd.Flags().BoolVar(&anyWorker, "any-worker", false, "also pair runs whose workers, --jobs, load or compiler differ, as if those were equally fast")
	cmd.Flags().BoolVar(&anyTools, "any-tools", false, "also pair runs from before and after the tests, the scorer or the time limit changed")
	cmd.Flags().BoolVar(&allSplits, "splits", false, "show every split")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the comparison as JSON")
	return cmd
}

type comparisonJSON struct {
	Version int             `json:"version"`
	A       string          `json:"a"`
	B       string          `json:"b"`
	Goal    contest.Goal    `json:"goal"`
	Scoring contest.Scoring `json:"scoring"`
	TotalA  float64         `json:"total_a"`
	TotalB  float64         `json:"total_b"`
	stats.Comparison
	Percent    stats.Estimate     `json:"percent"`
	Verdict    string             `json:"verdict"`
	Unpaired   int                `json:"unpaired"`
	Apart      int                `json:"apart"`
	Confounded bool               `json:"confounded"`
	Splits     []stats.Split      `json:"splits,omitempty"`
	Changed    int                `json:"changed"`
	Mixed      bool               `json:"mixed"`
	Unrecorded int                `json:"unrecorded"`
	Raced      bool               `json:"raced"`
	DataA      map[string]float64 `json:"data_a,omitempty"`
	DataB      map[string]float64 `json:"data_b,omitempty"`
	Copies     int                `json:"copies"`
	Suspects   []float64          `json:"suspects,omitempty"`
	Ambiguous  bool               `json:"ambiguous"`
	Imported   []string           `json:"imported,omitempty"`
	stats.Spread
}

func newComparisonJSON(p *project.Project, c *history.Comparison) *comparisonJSON {
	return &comparisonJSON{
		Version: jsonVersion, A: c.A.Name, B: c.B.Name, Goal: p.Problem.Goal, Scoring: p.Config.Scoring,
		TotalA: c.TotalA, TotalB: c.TotalB, Comparison: c.Comparison, Percent: c.Percent(), Verdict: c.Verdict(),
		Unpaired: c.Unpaired, Apart: c.Apart, Confounded: c.Confounded, Changed: c.Changed, Mixed: c.Mixed, Raced: c.Raced,
		Unrecorded: c.Unrecorded, Splits: c.Splits(), DataA: c.DataA, DataB: c.DataB,
		Copies: c.Copies, Suspects: c.Suspects, Ambiguous: c.Ambiguous, Spread: c.Spread(), Imported: c.Imported(),
	}
}

func printComparison(w io.Writer, c *history.Comparison, allSplits bool) error {
	a, b := oneLine(c.A.Name), oneLine(c.B.Name)
	table := newTable(w)
	unit := "scores"
	if c.Scale.Ranked() {
		unit = "points by rank"
	} else if c.Scale.Relative() {
		unit = "percent of each seed's best"
	}
	fmt.Fprintf(w, "%s against %s on %s, in %s (goal: %s)\n", b, a, counted(c.Pairs, "seed"), unit, c.Scale.Goal())
	fmt.Fprintf(table, "  %s\ttotal %s\tmean %s\n", a, decimal(c.TotalA), decimal(c.MeanA))
	fmt.Fprintf(table, "  %s\ttotal %s\tmean %s\n", b, decimal(c.TotalB), decimal(c.MeanB))
	table.Flush()
	if c.Difference.N > 0 {
		fmt.Fprintf(w, "difference %s a seed\n", withInterval(c.Difference, signedFigure))
	}
	if c.MeanA != 0 {
		fmt.Fprintf(w, "        or %s\n", withInterval(c.Percent(), signedPercent))
	}
	fmt.Fprintf(w, "%s has %s\n", b, winsAndLosses(c.Comparison))
	printSpread(w, c.Spread(), 1)
	if failed := c.Pairs - c.Difference.N; failed > 0 {
		both := failed - c.FailedA - c.FailedB
		fmt.Fprintf(w, "%s failed on %s, and %s on %d; the means and the difference leave those out, and a failure adds 0 to a total\n", a, counted(c.FailedA+both, "seed"), b, c.FailedB+both)
	}
	for _, caveat := range c.Caveats() {
		fmt.Fprintln(w, caveat)
	}
	printData(w, c)
	printSplits(w, c.Splits(), allSplits)
	_, err := fmt.Fprintf(w, "\n%s\n", c.Verdict())
	return err
}

// printData sets the means of the solvers' own figures side by side.
func printData(w io.Writer, c *history.Comparison) {
	both := make(map[string]float64)
	maps.Copy(both, c.DataA)
	maps.Copy(both, c.DataB)
	if len(both) == 0 {
		return
	}
	table := newTable(w)
	fmt.Fprintf(table, "\nmean of\t%s\t%s\n", oneLine(c.A.Name), oneLine(c.B.Name))
	for _, name := range slices.Sorted(maps.Keys(both)) {
		fmt.Fprintf(table, "%s\t%s\t%s\n", oneLine(name), figureIn(c.DataA, name), figureIn(c.DataB, name))
	}
	table.Flush()
}
