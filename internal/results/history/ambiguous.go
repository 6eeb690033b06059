package history

import (
	"fmt"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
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
func (c *Comparison) doubt(r readings, as, bs []result.Result) {
	inPairs := result.ScoresAmong(r.ambiguous, as, bs)
	c.Suspects = slices.DeleteFunc(slices.Clone(r.ambiguous), func(score float64) bool {
		return !slices.Contains(inPairs, score) && !slices.Contains(r.inField, score)
	})
	if len(c.Suspects) == 0 {
		return
	}
	failing := make([]stats.Pair, len(c.Counted))
	for i, p := range c.Counted {
		failing[i] = stats.Pair{A: invalidated(p.A, c.Suspects), B: invalidated(p.B, c.Suspects)}
	}
	c.Ambiguous = c.test(r.asFailures, failing).Standing != c.Standing || c.test(r.asFailures, c.unsuspected()).Standing != c.Standing
}

// unsuspected returns the counted pairs that have no ambiguous score.
func (c *Comparison) unsuspected() []stats.Pair {
	return slices.DeleteFunc(slices.Clone(c.Counted), func(p stats.Pair) bool { return p.A.Scored(c.Suspects) || p.B.Scored(c.Suspects) })
}
