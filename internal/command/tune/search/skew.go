package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// removeSkew makes the costs symmetric by a shifted logarithm, that of the height above a floor. Each group's floor
// lies a margin below its best run, and the margin is the widest that leaves no skew. Without skew it changes nothing.
//
// A good solver comes close to the best possible score, so a run can be far worse than usual, but only a little
// better. Poor constants multiply that shortfall, and with it the noise and the chance of a very bad run. On the
// log scale their effects add up, the noise is even, and the small differences between good runs count in full.
//
// It does not suit a small space. There the parabolas stand out from the noise, and the skew is mostly their own.
func (d *dataset) removeSkew() {
	// Margins are in typical spreads. One below the narrowest would stretch the luck of each group's best run.
	const widest, narrowest, step = 32, 0.5, math.Sqrt2
	spread := median(d.spreads())
	margin := widest * spread
	if spread == 0 || d.skew(margin) <= 0 {
		return
	}
	for margin > narrowest*spread && d.skew(margin) > 0 {
		margin = max(margin/step, narrowest*spread)
	}
	depths := make([]float64, len(d.groups))
	for c, group := range d.groups {
		depths[c] = margin - slices.Min(group.costs)
	}
	unit := median(depths) // so that a typical group's small costs keep their size
	for c := range d.groups {
		group := &d.groups[c]
		group.contestWeight *= depths[c] / unit
		for r, cost := range group.costs {
			group.costs[r] = unit * math.Log1p(cost/depths[c])
		}
	}
}

// skew returns by how much the costs would exceed their groups' medians in all, with floors at some margin.
func (d *dataset) skew(margin float64) (sum float64) {
	for _, group := range d.groups {
		depth := margin - slices.Min(group.costs)
		for _, cost := range group.costs {
			sum += math.Log1p(cost / depth)
		}
	}
	return sum
}

// spreads returns the mean distance of each group's costs from its median.
func (d *dataset) spreads() []float64 {
	spreads := make([]float64, len(d.groups))
	for c, group := range d.groups {
		spreads[c] = floats.Norm(group.costs, 1) / float64(len(group.costs))
	}
	return spreads
}
