package problem

import (
	"fmt"
	"strings"

	"quench/internal/results/result"
)

// Suspects returns which of the [contest.Config.AmbiguousScores] the results have.
func (p *Problem) Suspects(results []result.Result) []float64 {
	return result.ScoresAmong(p.config.AmbiguousScores(), results)
}

// SuspectWarning says what to do about the scores that Suspects returned.
func SuspectWarning(scores []float64) string {
	var words []string
	for _, x := range scores {
		words = append(words, fmt.Sprint(x))
	}
	return fmt.Sprintf("scores of %s look like failed answers; if they are, add invalid_scores = [%s] to contest.toml, and if not, invalid_scores = []",
		strings.Join(words, " and "), strings.Join(words, ", "))
}
