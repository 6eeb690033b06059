package search

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A pool is the indices of some cases of a test file that are fitted as one.
//
// A long study has too many cases to fit each. Its first runs cannot be dropped instead: they are the ones
// that showed the start to be worse, and without them the answer drifts back there.
type pool []int

// poolsOf divides the cases into at most maxPools pools, each of cases with similar features.
func poolsOf(cases []part, maxPools int) []pool {
	order := make(pool, len(cases))
	for c := range order {
		order[c] = c
	}
	if len(cases) > maxPools {
		slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(cases[a].features, cases[b].features) })
	}
	pools := make([]pool, min(len(cases), maxPools))
	for i := range pools {
		pools[i] = order[i*len(order)/len(pools) : (i+1)*len(order)/len(pools)]
	}
	return pools
}

// of returns the sum of the pool's scores among the cases of one run, with the mean of their features.
func (p pool) of(cases []part) part {
	if len(p) == 1 {
		return cases[p[0]]
	}
	sum := part{features: make([]float64, len(cases[0].features))}
	for _, c := range p {
		sum.score += cases[c].score
		floats.AddScaled(sum.features, 1/float64(len(p)), cases[c].features)
	}
	return sum
}
