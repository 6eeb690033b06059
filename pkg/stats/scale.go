package stats

import (
	"math"

	"quench/pkg/contest"
	"quench/pkg/run"
)

// A Scale turns results into the points that a contest gives for them.
type Scale struct {
	goal contest.Goal
	best map[contest.Seed]float64 // nil unless the scoring is relative
}

// NewScale returns the scale of a contest. If its scoring is relative, each seed's best is taken from field.
func NewScale(goal contest.Goal, scoring contest.Scoring, field ...[]run.Result) Scale {
	s := Scale{goal: goal}
	if scoring != contest.Relative {
		return s
	}
	s.best = make(map[contest.Seed]float64)
	for _, results := range field {
		for _, r := range results {
			if best, ok := s.best[r.Seed]; r.Verdict == run.OK && (!ok || goal.Sign()*(r.Score-best) > 0) {
				s.best[r.Seed] = r.Score
			}
		}
	}
	return s
}

// Relative reports whether points are percentages of each seed's best, rather than scores.
func (s Scale) Relative() bool { return s.best != nil }

// Goal says which way points are better, which for relative points is always up.
func (s Scale) Goal() contest.Goal {
	if s.Relative() {
		return contest.Max
	}
	return s.goal
}

// Points returns what a result earns: its score, or with relative scoring 100·score/best
// (100·best/score where lower is better). A failed run earns 0.
func (s Scale) Points(r run.Result) float64 {
	best, ok := s.best[r.Seed]
	switch {
	case r.Verdict != run.OK:
		return 0
	case !s.Relative():
		return r.Score
	case !ok || s.goal.Sign()*(r.Score-best) >= 0:
		return 100
	}
	// This is the ratio for positive scores, and still makes sense for others.
	return 100 * max(1-math.Abs(r.Score-best)/max(math.Abs(r.Score), math.Abs(best)), 0)
}

// A Summary adds up a set of results.
type Summary struct {
	Total    float64             `json:"total"` // of the points
	Mean     Estimate            `json:"mean"`  // of the points; see Scale.Summarise
	Verdicts map[run.Verdict]int `json:"verdicts"`
}

// Summarise adds up results. A failed run counts as 0 in the mean where more points are better,
// and is left out of it where 0 would be a reward.
func (s Scale) Summarise(results []run.Result) Summary {
	summary := Summary{Verdicts: make(map[run.Verdict]int)}
	var points []float64
	for _, r := range results {
		summary.Verdicts[r.Verdict]++
		summary.Total = finite(summary.Total + s.Points(r))
		if r.Verdict == run.OK || s.Goal() == contest.Max {
			points = append(points, s.Points(r))
		}
	}
	summary.Mean = Mean(points)
	return summary
}
