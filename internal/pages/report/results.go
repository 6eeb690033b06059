package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/text/figure"
)

// outputBudget is how many bytes of solvers' output the page holds for failures, and again for the rest.
const outputBudget = 1 << 20

// A resultTable is every result of every run, for page.js. It is stored by column, which is smaller.
type resultTable struct {
	Names    []string `json:"names"`
	Decimals int      `json:"decimals"` // of scores

	Run     []int            `json:"run"`  // an index in Names
	Seed    []string         `json:"seed"` // JavaScript's numbers cannot hold every seed
	File    []string         `json:"file"` // empty unless the test is one of inputs
	Verdict []result.Verdict `json:"verdict"`
	Score   []float64        `json:"score"`
	OfBest  []float64        `json:"ofBest"` // in percent of the seed's best
	Millis  []int64          `json:"millis"` // -1 in a result that was imported
	KB      []*int64         `json:"kb"`     // nil where the run was too short to measure
	Output  []string         `json:"output"`
	CPU     []int64          `json:"cpu"` // in milliseconds; -1 in a result from before it was recorded
	Figures []column         `json:"figures"`
}

// maxColumns is the most features and figures of the solver's that the table shows.
const maxColumns = 24

// A column is a feature of the tests or a figure of the solver's.
type column struct {
	Name   string     `json:"name"`
	Values []*float64 `json:"values"` // nil where a result lacks it
}

// columnsOf returns the features and then the figures.
func columnsOf(results []result.Result) []column {
	features, data := make(map[string]float64), make(map[string]float64)
	for _, r := range results {
		maps.Copy(features, r.Features)
		maps.Copy(data, r.Data)
	}
	for name := range features {
		delete(data, name)
	}
	names := slices.Concat(slices.Sorted(maps.Keys(features)), slices.Sorted(maps.Keys(data)))
	columns := make([]column, min(len(names), maxColumns))
	for i := range columns {
		columns[i] = column{names[i], make([]*float64, len(results))}
		for j, r := range results {
			if x, ok := r.Figure(names[i]); ok {
				columns[i].Values[j] = &x
			}
		}
	}
	return columns
}

// newResultTable takes the results of the board's entries, in their order.
func newResultTable(board *history.Scoreboard, all []result.Result) resultTable {
	withOutput := make(map[bool]int) // by whether they failed
	for _, r := range all {
		if r.Reason != "" || r.Stderr != "" {
			withOutput[r.Verdict != result.OK]++
		}
	}
	t := resultTable{Figures: columnsOf(all)}
	for i, e := range board.Entries {
		t.Names = append(t.Names, e.Name)
		for _, r := range e.Results {
			t.Run = append(t.Run, i)
			t.Seed = append(t.Seed, fmt.Sprint(r.Seed))
			t.File = append(t.File, r.File)
			t.Verdict = append(t.Verdict, r.Verdict)
			t.Score = append(t.Score, r.Score)
			t.OfBest = append(t.OfBest, math.Round(100*board.OfBest.Points(r))/100)
			t.Millis = append(t.Millis, cmp.Or(r.Time, -time.Millisecond).Round(time.Millisecond).Milliseconds())
			t.CPU = append(t.CPU, cmp.Or(r.CPU, -time.Millisecond).Round(time.Millisecond).Milliseconds())
			if t.KB = append(t.KB, nil); r.Memory >= figure.LeastMemory {
				t.KB[len(t.KB)-1] = new(r.Memory / 1000)
			}
			t.Output = append(t.Output, outputOf(r, outputBudget/max(withOutput[r.Verdict != result.OK], 1)))
			if r.Score != math.Trunc(r.Score) {
				t.Decimals = max(t.Decimals, 2, decimalsFor(r.Score, 4))
			}
		}
	}
	return t
}

// outputOf returns why a result failed, if it did, and the end of what the solver said, each in about n bytes.
func outputOf(r result.Result, n int) string {
	const line = 80 // less is of no use
	n = max(n, line)
	return strings.TrimSpace(tail(r.Reason, n) + "\n" + tail(r.Stderr, n))
}
