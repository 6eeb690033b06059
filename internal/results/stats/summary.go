package stats

import (
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Summary adds up a set of results.
type Summary struct {
	Total    float64                `json:"total"` // of the points, to which a failure adds nothing
	Mean     Estimate               `json:"mean"`  // of the points; see Scale.Summarise
	Verdicts map[result.Verdict]int `json:"verdicts"`
	// Penalised counts the failures that the Mean takes for something worse than 0. The Total flatters those.
	Penalised int `json:"penalised,omitempty"`
}

// Summarise adds up one run's results. The mean is over their tests, so copies of one count once.
// A seed's repeats count once in the total too, with their mean.
//
// A failure must never improve the mean, and where scores are costs or negative, both counting it as 0 and
// leaving it out could. So it counts as the worst of 0, the other results, and the field's results on its seed.
func (s Scale) Summarise(results []result.Result) Summary {
	summary := Summary{Verdicts: make(map[result.Verdict]int)}
	sign, least := s.Goal().Sign(), 0.0
	earned, repeats := s.PointsOf(results), make(map[contest.Seed]float64)
	for _, r := range results {
		if r.Repeat > 0 {
			repeats[r.Seed]++
		}
	}
	for i, r := range results {
		summary.Verdicts[r.Verdict]++
		summary.Total, least = finite(summary.Total+earned[i]/max(repeats[r.Seed], 1)), min(least, sign*earned[i])
	}
	if summary.Verdicts[result.OK] == 0 && s.Goal() == contest.Min {
		return summary // no cost is known to be bad enough
	}
	var tests []testKey
	copies := make(map[testKey][]float64, len(results))
	for i, r := range results {
		points := earned[i]
		if r.Verdict != result.OK {
			if merit := min(least, s.leastMerit(r)); merit < 0 {
				points = sign * merit
				summary.Penalised++
			}
		}
		key := keyOf(r.Test, r.Seed)
		if copies[key] = append(copies[key], points); len(copies[key]) == 1 {
			tests = append(tests, key)
		}
	}
	means := make([]float64, len(tests))
	for i, key := range tests {
		means[i] = estimate(copies[key], 0).Mean
	}
	summary.Mean = Mean(means)
	return summary
}

// leastMerit returns the worst of 0 and the points that the field has on r's seed, signed so that more is better.
func (s Scale) leastMerit(r result.Result) float64 {
	least := 0.0
	for _, c := range s.peers(r) {
		if !s.Relative() && len(c.merits) > 0 { // relative points are never below 0
			least = min(least, c.merits[0])
		}
	}
	return least
}

// MeanData returns the mean of each figure in the results' Data, over those that have it.
func MeanData(results []result.Result) map[string]float64 {
	values := make(map[string][]float64)
	for _, r := range results {
		for name, x := range r.Data {
			values[name] = append(values[name], x)
		}
	}
	means := make(map[string]float64, len(values))
	for name, xs := range values {
		means[name] = estimate(xs, 0).Mean
	}
	return means
}
