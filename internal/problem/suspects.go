package problem

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"quench/internal/results/result"
)

// Suspects returns which of 0 and -1 look like failures among the scores of results, since that is how most
// contests' tools mark one. It is nil for a built-in problem, and once contest.toml states invalid_scores.
func (p *Problem) Suspects(results []result.Result) []float64 {
	if p.tools == nil || p.tools.config.InvalidScores != nil {
		return nil
	}
	var suspects, others []float64
	for _, r := range results {
		switch {
		case r.Verdict != result.OK:
		case r.Score != 0 && r.Score != -1:
			others = append(others, r.Score)
		case !slices.Contains(suspects, r.Score):
			suspects = append(suspects, r.Score)
		}
	}
	if len(others) > 0 && passThroughZero(others) {
		return nil
	}
	slices.Sort(suspects)
	slices.Reverse(suspects)
	return suspects
}

// passThroughZero reports whether 0 would be an ordinary one among scores: they lie on both sides of it,
// or are small counts that come right up to it.
func passThroughZero(scores []float64) bool {
	const smallCount = 10
	low, high := slices.Min(scores), slices.Max(scores)
	counts := !slices.ContainsFunc(scores, func(x float64) bool { return x != math.Trunc(x) })
	return low < 0 && high > 0 || counts && low == 1 && high <= smallCount
}

// SuspectWarning says what to do about the scores that Suspects returned.
func SuspectWarning(scores []float64) string {
	var words []string
	for _, x := range scores {
		words = append(words, fmt.Sprint(x))
	}
	return fmt.Sprintf("scores of %s look like failed answers, and count as ordinary ones; if they are failures, add invalid_scores = [%s] to contest.toml, and if not, invalid_scores = []",
		strings.Join(words, " and "), strings.Join(words, ", "))
}
