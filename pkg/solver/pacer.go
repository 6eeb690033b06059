package solver

import (
	"time"

	"quench/pkg/anneal"
)

// A pacer shares out a budget, and does not charge a case for a long wait for the processor.
//
// Schedules follow the clock, so such a wait would skip a part of one. A tree that misses its growth ends up to 10% worse,
// while the later cases hardly miss the time.
type pacer struct {
	budget anneal.Budget
	credit time.Duration // what may still be forgiven; without a bound, a machine that is always busy would starve the last cases
}

func newPacer(budget anneal.Budget) *pacer { return &pacer{budget, budget.Left() / 40} }

// share returns a part of what is left, on a clock that leaves out the waits that are longer than a tenth of it.
// Those cost the later cases a quarter of their time at most.
func (p *pacer) share(part float64) anneal.Budget {
	left := p.budget.Left()
	share := time.Duration(part * float64(left))
	p.credit = min(p.credit, max(left-share, 0)/4)
	var counted time.Duration
	return anneal.Clock(func() time.Duration {
		wait := left - p.budget.Left()
		left -= wait
		if wait > share/10 {
			forgiven := min(wait, p.credit)
			wait, p.credit = wait-forgiven, p.credit-forgiven
		}
		counted += wait
		return counted
	}).Until(share)
}
