// Package solver finds a net by simulated annealing on the polygon itself. The project's README explains the method.
package solver

import (
	"slices"

	"contest/pkg/anneal"
	"contest/pkg/fishing"
	"contest/tuned"
)

// Solve returns a valid net for a sea with at least one mackerel.
func Solve(sea fishing.Sea, budget anneal.Budget, random anneal.Rand) fishing.Net {
	s := newSearch(sea, random)
	s.census.rough = true
	s.state = s.race(sea, budget.Share(tuned.RaceShare))
	s.polish(budget.Share(1))
	return s.answer.lines.net()
}

func newSearch(sea fishing.Sea, random anneal.Rand) *search {
	s := &search{census: newCensus(sea), fish: slices.Concat(sea.Mackerel, sea.Sardines), random: random, mix: newMix()}
	s.state = s.square(sea.Mackerel[0])
	s.best = anneal.NewBest(s.cost(), func() { s.answer = s.clone() })
	s.best.Flush()
	return s
}

// square returns a small square around a point.
func (s *search) square(centre fishing.Point) state {
	const radius = 1000
	x, y, c := int32(centre[0]), int32(centre[1]), s.census
	lines := polygon{c.snap(0, x+radius), c.snap(1, y+radius), c.snap(0, x-radius), c.snap(1, y-radius)}
	return state{lines, c.total(lines), tuned.FirstPrice}
}

// race grows polygons from many starts, and returns the winner of successive halving. Which shoals are caught, and
// how they are linked, is settled while it is hot, and partly by chance. Each round reheats less than the one before.
func (s *search) race(sea fishing.Sea, budget anneal.Budget) state {
	pool := make([]state, tuned.Starts)
	for i := range pool {
		pool[i] = s.square(sea.Mackerel[s.random.Intn(len(sea.Mackerel))])
	}
	heat := anneal.Schedule{From: tuned.FirstHeat, To: tuned.LastHeat}
	for round := range tuned.Rounds {
		schedule := anneal.Schedule{From: heat.At(float64(round) / float64(tuned.Rounds-1)), To: tuned.RaceEnd}
		improve := func(candidate *state, share anneal.Budget) {
			s.state = candidate.clone()
			s.anneal("race", schedule, share)
			if round == 0 || s.merit() < candidate.merit() {
				*candidate = s.clone()
			}
		}
		pool = anneal.Halve(pool, tuned.Keep, budget.Share(1/float64(tuned.Rounds-round)), improve, (*state).merit)
	}
	return pool[0]
}

// polish anneals with exact counts. Only now is a polygon good enough, and well enough known, to be kept as the answer.
func (s *search) polish(budget anneal.Budget) {
	s.census.rough = false
	s.totals = s.census.total(s.lines)
	s.best.Before(s.cost())
	s.anneal("polish", anneal.Schedule{From: tuned.PolishStart, To: tuned.PolishEnd}, budget)
	s.best.Flush()
}

// merit compares polygons of different lengths, lower being better: it estimates the cost at the length allowed.
func (s *state) merit() float64 {
	excess := float64(s.length - fishing.MaxLength)
	if excess > 0 {
		return tuned.ExcessPrice*excess - float64(s.catch)
	}
	return tuned.SparePrice*excess - float64(s.catch)
}
