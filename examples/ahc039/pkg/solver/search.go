package solver

import (
	"io"
	"math"
	"slices"

	"contest/pkg/anneal"
	"contest/pkg/fastio"
	"contest/pkg/fishing"
	"contest/tuned"
)

// A state is a polygon, which may be too long to be an answer, and the price of its length.
type state struct {
	lines polygon
	totals
	price float64 // the Lagrange multiplier: fish for a unit of length
}

func (s state) clone() state {
	s.lines = slices.Clone(s.lines)
	return s
}

func (s state) write(w io.Writer) {
	stream := fastio.New(nil, w)
	s.lines.net().Write(stream)
	stream.Flush()
}

// cost returns what is minimised among answers, and +Inf for a polygon that is none.
func (t totals) cost() float64 {
	if t.length > fishing.MaxLength {
		return math.Inf(1)
	}
	return -float64(t.catch)
}

// A search anneals one polygon at a time, and keeps the best answer that it has passed through.
type search struct {
	state
	census *census
	fish   []fishing.Point
	random anneal.Rand
	mix    anneal.Choice
	run    *anneal.Run

	// These follow the temperature.
	stiffness   float64 // of the penalty on length
	cornerPrice float64
	stride      float64 // the longest step of a line

	best   anneal.Best
	answer state

	window, spare []int32
}

// adaptEvery is the number of moves between two calls of adapt.
const adaptEvery = 512

// anneal cools the polygon along a schedule.
func (s *search) anneal(phase string, schedule anneal.Schedule, budget anneal.Budget) {
	anneal.Phase(phase, func() float64 { return s.merit() })
	s.run = schedule.Over(budget)
	for tried := 0; s.run.Next(); tried++ {
		if tried%adaptEvery == 0 {
			s.adapt(schedule.At(s.run.Progress()))
			anneal.Film(func(w io.Writer) { s.write(w) })
		}
		s.move()
	}
}

// adapt suits the moves and the penalties to the temperature, and updates the price of length as an augmented
// Lagrangian does: it rises while the polygon is too long, and falls while there is length to spare.
func (s *search) adapt(temperature float64) {
	s.stiffness = tuned.Stiffness / math.Pow(temperature, tuned.Stiffening)
	s.cornerPrice = tuned.CornerPrice * temperature
	s.stride = tuned.Stride * math.Pow(temperature, tuned.StrideGrowth)
	s.price = max(tuned.LeastPrice, s.price+tuned.PriceRate*s.stiffness*float64(s.length-fishing.MaxLength))
}

// energy returns what the annealing minimises: the catch, negated, with the penalties on length and corners.
func (s *search) energy(t totals) float64 {
	excess := float64(t.length - fishing.MaxLength)
	penalty := s.price * excess
	if excess > 0 {
		penalty += s.stiffness / 2 * excess * excess
	}
	return penalty + s.cornerPrice*float64(t.corners) - float64(t.catch)
}

// splice tries to put other lines in place of n, from line i on. Every move is one splice.
// Its change in energy takes time in proportion to the lines that go and come. Only a move that passes
// the Metropolis rule is tested for crossings, which takes a pass over the polygon.
func (s *search) splice(i, n int, others ...int32) {
	corners := len(s.lines) - n + len(others)
	if n > len(s.lines)-2 || corners < 4 || corners > fishing.MaxCorners {
		return
	}
	s.window = s.lines.appendLines(s.window[:0], i-2, 2)
	s.window = s.lines.appendLines(s.window, i, n+2)
	after := s.minus(s.census.measure(s.window, i))

	s.window = s.window[:2]
	for k, line := range others {
		s.window = append(s.window, s.census.snap(i+k, line))
	}
	s.window = s.lines.appendLines(s.window, i+n, 2)
	after = after.plus(s.census.measure(s.window, i))
	delta := s.energy(after) - s.energy(s.totals)
	if after.area <= 0 || delta > s.run.Allowance(s.random.Next()) {
		return
	}

	// The new polygon starts with the change, at the x just before it.
	lead := 2 - i&1
	next := polygon(append(s.spare[:0], s.window[2-lead:2+len(others)]...))
	next = s.lines.appendLines(next, i+n, len(s.lines)-n-lead)
	s.spare = next
	if next.simpleUpTo(min(lead+len(others), len(next)-1)) {
		if !s.census.rough {
			s.best.Before(after.cost())
		}
		anneal.Accepted(delta)
		s.lines, s.spare, s.totals = next, s.lines, after
	}
}
