// Package solver answers SCLUSTER.
//
// Each case goes through two phases of simulated annealing. Package elastic finds shapes for the cluster, racing several
// candidates by successive halving. Package exact anneals the best few on the true cost, and crosses them into one.
// A case that has more time than that needs is restarted, and keeps its best answer.
// The smallest cases go to package few instead, whose answers are proven optimal.
package solver

import (
	"math"
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/elastic"
	"quench/pkg/solver/internal/exact"
	"quench/pkg/solver/internal/few"
	"quench/pkg/solver/internal/grid"
)

const (
	// planned is the part of a budget that is shared out. The rest lets a late case close its gaps.
	planned = 0.99
	// closing is the part of all the time left that a case may take for that. Giving up costs far more than any haste.
	closing = 0.9
	// proving is the part that a case of a few individuals may take. Nearly all need far less.
	proving = 0.05
)

// A Solver holds the working space, which is large. Its zero value is ready for use.
type Solver struct {
	inst  grid.Instance
	tree  elastic.Tree
	board exact.Board
}

// Solve returns a valid answer to each case, however small the budget.
// It overruns the budget by one sweep of one case at most.
func (s *Solver) Solve(cases []scluster.Case, budget anneal.Budget) []scluster.Answer {
	order, weights := make([]int, len(cases)), 0.0
	for i, c := range cases {
		order[i] = i
		weights += timeWeight(c)
	}
	// The smallest go first, since they may leave time over.
	sort.SliceStable(order, func(i, j int) bool { return cases[order[i]].K() < cases[order[j]].K() })

	answers, shared := make([]scluster.Answer, len(cases)), newPacer(budget.Share(planned))
	for _, i := range order {
		c := cases[i]
		if anneal.Observed {
			exact.Film = func() { s.film(cases, answers, i) }
		}
		answers[i] = s.solve(c, shared.share(math.Min(timeWeight(c)/weights, 1)), budget)
		weights -= timeWeight(c)
	}
	return answers
}

// solve spends a budget on a case. To get its first valid answer it may draw on the limit.
func (s *Solver) solve(c scluster.Case, budget, limit anneal.Budget) scluster.Answer {
	if limit.Spent() {
		return fallbackAnswer(c)
	}
	if c.K() <= few.Max {
		if proven := few.Best(c, limit.Share(proving)); proven != nil {
			return proven
		}
	}
	return s.search(c, budget, limit)
}

// search takes a case through both phases as often as the budget is worth, and returns the best answer.
func (s *Solver) search(c scluster.Case, budget, limit anneal.Budget) scluster.Answer {
	best, least := fallbackAnswer(c), math.Inf(1)
	s.inst.Load(c)
	p := planFor(c, budget.Left())
	budget = budget.Share(p.need)
	for attempt := 0; attempt == 0 || attempt < p.attempts && !budget.Spent(); attempt++ {
		own := budget.Share(1 / float64(p.attempts-attempt))
		s.tree.Reset(&s.inst, p.elastic())
		shapes := s.shapes(p, own, limit)
		if len(shapes) == 0 {
			break
		}
		s.board.Anneal(&s.inst, p.exact(attempt), shapes, own.Share(1))
		if s.board.Cost() < least && s.board.Connected() {
			best, least = s.board.Layout().Answer(), s.board.Cost()
		}
	}
	return best
}

// fallbackAnswer packs everyone into the top rows, which is a poor answer, but valid and instant.
func fallbackAnswer(c scluster.Case) scluster.Answer {
	a := make(scluster.Answer, c.K())
	for i := range a {
		a[i] = scluster.Point{Row: i / c.N, Col: i % c.N}
	}
	return a
}
