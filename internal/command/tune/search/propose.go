package search

import (
	"math"
	"math/rand/v2"

	"quench/internal/settings/params"
)

// unconstrainedShare is the share of proposals that ignore the learned constraints.
// Without them, a constraint that is too tight could never be corrected.
const unconstrainedShare = 0.15

// Propose returns two settings to try in one block, by antithetic sampling: their numbers mirror each
// other about the centre, so the difference of their scores shows the slopes and cancels the curvature.
func (s *Search) Propose(random *rand.Rand) [2]params.Values {
	const maxTries = 20 // of rejection sampling, after which an infeasible setting is accepted
	unconstrained := random.Float64() < unconstrainedShare
	var found []params.Values
	for tries := 0; len(found) < 2; tries++ {
		offset := s.drawOffset(random)
		for _, side := range []float64{1, -1} {
			x := s.centre(s.drawOptions(random))
			for _, i := range s.numbers {
				x[i] = s.drawn(x[i], s.Region.Widths[i], side*offset[i])
			}
			values := s.repair(s.values(x), s.Belief.Best)
			if unconstrained || tries >= maxTries || s.feasible(s.locate(values)) {
				found = append(found, values)
			}
		}
	}
	return [2]params.Values(found)
}

// drawn returns the position at an offset, from -1 to 1, in the trust region along one number.
//
// Near a bound, a small space squeezes the region into the range, which explores more of it. A large one puts what
// lies beyond on the bound: its weak numbers end near their draws, so squeezing would keep them off an optimum there.
func (s *space) drawn(centre, width, offset float64) float64 {
	low, high := centre-span*width, centre+span*width
	if s.small() {
		low, high = max(low, 0), min(high, 1)
	}
	return min(max((low+high)/2+offset*(high-low)/2, 0), 1)
}

// drawOffset draws from -1 to 1 for each number, from the arcsine distribution. Most of its mass lies
// near the two ends, which show a slope best, and it has no tails to reach where the model does not hold.
func (s *Search) drawOffset(random *rand.Rand) []float64 {
	offset := make([]float64, len(s.params))
	for _, i := range s.numbers {
		offset[i] = math.Cos(math.Pi * random.Float64())
	}
	// Opposite moves of a curve's points would cancel between them. If runs report the
	// feature, it shows which point had the effect, so all the points can move together.
	for c, curve := range s.curves {
		for _, i := range curve {
			if s.reported[c] {
				offset[i] = offset[curve[0]]
			}
		}
	}
	return offset
}

func (s *Search) drawOptions(random *rand.Rand) point {
	picks, total := make(point, len(s.params)), 0.0
	for k, o := range s.options {
		if o.index == 0 {
			total = 0
		}
		if total += s.Region.Odds[k]; random.Float64()*total < s.Region.Odds[k] {
			picks[o.choice] = float64(o.index)
		}
	}
	return picks
}
