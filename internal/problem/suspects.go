package problem

import "quench/internal/results/result"

// Suspects returns which of the [contest.Config.AmbiguousScores] the results have.
func (p *Problem) Suspects(results []result.Result) []float64 {
	return result.ScoresAmong(p.config.AmbiguousScores(), results)
}
