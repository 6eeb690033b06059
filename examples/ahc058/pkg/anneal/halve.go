package anneal

import (
	"math"
	"sort"
)

// Halve is one round of successive halving, which spends little on the many starts that go badly and much on the
// few that go well. It lets improve work on each candidate for an equal share of budget, and then sorts them by cost,
// lowest first. It returns the first part keep of them, rounded up.
//
// It calls cost only when all are improved, so a cost may depend on the whole pool. Ties keep their order. If the
// budget runs out, the candidates that have not had their turn are dropped, but never the first.
// Beyond improve, a round takes O(n log² n) time for n candidates.
func Halve[T any](pool []T, keep float64, budget Budget, improve func(*T, Budget), cost func(*T) float64) []T {
	survivors := max(1, int(math.Ceil(keep*float64(len(pool)))))
	for i := range pool {
		if i > 0 && budget.Spent() {
			pool = pool[:i]
			break
		}
		improve(&pool[i], budget.Share(1/float64(len(pool)-i)))
	}
	sort.SliceStable(pool, func(i, j int) bool { return cost(&pool[i]) < cost(&pool[j]) })
	return pool[:min(survivors, len(pool))]
}
