package result

import "slices"

// Scored reports whether r is OK, with one of the scores.
func (r Result) Scored(scores []float64) bool {
	return r.Verdict == OK && slices.Contains(scores, r.Score)
}

// ScoresAmong returns those of the scores that some result has.
func ScoresAmong(scores []float64, results ...[]Result) []float64 {
	var found []float64
	for i, score := range scores {
		has := func(r Result) bool { return r.Scored(scores[i : i+1]) }
		if slices.ContainsFunc(results, func(rs []Result) bool { return slices.ContainsFunc(rs, has) }) {
			found = append(found, score)
		}
	}
	return found
}
