package search

import (
	"math"
	"slices"
)

// move takes the region to the model's lowest point, and lets options challenge the best ones, each with
// its own numbers. It returns what each would cost more, or NaN if it was not weighed this time.
func (s *Search) move(m *model) []float64 {
	r := &s.Region
	best := s.descend(m, s.centre(r.Base), 1, nil)
	from := s.unbounded(r.Base)
	for _, i := range s.numbers {
		r.Base[i] += best[i] - from[i]
	}

	// Each challenge takes time in proportion to the space, so in a vast one the options take turns.
	turns := make([]int, min(len(s.options), 48, max(10_000/len(s.params), 2)))
	for t := range turns {
		turns[t], r.Turn = r.Turn, (r.Turn+1)%len(s.options)
	}
	gaps, least := slices.Repeat([]float64{math.NaN()}, len(s.options)), s.appraise(m, best)
	for _, k := range turns {
		rival, ok := s.challenger(m, k, turns)
		if !ok {
			continue
		}
		if cost := s.appraise(m, rival); cost < least {
			least = cost
			for _, o := range s.options {
				r.Base[o.choice] = rival[o.choice]
			}
		}
		gaps[k] = m.cost(rival)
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

// appraise returns the cost by which options are chosen. Those of the start stay unless others are
// better by a margin, and a setting beyond a fence is chosen only if all are.
func (s *Search) appraise(m *model, x point) float64 {
	const margin, trespass = 0.5, 1e6 // in doubts
	cost := m.cost(x)
	for i, count := range s.counts {
		if count > 0 && x[i] != s.home[i] {
			cost += margin * m.doubt
		}
	}
	if !s.safe(x) {
		cost += trespass * m.doubt
	}
	return cost
}

// challenger returns the best setting that it finds with option k, trying others beside it, and tunes that option's
// own numbers. It reports false if the option cannot be made to matter, or no run with it has succeeded.
func (s *Search) challenger(m *model, k int, others []int) (point, bool) {
	own, picks := s.options[k], slices.Clone(s.Region.Base)
	picks[own.choice] = float64(own.index)
	parents := s.enable(picks, own.choice)
	if m.uses[k] == 0 || !s.active(picks)[own.choice] {
		return nil, false
	}
	if slices.Equal(picks, s.Region.Base) {
		return s.centre(picks), true
	}
	least := s.appraise(m, s.centre(picks))
	for _, other := range others {
		if o := s.options[other]; o.choice != own.choice && !parents[o.choice] && !o.in(picks) && m.uses[other] > 0 {
			trial := slices.Clone(picks)
			trial[o.choice] = float64(o.index)
			if cost := s.appraise(m, s.centre(trial)); cost < least {
				picks, least = trial, cost
			}
		}
	}
	from, rival := s.unbounded(picks), s.descend(m, s.centre(picks), 1, nil)
	if own.in(s.Region.Base) && s.active(s.Region.Base)[own.choice] {
		return rival, true
	}
	by := make([]float64, len(rival))
	for _, shift := range s.Region.Shifts[k] {
		by[shift.Number] = shift.By
	}
	s.Region.Shifts[k] = nil
	for _, i := range s.numbers {
		if by[i] += rival[i] - from[i]; math.Abs(by[i]) > m.widths[i]/100 {
			s.Region.Shifts[k] = append(s.Region.Shifts[k], shift{i, by[i]})
		}
	}
	return rival, true
}
