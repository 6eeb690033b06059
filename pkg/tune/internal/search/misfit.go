package search

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A real solver is too rough for the model over a wide region. Taken for noise, that misfit would
// widen the region, and a wider region would show more of it. Twins tell the two apart: they are runs
// of one block that lie so close together that only noise can part them.

const (
	// Twins are drawn from a region of twinScale times the size. Any two runs count as twins
	// if they are within twinDistance deviations of each other.
	twinScale, twinDistance = 0.1, 0.4
	// bearableMisfit is the variance, against that of the noise, beyond which a wider region shows the slopes no better.
	bearableMisfit = 0.5
	// harmlessMisfit is the misfit, against what the model explains, that is borne however little noise there is.
	harmlessMisfit = 0.3
	// leastBreadth keeps a region open where a solver has no noise at all.
	leastBreadth = 0.05
)

// twinShare returns how many proposals are twins after so many runs. A few dozen are enough.
func twinShare(runs int) float64 {
	return 1 / (7 + float64(runs)/25)
}

// bearableBreadth returns the widest deviation that a region should have, given the residuals, their usual spread,
// and that of the costs. It takes the misfit to grow with the square of the distance, as what a slope leaves out does.
func (m *model) bearableBreadth(data dataset, residuals []float64, spread, costSpread float64) float64 {
	explained := math.Sqrt(max(costSpread*costSpread-m.noise*m.noise, 0))
	noise := max(m.twinNoise(data, residuals, spread), harmlessMisfit*explained)
	if spread <= noise {
		return widest
	}
	width, weight := 0.0, 0.0
	for _, r := range data.rows {
		width += r.weight * floats.Distance(r.at, m.centre, 2) / math.Sqrt(float64(len(r.at)))
		weight += r.weight
	}
	misfit := min(spread*spread/(noise*noise)-1, 100)
	return min(max(width/weight*math.Pow(bearableMisfit/misfit, 0.25), leastBreadth), widest)
}

// twinNoise returns the most noise that the twins leave likely, since a few can agree by luck.
func (m *model) twinNoise(data dataset, residuals []float64, spread float64) float64 {
	const (
		perMean    = 1.25 // a normal variable's deviation, in means of its size
		luck       = 2    // with one pair, the logarithm of how far the mean may fall short
		leastTwins = 3
	)
	twins, apart := 0.0, 0.0
	a, b := make([]float64, len(m.scale)), make([]float64, len(m.scale))
	for i, r := range data.rows {
		m.standardise(a, r.at)
		for j := i + 1; j < len(data.rows) && data.rows[j].block == r.block; j++ {
			if floats.Distance(a, m.standardise(b, data.rows[j].at), 2) < twinDistance*math.Sqrt(float64(len(a))) {
				twins, apart = twins+1, apart+min(math.Abs(residuals[i]-residuals[j])/math.Sqrt2, 3*spread)
			}
		}
	}
	if twins < leastTwins {
		return math.Inf(1)
	}
	return perMean * apart / twins * math.Exp(luck/math.Sqrt(twins))
}
