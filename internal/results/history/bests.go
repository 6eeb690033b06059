package history

import (
	"cmp"
	"math"
	"slices"

	"quench/internal/results/result"
)

// A Shortfall is a result that is behind the best on its seed.
type Shortfall struct {
	result.Result
	OfBest float64 // in percent
	Best   float64
	Holder string // the highest-ranked run that has the best; empty if none has a score
}

// Shortfalls returns the n results of a run that are furthest behind their seeds' bests, the furthest first.
func (b *Scoreboard) Shortfalls(run *Run, n int) []Shortfall {
	var behind []Shortfall
	for _, r := range run.Results {
		if share := b.OfBest.Points(r); share < 100 {
			behind = append(behind, Shortfall{Result: r, OfBest: share, Best: b.OfBest.Best(r)})
		}
	}
	// Where the best is 0 every share is too, and only the scores tell how far off they are.
	gap := func(s Shortfall) float64 {
		if s.Verdict != result.OK {
			return math.Inf(1)
		}
		return math.Abs(s.Score - s.Best)
	}
	slices.SortStableFunc(behind, func(a, b Shortfall) int { return cmp.Or(cmp.Compare(a.OfBest, b.OfBest), cmp.Compare(gap(b), gap(a))) })
	behind = behind[:min(len(behind), n)]
	for i, s := range behind {
		behind[i].Holder = b.holder(s.Result, s.Best)
	}
	return behind
}

// holder names the highest-ranked run that has a score on r's seed, with r's test and scorer.
func (b *Scoreboard) holder(r result.Result, score float64) string {
	for _, e := range b.Entries {
		for _, other := range e.Results {
			if other.Seed == r.Seed && other.Verdict == result.OK && other.Score == score && other.Conditions().Diff(r.Conditions())&result.OtherProblem == 0 {
				return e.Name
			}
		}
	}
	return ""
}
