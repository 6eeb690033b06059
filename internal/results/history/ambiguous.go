package history

import (
	"fmt"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// invalidated returns r as a failure if it has one of the scores.
func invalidated(r result.Result, scores []float64) result.Result {
	if r.Scored(scores) {
		r.Verdict, r.Reason = result.Invalid, fmt.Sprintf("its score of %g is among invalid_scores", r.Score)
		r.Score, r.Cases = 0, nil
	}
	return r
}

// Judged applies today's invalid_scores to what a call of the store returned, which may be from before they were stated.
func (h History) Judged(results []result.Result, err error) ([]result.Result, error) {
	for i, r := range results {
		results[i] = invalidated(r, h.Invalid)
	}
	return results, err
}

// readings are the contest's scale under both readings of the ambiguous scores.
type readings struct {
	ambiguous            []float64
	asScores, asFailures stats.Scale
	inField              []float64 // the ambiguous scores that the points of other results depend on
}

func (h History) readings(field ...[]result.Result) readings {
	return readings{ambiguous: h.Ambiguous, asScores: h.Scale(), asFailures: h.Scale()}.with(field...)
}

// with adds later results to the field.
func (r readings) with(later ...[]result.Result) readings {
	r.asScores = r.asScores.With(later...)
	if r.asScores.Relative() && r.ambiguous != nil {
		all := slices.Concat(later...)
		r.inField = slices.Concat(r.inField, result.ScoresAmong(r.ambiguous, all))
		for i := range all {
			all[i] = invalidated(all[i], r.ambiguous)
		}
		r.asFailures = r.asFailures.With(all)
	}
	return r
}

// doubt finds the comparison's ambiguous scores. Its standing rests on them unless it is the same
// whether they count as scores, count as failures, or are left out.
func (c *Comparison) doubt(r readings) {
	if r.ambiguous == nil {
		return
	}
	inPairs := result.ScoresAmong(r.ambiguous, c.counted(c.ResultsA), c.counted(c.ResultsB))
	c.Suspects = slices.DeleteFunc(slices.Clone(r.ambiguous), func(score float64) bool {
		return !slices.Contains(inPairs, score) && !slices.Contains(r.inField, score)
	})
	if len(c.Suspects) == 0 {
		return
	}
	failing, inA, inB := slices.Clone(c.Counted), c.suspectSeeds(c.ResultsA), c.suspectSeeds(c.ResultsB)
	for i, p := range failing {
		if inA[p.A.Seed] {
			failing[i].A = invalidated(p.A, []float64{p.A.Score})
		}
		if inB[p.B.Seed] {
			failing[i].B = invalidated(p.B, []float64{p.B.Score})
		}
	}
	c.Ambiguous = c.test(r.asFailures, failing).Standing != c.Standing || c.test(r.asFailures, c.unsuspected()).Standing != c.Standing
}

// unsuspected returns the counted pairs that have no ambiguous score.
func (c *Comparison) unsuspected() []stats.Pair {
	inA, inB := c.suspectSeeds(c.ResultsA), c.suspectSeeds(c.ResultsB)
	return slices.DeleteFunc(slices.Clone(c.Counted), func(p stats.Pair) bool { return inA[p.A.Seed] || inB[p.B.Seed] })
}

// suspectSeeds returns the seeds on which any repeat has an ambiguous score, which their mean would hide.
func (c *Comparison) suspectSeeds(results []result.Result) map[contest.Seed]bool {
	seeds := make(map[contest.Seed]bool)
	for _, r := range results {
		if r.Scored(c.Suspects) {
			seeds[r.Seed] = true
		}
	}
	return seeds
}
