package search

import (
	"math"
	"slices"
)

// roundsToLattice reports whether the trust region's centre is kept on whole values of the ints. It is in a small space,
// where one int may be most of the gain. A larger one has too few runs for each int to tell its neighbours apart,
// and gains more from a centre that can drift between them.
func (s *space) roundsToLattice() bool { return s.small() }

// bestIntegers returns x, the model's minimum over real numbers, with the ints at the whole values that the model
// likes best, and the other numbers adjusted to them. Rounding each int alone would not do: the nearer value may be
// the worse one, and ints that an order joins can only move together.
//
// No int ends further from the centre of the trust region than x is, or than one step, since the runs say nothing of the rest.
func (s *Search) bestIntegers(m *surrogate, x point) point {
	const jointly = 4 // ints whose neighbours are tried in all combinations, which are 3⁴
	centre, active, x := s.centre(x), s.active(x), slices.Clone(x)
	candidates, fixed := make(map[int][]float64), make(map[int]bool)
	var ints []int
	for _, i := range s.numbers {
		p := s.params[i]
		if !p.Int || !active[i] {
			continue
		}
		from, rounded := p.At(centre[i]), p.At(x[i])
		for _, value := range []float64{rounded, rounded - 1, rounded + 1} {
			if p.Nearest(value) == value && math.Abs(value-from) <= max(math.Abs(rounded-from), 1) {
				candidates[i] = append(candidates[i], p.Position(value))
			}
		}
		ints, fixed[i], x[i] = append(ints, i), true, p.Position(rounded)
	}
	if ints == nil {
		return x
	}
	best, least := slices.Clone(x), math.Inf(1)
	var try func(rest []int)
	try = func(rest []int) {
		if len(rest) > 0 {
			for _, x[rest[0]] = range candidates[rest[0]] {
				try(rest[1:])
			}
		} else if cost := s.penalisedCost(m, x) + infeasible*m.standardError*s.brokenOrders(x); cost < least {
			best, least = slices.Clone(x), cost
		}
	}
	for group := range slices.Chunk(ints, jointly) {
		try(group)
		copy(x, best)
	}
	return s.minimise(m, best, adjustment, fixed)
}

// brokenOrders counts the orders that x breaks.
func (s *space) brokenOrders(x point) (count float64) {
	values := s.values(x)
	for _, o := range s.orders {
		if s.value(values, o.Low) >= s.value(values, o.High) {
			count++
		}
	}
	return count
}
