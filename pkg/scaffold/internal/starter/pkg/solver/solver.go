// Package solver finds a short tour by simulated annealing.
package solver

import (
	"math/rand"

	"quench/pkg/scaffold/internal/starter/pkg/anneal"
	"quench/pkg/scaffold/internal/starter/pkg/tour"
	"quench/pkg/scaffold/internal/starter/tuned"
)

// Solve returns the tour that it has reached when budget is spent.
func Solve(cities []tour.City, budget anneal.Budget) tour.Tour {
	n := len(cities)
	t := make(tour.Tour, n)
	for i := range t {
		t[i] = i
	}
	if n < 4 {
		return t // every order is the same round trip
	}
	rng := rand.New(rand.NewSource(1))
	s := search{cities, t, anneal.Start(tuned.StartTemp, tuned.EndTemp, budget, rng)}
	for s.schedule.Next() {
		i := rng.Intn(n)
		j := i + 1 + rng.Intn(min(tuned.MaxSpan, n-2))
		if rng.Float64() < tuned.ReverseShare {
			s.tryReverse(i, j)
		} else {
			s.trySwap(i, j)
		}
	}
	return t
}

// A search holds the current tour. Places along it wrap around, from -1 upwards.
type search struct {
	cities   []tour.City
	tour     tour.Tour
	schedule *anneal.Schedule
}

// tryReverse may reverse the stretch from place i to place j, which changes only its two outer legs.
func (s *search) tryReverse(i, j int) {
	delta := s.leg(i-1, j) + s.leg(i, j+1) - s.leg(i-1, i) - s.leg(j, j+1)
	if s.schedule.Accept(delta) {
		for ; i < j; i, j = i+1, j-1 {
			s.swap(i, j)
		}
	}
}

// trySwap may swap the cities at places i and j.
func (s *search) trySwap(i, j int) {
	before := s.legsAround(i) + s.legsAround(j)
	s.swap(i, j)
	if !s.schedule.Accept(s.legsAround(i) + s.legsAround(j) - before) {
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
