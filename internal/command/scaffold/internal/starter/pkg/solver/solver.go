// Package solver finds a short tour by simulated annealing.
package solver

import (
	"quench/internal/command/scaffold/internal/starter/pkg/tour"
	"quench/internal/command/scaffold/internal/starter/tuned"
	"quench/pkg/anneal"
)

// The kinds of move.
const (
	reverse = iota
	swap
)

// Solve returns the tour that it has reached when budget is spent, or after a number of moves other than 0.
func Solve(cities []tour.City, budget anneal.Budget, moves int64) tour.Tour {
	n := len(cities)
	t := make(tour.Tour, n)
	for i := range t {
		t[i] = i
	}
	if n < 4 {
		return t // every order is the same round trip
	}
	s, random := search{cities, t}, anneal.Rand(tuned.Seed)
	kinds := anneal.NewChoice(tuned.ReverseShare, 1-tuned.ReverseShare)

	// Name, Phase, Film and Accepted serve `quench run --observe`, and are left out of the submission.
	kinds.Name("reverse", "swap")
	anneal.Phase("tour", func() float64 { return t.Length(cities) })

	run := anneal.Schedule{From: tuned.StartTemp, To: tuned.EndTemp}.Over(budget)
	run.Moves = moves
	for run.Next() {
		anneal.Film(t.Print)
		bits := random.Next() // four random numbers of 16 bits
		i := bits.Below(n)
		j := i + 1 + (bits >> 16).Below(min(tuned.MaxSpan, n-2))
		allowance := run.Allowance(bits >> 32)
		switch kinds.Draw(bits >> 48) {
		case reverse:
			s.tryReverse(i, j, allowance)
		case swap:
			s.trySwap(i, j, allowance)
		}
	}
	return t
}

// A search holds the current tour. Places along it wrap around, from -1 upwards.
// A move is made if it adds no more than its allowance to the length.
type search struct {
	cities []tour.City
	tour   tour.Tour
}

// tryReverse may reverse the stretch from place i to place j, which changes only its two outer legs.
func (s *search) tryReverse(i, j int, allowance float64) {
	delta := s.leg(i-1, j) + s.leg(i, j+1) - s.leg(i-1, i) - s.leg(j, j+1)
	if delta <= allowance {
		anneal.Accepted(delta)
		for ; i < j; i, j = i+1, j-1 {
			s.swap(i, j)
		}
	}
}

// trySwap may swap the cities at places i and j.
func (s *search) trySwap(i, j int, allowance float64) {
	before := s.legsAround(i) + s.legsAround(j)
	s.swap(i, j)
	if delta := s.legsAround(i) + s.legsAround(j) - before; delta <= allowance {
		anneal.Accepted(delta)
	} else {
		s.swap(i, j)
	}
}

func (s *search) at(i int) *int {
	return &s.tour[(i+len(s.tour))%len(s.tour)]
}

func (s *search) swap(i, j int) {
	a, b := s.at(i), s.at(j)
	*a, *b = *b, *a
}

func (s *search) leg(i, j int) float64 {
	return s.cities[*s.at(i)].Distance(s.cities[*s.at(j)])
}

func (s *search) legsAround(i int) float64 {
	return s.leg(i-1, i) + s.leg(i, i+1)
}
