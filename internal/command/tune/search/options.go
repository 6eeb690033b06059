package search

import (
	"math"
	"slices"
)

// move centres the trust region on the model's minimum, and compares the options, each at its own best numbers.
// It returns by how much each option lags the best of its choice, or NaN if it was not compared this time.
func (s *Search) move(m *surrogate) []float64 {
	r := &s.Region
	best := s.minimise(m, s.centre(r.Base), 1, nil)
	if s.roundsToLattice() {
		best = s.bestIntegers(m, best)
	}
	from := s.unbounded(r.Base)
	for _, i := range s.numbers {
		r.Base[i] += best[i] - from[i]
	}

	// Each comparison takes time in proportion to the parameters, so in a large space the options take turns.
	const minTurns, maxTurns, maxWork = 2, 48, 10_000 // work is options times parameters
	turns := make([]int, min(len(s.options), maxTurns, max(maxWork/len(s.params), minTurns)))
	for t := range turns {
		turns[t], r.Turn = r.Turn, (r.Turn+1)%len(s.options)
	}
	gaps, least := slices.Repeat([]float64{math.NaN()}, len(s.options)), s.penalisedCost(m, best)
	for _, k := range turns {
		candidate, ok := s.bestWithOption(m, k, turns)
		if !ok {
			continue
		}
		if cost := s.penalisedCost(m, candidate); cost < least {
			least = cost
			for _, o := range s.options {
				r.Base[o.choice] = candidate[o.choice]
			}
		}
		gaps[k] = m.cost(candidate)
	}
	for k, o := range s.options {
		if o.index == 0 {
			costs, top := gaps[k:k+s.counts[o.choice]], math.Inf(1)
			for _, cost := range costs {
				if cost < top {
					top = cost
				}
			}
			for i := range costs {
				costs[i] -= top
			}
		}
	}
	return gaps
}

// infeasible is the penalty for breaking a constraint, in standard errors. No difference in cost comes near it.
const infeasible = 1e6

// penalisedCost returns the cost by which options are chosen. The start's options stay unless others
// are better by a margin, and an infeasible setting is chosen only if all are infeasible.
func (s *Search) penalisedCost(m *surrogate, x point) float64 {
	const margin = 0.5 // in standard errors
	cost := m.cost(x)
	for i, count := range s.counts {
		if count > 0 && x[i] != s.initial[i] {
			cost += margin * m.standardError
		}
	}
	if !s.feasible(x) {
		cost += infeasible * m.standardError
	}
	return cost
}

// bestWithOption returns the best setting that it finds with option k, trying each of others with it, and updates
// k's shifts. It reports false if k's choice cannot be made active, or no run with k has succeeded.
func (s *Search) bestWithOption(m *surrogate, k int, others []int) (point, bool) {
	own, picks := s.options[k], slices.Clone(s.Region.Base)
	picks[own.choice] = float64(own.index)
	parents := s.enable(picks, own.choice)
	if m.uses[k] == 0 || !s.active(picks)[own.choice] {
		return nil, false
	}
	if slices.Equal(picks, s.Region.Base) {
		return s.centre(picks), true
	}
	least := s.penalisedCost(m, s.centre(picks))
	for _, other := range others {
		if o := s.options[other]; o.choice != own.choice && !parents[o.choice] && !o.in(picks) && m.uses[other] > 0 {
			trial := slices.Clone(picks)
			trial[o.choice] = float64(o.index)
			if cost := s.penalisedCost(m, s.centre(trial)); cost < least {
				picks, least = trial, cost
			}
		}
	}
	from, candidate := s.unbounded(picks), s.minimise(m, s.centre(picks), 1, nil)
	if own.in(s.Region.Base) && s.active(s.Region.Base)[own.choice] {
		return candidate, true
	}
	const resolution = 100 // steps in a width; smaller shifts are dropped, to keep the stored state small
	by := make([]float64, len(candidate))
	for _, shift := range s.Region.Shifts[k] {
		by[shift.Number] = shift.By
	}
	s.Region.Shifts[k] = nil
	for _, i := range s.numbers {
		if by[i] += candidate[i] - from[i]; math.Abs(by[i]) > m.widths[i]/resolution {
			s.Region.Shifts[k] = append(s.Region.Shifts[k], shift{i, by[i]})
		}
	}
	return candidate, true
}

// updateOdds makes an option less likely to be drawn the further it lags, once it has had runs to tune its own numbers.
func (s *Search) updateOdds(m *surrogate, gaps []float64) {
	const (
		halvingLag = 2  // the lag, in residual deviations, that halves an option's odds
		fairTrial  = 10 // the runs after which a lagging option's odds may have halved
	)
	r, centre := &s.Region, s.centre(s.Region.Base)
	for k, o := range s.options {
		switch lag := gaps[k] / (halvingLag * m.residualDeviation); {
		case o.in(centre):
			r.Odds[k] = float64(s.counts[o.choice]+1) / 2
		case !math.IsNaN(lag):
			r.Odds[k] = max(1/(1+lag*lag), fairTrial/(fairTrial+m.uses[k]))
		}
	}
}
