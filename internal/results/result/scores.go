package result

import (
	"fmt"
	"slices"
	"strings"
)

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

// SuspectWarning says what to do about scores that may mean a failed answer.
func SuspectWarning(scores []float64) string {
	var words []string
	for _, x := range scores {
		words = append(words, fmt.Sprint(x))
	}
	return fmt.Sprintf("scores of %s look like failed answers; if they are, add invalid_scores = [%s] to contest.toml, and if not, invalid_scores = []",
		strings.Join(words, " and "), strings.Join(words, ", "))
}

// Figure returns the feature of the result's test that has a name, or else the solver's figure.
func (r Result) Figure(name string) (float64, bool) {
	if x, ok := r.Features[name]; ok {
		return x, true
	}
	x, ok := r.Data[name]
	return x, ok
}
