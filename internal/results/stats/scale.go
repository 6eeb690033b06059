package stats

import (
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Scale turns results into the points that a contest gives for them.
type Scale struct {
	goal    contest.Goal
	scoring contest.Scoring
	fields  []field // oldest first
}

// NewScale returns the scale of a contest. If its scoring is relative or by rank, a result is
// measured against those in field, which is oldest first, that had its seed, test and scorer.
// If scores are summed, the field only tells [Scale.Summarise] how bad a failure is.
func NewScale(goal contest.Goal, scoring contest.Scoring, field ...[]result.Result) Scale {
	return Scale{goal: goal, scoring: scoring}.With(field...)
}

// With returns a scale whose field has these later results too.
func (s Scale) With(later ...[]result.Result) Scale {
	f := make(field)
	for _, results := range later {
		for _, r := range results {
			f.add(r, s.merit(r))
		}
	}
	s.fields = append(slices.Clip(s.fields), f)
	return s
}

// merit is a score with the sign that makes more better.
func (s Scale) merit(r result.Result) float64 { return s.goal.Sign() * r.Score }

// Relative reports whether points are out of 100 and depend on the other runs, rather than being scores.
func (s Scale) Relative() bool { return s.scoring == contest.Relative || s.Ranked() }

// Ranked reports whether relative points go by rank, rather than by the share of each seed's best.
func (s Scale) Ranked() bool { return s.scoring == contest.Rank }

// Goal says which way points are better, which for relative points is always up.
func (s Scale) Goal() contest.Goal {
	if s.Relative() {
		return contest.Max
	}
	return s.goal
}

// Points returns what a result earns. That is its score, or with relative scoring 100·score/best
// (100·best/score where lower is better). By rank it is 100·(1 - r/n) among n results, where r counts
// those that are better, and half of the others that tie. A failed run earns 0.
func (s Scale) Points(r result.Result) float64 {
	switch {
	case r.Verdict != result.OK:
		return 0
	case !s.Relative():
		return r.Score
	case s.Ranked():
		return s.rankPoints(r)
	}
	best := s.Best(r)
	if best == r.Score {
		return 100
	}
	// This is the ratio for positive scores, and still makes sense for others.
	size := max(math.Abs(r.Score), math.Abs(best))
	return 100 * max(1-math.Abs(r.Score-best)/size, 0)
}

// Best returns the best score among a result and those that it is measured against, or 0 if all failed.
func (s Scale) Best(r result.Result) float64 {
	best, found := s.merit(r), r.Verdict == result.OK
	for _, c := range s.peers(r) {
		if n := len(c.merits); n > 0 && (!found || c.merits[n-1] > best) {
			best, found = c.merits[n-1], true
		}
	}
	return s.goal.Sign() * best
}

func (s Scale) rankPoints(r result.Result) float64 {
	var all, ahead, level int
	for _, c := range s.peers(r) {
		better, same := c.place(s.merit(r))
		all, ahead, level = all+c.size, ahead+better, level+same
	}
	if level == 0 { // r is not in the field
		all, level = all+1, 1
	}
	return 100 * (1 - (float64(ahead)+float64(level-1)/2)/float64(all))
}
