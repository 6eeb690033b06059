package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tailFreedom is the degrees of freedom of the noise: the fewer, the less a wild run counts.
const tailFreedom = 10

// tameness returns the share of the residuals' deviation that would be left without the wild runs.
func (d dataset) tameness(residuals []float64) float64 {
	const perMedian, least = 1.48, 0.1 // the first is a normal variable's deviation, in medians of its size
	sizes, squares, weight := make([]float64, len(residuals)), 0.0, 0.0
	for i, r := range d.rows {
		sizes[i] = math.Abs(residuals[i])
		squares, weight = squares+r.weight*sizes[i]*sizes[i], weight+r.weight
	}
	if squares == 0 {
		return 1
	}
	return min(max(perMedian*median(sizes)/math.Sqrt(squares/weight), least), 1)
}

// discountDisasters takes most of the weight from runs that cost far more than the middle of their block,
// as when a solver falls back on a poor answer. One of them could wreck the fit that should find it out.
func (d dataset) discountDisasters() {
	const far = 30 // medians of the distance
	distances := make([]float64, len(d.rows))
	for i, r := range d.rows {
		distances[i] = math.Abs(r.excess)
	}
	limit := far * median(distances)
	for i, r := range d.rows {
		if r.excess > limit && limit > 0 {
			d.rows[i].weight *= max(math.Pow(limit/r.excess, 3), 1e-6)
		}
	}
}

// discounted returns the data with less weight on the runs that a fit found noisy:
// those on files of a noisy size, and wild ones, as if the noise had Student's tails.
func (d dataset) discounted(residuals []float64, noise float64) dataset {
	d.rows = slices.Clone(d.rows)
	for i, noisiness := range d.noisiness(residuals, noise) {
		surprise := residuals[i] / (noise * noisiness)
		d.rows[i].weight *= (tailFreedom + 1) / (tailFreedom + surprise*surprise) / (noisiness * noisiness)
	}
	return d
}

// noisiness returns how noisy files of each row's size are, against the rest. It parts the rows into thirds by size.
func (d dataset) noisiness(residuals []float64, noise float64) []float64 {
	// Each part starts with this many runs' worth of evidence that it is like the others. No run counts as wilder than wildest.
	const parts, alike, wildest = 3, 30, 3
	order := make([]int, len(d.rows))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(d.rows[a].size, d.rows[b].size) })
	var misses, weights [parts]float64
	for rank, i := range order {
		part := rank * parts / len(order)
		misses[part] += d.rows[i].weight * min(math.Abs(residuals[i])/noise, wildest)
		weights[part] += d.rows[i].weight
	}
	mean := max(floats.Sum(misses[:])/floats.Sum(weights[:]), 1e-9)
	noisiness := make([]float64, len(order))
	for rank, i := range order {
		part := rank * parts / len(order)
		noisiness[i] = (misses[part]/mean + alike) / (weights[part] + alike)
	}
	return noisiness
}
