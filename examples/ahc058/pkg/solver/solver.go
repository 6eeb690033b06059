// Package solver finds a plan by iterated beam search: each search is guided by the plan that the last one found.
// Greedy policies supply the first plans, for many choices of kinds, and successive halving decides among those.
package solver

import (
	"math"
	"time"

	"contest/pkg/anneal"
	"contest/pkg/game"
	"contest/tuned"
)

// A result is a plan with its final apples.
type result struct {
	plan   game.Plan
	apples float64
}

// A candidate is one line of search, with the policy that began it.
type candidate struct {
	policy policy
	chain  *chain
	best   result
}

func (c *candidate) cost() float64 { return -c.best.apples }

type solver struct {
	test   *game.Test
	random anneal.Rand
	budget anneal.Budget
	beam   beam

	// The sums of the searches' times and widths, which tell how wide a search fits in a given time.
	searchTime  time.Duration
	searchWidth float64
}

// Solve returns a valid plan, which is the best that it finds within the budget.
func Solve(test *game.Test, budget anneal.Budget, random anneal.Rand) game.Plan {
	s := &solver{test: test, random: random, budget: budget}
	pool := s.starts(budget.Share(tuned.GreedyShare))
	size := math.Ceil(tuned.Starts * math.Pow(max(budget.Left().Seconds(), 1e-3), tuned.StartsGrowth))
	pool = pool[:min(int(size), len(pool))]

	keep := math.Pow(float64(len(pool)), -1/float64(tuned.Rounds))
	for left := tuned.Rounds; left > 0; left-- {
		pool = anneal.Halve(pool, keep, budget.Share(1/float64(left)), s.improve, (*candidate).cost)
	}
	// The search rounds large numbers, so the exact rules have the last word.
	plan, _ := test.Play(pool[0].best.plan)
	return plan
}

// improve runs beam searches until its budget is spent. The last may overrun that, but not the solver's own budget.
func (s *solver) improve(c *candidate, budget anneal.Budget) {
	width := tuned.MinWidth
	if s.searchTime > 0 {
		width = max(width, s.searchWidth*float64(budget.Left())/float64(s.searchTime)/tuned.Searches)
	}
	for left := budget.Left(); left > 0; {
		c.best = s.beam.search(c.chain, &c.best, s.randomTactics(), width, s.budget)
		took := left - budget.Left()
		s.searchTime += took
		s.searchWidth += width
		left -= took
	}
}
