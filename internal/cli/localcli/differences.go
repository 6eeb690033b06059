package localcli

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"quench/internal/results/stats"
)

// printSpread tells what the mean difference hides. Each difference is multiplied by sign.
func printSpread(w io.Writer, spread stats.Spread, sign float64) {
	if spread.Median == 0 && spread.LargestLosses == nil && spread.Outliers == 0 {
		return
	}
	text := "median difference " + signedFigure(sign*spread.Median+0)
	var losses []string
	for _, loss := range spread.LargestLosses {
		losses = append(losses, fmt.Sprintf("%s on seed %d", signedFigure(sign*loss.Difference), loss.Seed))
	}
	if losses != nil {
		text += "; largest losses " + strings.Join(losses, ", ")
	}
	fmt.Fprintln(w, text)
	if spread.Outliers > 0 {
		fmt.Fprintf(w, "outliers decide: without %s, the scores would say %q\n", counted(spread.Outliers, "seed"), spread.WithoutOutliers)
	}
}

// printSplits prints all the splits, or else the few whose bands differ most.
func printSplits(w io.Writer, splits []stats.Split, all bool) {
	const few = 2
	shown := splits
	if !all && len(splits) > few {
		shown = slices.SortedStableFunc(slices.Values(splits), func(a, b stats.Split) int { return cmp.Compare(b.Range(), a.Range()) })[:few]
	}
	for _, split := range shown {
		printSplit(w, split)
	}
	if more := len(splits) - len(shown); more > 0 {
		fmt.Fprintf(w, "`compare --splits` shows %s\n", counted(more, "more split"))
	}
}

func printSplit(w io.Writer, split stats.Split) {
	table := newTable(w)
	fmt.Fprintf(table, "\nby %s\tcases\tdifference\twins\tlosses\n", oneLine(split.Feature))
	for _, band := range split.Bands {
		difference := withInterval(band.Percent(), signedPercent)
		if band.Difference.N == 0 {
			difference = "-"
		} else if band.MeanA == 0 {
			difference = withInterval(band.Difference, signedFigure)
		}
		ends := slices.Compact([]string{bound(band.From), bound(band.To)})
		fmt.Fprintf(table, "%s\t%d\t%s\t%d\t%d\n", strings.Join(ends, " to "), band.Cases, difference, band.Wins, band.Losses)
	}
	table.Flush()
}

// bound writes an end of a band to four digits, or whole if it has more.
func bound(x float64) string {
	if math.Abs(x) >= 1000 {
		return decimal(math.Round(x))
	}
	return fmt.Sprintf("%.4g", x)
}
