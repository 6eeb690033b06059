// Package solver answers SCLUSTER.
package solver

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/elastic"
	"quench/pkg/solver/internal/exact"
	"quench/pkg/solver/internal/grid"
	"quench/tuned"
)

// A Solver holds the working space, which is large.
type Solver struct {
	town  grid.Town
	tree  elastic.Tree
	board exact.Board
}

// Solve answers the cases within the budget.
func (s *Solver) Solve(cases []scluster.Case, budget anneal.Budget) []scluster.Answer {
	left := 0.0
	for _, c := range cases {
		left += weight(c)
	}
	answers := make([]scluster.Answer, len(cases))
	for i, c := range cases {
		answers[i] = s.solve(c, budget.Share(math.Min(weight(c)/left, 1)), budget)
		left -= weight(c)
	}
	return answers
}

func weight(c scluster.Case) float64 { return math.Pow(float64(c.K()), 0.414) }

func (s *Solver) solve(c scluster.Case, budget, whole anneal.Budget) scluster.Answer {
	if whole.Spent() {
		return huddle(c)
	}
	s.town.Load(c)
	d := density(c.Density())
	s.tree.Reset(&s.town, d.elastic())
	s.tree.Start()
	s.tree.Anneal(budget.Share(1-math.Min(0.97, d.law(tuned.ExactShare, tuned.ExactShareSlope))), 0, 1)
	if !s.tree.Close(whole.Share(0.5)) {
		return huddle(c)
	}
	s.board.Load(&s.town, d.exact(), s.tree.Layout())
	s.board.Anneal(budget.Share(1), 0, 1)
	return s.board.Layout().Answer()
}

// huddle packs everyone into the top rows, which is a poor answer, but valid and instant.
func huddle(c scluster.Case) scluster.Answer {
	a := make(scluster.Answer, c.K())
	for i := range a {
		a[i] = scluster.Point{Row: i / c.N, Col: i % c.N}
	}
	return a
}
