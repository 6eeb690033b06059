package history

import (
	"cmp"
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
)

// A Gap is a pair that is no tie.
type Gap struct {
	stats.Pair
	Difference float64 // B's points minus A's, unless one of them Failed
	Failed     bool
}

// Extremes returns B's n largest wins and losses, the largest first. Where only one failed, that is the largest.
func (c *Comparison) Extremes(n int) (wins, losses []Gap) {
	for _, p := range c.Counted {
		okA, okB := p.A.Verdict == result.OK, p.B.Verdict == result.OK
		gap := Gap{Pair: p, Difference: c.Scale.Points(p.B) - c.Scale.Points(p.A), Failed: okA != okB}
		switch c.Scale.Lead(p) {
		case 1:
			wins = append(wins, gap)
		case -1:
			losses = append(losses, gap)
		}
	}
	largest := func(gaps []Gap) []Gap {
		slices.SortStableFunc(gaps, func(a, b Gap) int {
			return cmp.Or(compareBools(b.Failed, a.Failed), cmp.Compare(math.Abs(b.Difference), math.Abs(a.Difference)))
		})
		return gaps[:min(len(gaps), n)]
	}
	return largest(wins), largest(losses)
}
