package localcli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"quench/pkg/batch"
	"quench/pkg/cli"
	"quench/pkg/contest"
	"quench/pkg/project"
	"quench/pkg/stats"
)

func compareCommand() *cobra.Command {
	var anyWorker, asJSON bool
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Say whether one stored run is better than another",
		Long: `Compare pairs two stored runs by seed. It gives B's difference from A with its 95% interval,
B's wins and losses, and a verdict, which may be that there is no clear difference.
For SCLUSTER it also splits the difference by density and by K.`,
		Example: `  quench run --seeds 1-20 --name base
  quench run --seeds 1-20 --name idea
  quench compare base idea`,
		Args: cli.Args("A", "B"),
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := project.Open(".", newMeter(cmd))
			if err != nil {
				return err
			}
			defer p.Close()
			c, err := batch.Compare(p, args[0], args[1], anyWorker)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), comparisonJSON{jsonVersion, c.A.Name, c.B.Name, p.Problem.Goal, p.Config.Scoring,
					c.TotalA, c.TotalB, c.Comparison, c.Percent(), verdict(c), c.Unpaired, c.Apart, c.Confounded, c.Splits})
			}
			return printComparison(cmd.OutOrStdout(), c)
		},
	}
	cmd.Flags().BoolVar(&anyWorker, "any-worker", false, "also pair runs from different workers, as if those were equally fast")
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
	Percent    stats.Estimate `json:"percent"`
	Verdict    string         `json:"verdict"`
	Unpaired   int            `json:"unpaired"`
	Apart      int            `json:"apart"`
	Confounded bool           `json:"confounded"`
	Splits     []stats.Split  `json:"splits,omitempty"`
}

func printComparison(w io.Writer, c *batch.Comparison) error {
	a, b := printable(c.A.Name), printable(c.B.Name)
	table := newTable(w)
	unit := "scores"
	if c.Scale.Relative() {
		unit = "percent of each seed's best"
	}
	fmt.Fprintf(w, "%s against %s on %s, in %s (goal: %s)\n", b, a, counted(c.Pairs, "seed"), unit, c.Scale.Goal())
	fmt.Fprintf(table, "  %s\ttotal %s\tmean %s\n", a, figure(c.TotalA), figure(c.MeanA))
	fmt.Fprintf(table, "  %s\ttotal %s\tmean %s\n", b, figure(c.TotalB), figure(c.MeanB))
	table.Flush()
	if c.Difference.N > 0 {
		fmt.Fprintf(w, "difference %s a seed\n", withInterval(c.Difference, signedFigure))
	}
	if c.MeanA != 0 {
		fmt.Fprintf(w, "        or %s\n", withInterval(c.Percent(), signedPercent))
	}
	fmt.Fprintf(w, "%s has %s\n", b, winsAndLosses(c.Comparison))
	if failed := c.Pairs - c.Difference.N; failed > 0 {
		both := failed - c.FailedA - c.FailedB
		fmt.Fprintf(w, "%s failed on %s, and %s on %d; the means and the difference leave those out\n", a, counted(c.FailedA+both, "seed"), b, c.FailedB+both)
	}
	if c.Unpaired > 0 {
		fmt.Fprintf(w, "left out: %s that only one of them ran\n", counted(c.Unpaired, "seed"))
	}
	if c.Apart > 0 {
		fmt.Fprintf(w, "left out: %s that they ran on different workers; --any-worker counts them\n", counted(c.Apart, "seed"))
	}
	for _, split := range c.Splits {
		printSplit(w, split)
	}
	_, err := fmt.Fprintf(w, "\n%s\n", printable(verdict(c)))
	return err
}

func printSplit(w io.Writer, split stats.Split) {
	table := newTable(w)
	fmt.Fprintf(table, "\nby %s\tcases\tdifference\twins\tlosses\n", split.Feature)
	for _, band := range split.Bands {
		fmt.Fprintf(table, "%.4g to %.4g\t%d\t%s\t%d\t%d\n", band.From, band.To, band.Cases,
			withInterval(band.Percent(), signedPercent), band.Wins, band.Losses)
	}
	table.Flush()
}

func verdict(c *batch.Comparison) string {
	text := fmt.Sprintf("%s is %s than %s", c.B.Name, c.Standing, c.A.Name)
	switch {
	case c.Confounded:
		return "no clear difference: they ran on different workers, whose speeds may differ; if those are alike, add --any-worker"
	case c.Standing == stats.Unclear:
		return string(stats.Unclear)
	case c.Standing == stats.Better && c.FailedB > c.FailedA:
		return text + " where neither fails, but it fails more often"
	case c.Standing == stats.Worse && c.FailedB < c.FailedA:
		return text + " where neither fails, but it fails less often"
	}
	return text
}
