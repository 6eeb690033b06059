package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"quench/internal/files/textfile"
	"quench/internal/results/stats"
)

// readBestKnown returns the last column of a table whose rows are in order of seed and case.
func readBestKnown(path string) (map[int64][]float64, error) {
	if path == "" {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	known := map[int64][]float64{}
	for i, row := range strings.Split(strings.TrimSpace(string(textfile.Decode(data))), "\n")[1:] {
		var seed, index, n, k int64
		var mean, best float64
		if _, err := fmt.Sscan(row, &seed, &index, &n, &k, &mean, &best); err != nil {
			return nil, fmt.Errorf("%s:%d: want seed, case, N, K, a mean cost and the best cost: %w", path, i+2, err)
		}
		known[seed] = append(known[seed], best)
	}
	return known, nil
}

// A band is the cases whose density is at least from, and below to.
type band struct {
	name     string
	from, to float64
}

var bands = []band{
	{"below 0.05", 0, 0.05}, {"0.05 to 0.12", 0.05, 0.12}, {"0.12 to 0.3", 0.12, 0.3},
	{"above 0.3", 0.3, math.Inf(1)}, {"all", 0, math.Inf(1)},
}

// sums returns the cost of the band's cases in each match.
func (b band) sums(matches []match, costs func(match) []float64) []float64 {
	sums := make([]float64, len(matches))
	for i, m := range matches {
		for j, cost := range costs(m) {
			if d := m.cases[j].Density(); d >= b.from && d < b.to {
				sums[i] += cost
			}
		}
	}
	return sums
}

// ratio returns the ratio of two totals, with the interval that the files' residuals give it.
func ratio(a, b []float64) string {
	base := stats.Mean(b).Mean
	r := stats.Mean(a).Mean / base
	samples := make([]float64, len(a))
	for i := range a {
		samples[i] = r + (a[i]-r*b[i])/base
	}
	e := stats.Mean(samples)
	return fmt.Sprintf("%.4f (%.4f to %.4f)", e.Mean, e.Low, e.High)
}

func report(w io.Writer, matches []match) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	known := len(matches) > 0 && matches[0].best != nil
	fmt.Fprint(table, "density\tours ÷ yardstick (95%)")
	if known {
		fmt.Fprint(table, "\tours ÷ best known (95%)")
	}
	for _, b := range bands {
		ours := b.sums(matches, func(m match) []float64 { return m.ours.costs })
		fmt.Fprintf(table, "\n%s\t%s", b.name, ratio(ours, b.sums(matches, func(m match) []float64 { return m.theirs.costs })))
		if known {
			fmt.Fprintf(table, "\t%s", ratio(ours, b.sums(matches, func(m match) []float64 { return m.best })))
		}
	}
	var slowest time.Duration
	var memory int64
	for _, m := range matches {
		slowest, memory = max(slowest, m.ours.Time), max(memory, m.ours.Memory)
	}
	fmt.Fprintf(table, "\n\n%d files; ours took at most %.2f s and %d MB\n", len(matches), slowest.Seconds(), memory>>20)
	return table.Flush()
}
