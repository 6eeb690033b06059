package solver

import (
	"time"

	"quench/pkg/anneal"
)

// forgiving returns a case's share of a budget, on a clock that leaves out long waits for the processor.
//
// Schedules follow the clock, so such a wait would skip a part of one. A tree that misses its growth ends up to 10% worse,
// while the later cases hardly miss the time. A wait is long if it takes a tenth of the share. At most half the share is
// left out, so that a machine that is always busy does not starve the last cases. The result never outlasts the budget.
func forgiving(budget anneal.Budget, part float64) anneal.Budget {
	left := budget.Left()
	share := time.Duration(part * float64(left))
	counted, credit := time.Duration(0), share/2
	return anneal.Clock(func() time.Duration {
		before := left
		left = budget.Left()
		wait := before - left
		if wait > share/10 {
			forgiven := min(wait, credit)
			wait, credit = wait-forgiven, credit-forgiven
		}
		counted = max(counted+wait, share-left)
		return counted
	}).Until(share)
}
