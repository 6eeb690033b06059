package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A fitter fits a surrogate by backfitting: each effect in turn is fitted to the residuals of all the others.
// The numbers are drawn independently, so a few sweeps converge, in time linear in the parameters.
//
// It has a row for each cost, centred on the group's mean and multiplied by the root of the group's weight.
type fitter struct {
	*surrogate
	data    dataset
	factors [][]float64 // a column for each
	columns [][][]float64
	grams   []matrix
	priors  [kinds]*prior

	residuals []float64
	clipped   []float64 // the residuals, clipped at huberThreshold
	runOf     []int     // each row's index among the runs
	scale     float64   // the standard deviation of a clipped residual
	used      float64   // the degrees of freedom that the effects have taken
	pairsHeld bool      // whether the interactions of numbers are no longer fitted
}

// fit returns the model of the data. A first fit shows which parameters matter enough to be tried in pairs.
func (s *Search) fit(data dataset) *surrogate {
	const (
		screeningSweeps = 4 // enough to rank the parameters
		finalSweeps     = 6 // enough to converge, where effects are nearly orthogonal
		// Each option has its own best numbers, which correlates their effects, and plain backfitting
		// then converges slowly. Successive over-relaxation, by a factor below 2, speeds it up.
		relaxedSweeps, overRelaxation = 24, 1.7
	)
	f := newFitter(s.newSurrogate(data), data)
	if len(s.options) == 0 {
		f.sweep(screeningSweeps, 1)
		f.addInteractions()
	} else {
		f.sweep(1, 1)
		f.addInteractions()
		f.sweep(relaxedSweeps, overRelaxation)
	}
	f.sweep(finalSweeps, 1)
	if len(s.options) == 0 {
		f.removeSaddles()
	} else {
		f.refitWithoutSaddles(finalSweeps)
	}
	if s.roundsToLattice() {
		f.fitTables()
	}
	f.heavyTailed = f.hasHeavyTail()
	return f.surrogate
}

// refitWithoutSaddles removes the saddles, and fits the other effects to what the interactions of numbers no longer explain.
// An option's centre may lie far from the origin, where a change of those interactions also changes the slopes.
func (f *fitter) refitWithoutSaddles(sweeps int) {
	addPairs := func(sign float64) {
		for k, e := range f.effects {
			if e.kind == numberPair {
				floats.AddScaled(f.residuals, sign*e.coefficients[0], f.columns[k][0])
			}
		}
	}
	addPairs(1)
	f.removeSaddles()
	addPairs(-1)
	f.pairsHeld = true
	f.sweep(sweeps, 1)
}

// outlierDeviations is the threshold of the Huber loss. It clips about 5% of normal residuals.
const outlierDeviations = 2

// huberThreshold returns the size beyond which a residual is an outlier.
func (f *fitter) huberThreshold() float64 { return outlierDeviations * f.scale }

// hasHeavyTail reports whether more outliers are bad than good, by a sign test.
func (f *fitter) hasHeavyTail() bool {
	const critical = 2 // standard deviations, for a one-sided error rate of about 2%
	worse := floats.Count(func(x float64) bool { return x > f.huberThreshold() }, f.residuals)
	better := floats.Count(func(x float64) bool { return x < -f.huberThreshold() }, f.residuals)
	return float64(worse-better) > critical*math.Sqrt(float64(worse+better))
}

func newFitter(m *surrogate, data dataset) *fitter {
	f := &fitter{surrogate: m, data: data, factors: make([][]float64, m.ofOption(len(m.options))), clipped: make([]float64, data.rows)}
	for k := range f.factors {
		f.factors[k] = make([]float64, data.rows)
	}
	ofRun, index := make([][]float64, len(data.runs)), make(map[*sample]int, len(data.runs))
	for r, x := range data.runs {
		ofRun[r], index[x] = m.factors(x.at, x.active), r
	}
	for _, group := range data.groups {
		for r, x := range group.runs {
			row := ofRun[index[x]]
			m.adaptToPart(row, x, group.parts[r])
			row[weightRatio] = group.weightRatio
			for k, factor := range row {
				f.factors[k][len(f.residuals)] = factor
			}
			f.residuals, f.runOf = append(f.residuals, math.Sqrt(group.weight)*group.costs[r]), append(f.runOf, index[x])
		}
	}
	sizes := slices.Clone(f.residuals)
	for r, x := range sizes {
		sizes[r] = math.Abs(x)
	}
	const scalePerMedian = 2 // 1.48 for normal noise; the first estimate errs high, so that real effects are not clipped
	f.scale = scalePerMedian * median(slices.DeleteFunc(sizes, func(x float64) bool { return x == 0 }))
	for kind := range kinds {
		f.priors[kind] = newPrior(kind, f.scale, data.freedom())
	}
	return f
}

// sweep re-estimates the noise, each effect and the priors, so many times. A relaxation above 1 is over-relaxation.
func (f *fitter) sweep(times int, relaxation float64) {
	for _, e := range f.effects[len(f.columns):] {
		f.tabulate(e)
	}
	for range times {
		variance := f.clip()
		floats.Sub(f.residuals, f.clipped)
		f.used, f.evidence = 0, 0
		for k, e := range f.effects {
			if e.kind != numberPair || !f.pairsHeld {
				f.revise(e, f.columns[k], f.grams[k], variance, relaxation)
			}
		}
		floats.Add(f.residuals, f.clipped)
		for _, p := range f.priors {
			p.learn()
		}
	}
}

// tabulate computes the columns of an effect's terms, and their Gram matrix.
func (f *fitter) tabulate(e *effect) {
	var gram matrix
	columns := make([][]float64, len(e.terms))
	for k, t := range e.terms {
		columns[k] = floats.MulTo(make([]float64, f.data.rows), f.factors[t[0]], f.factors[t[1]])
		rest := columns[k]
		for _, group := range f.data.groups {
			part, rootWeight := rest[:len(group.costs)], math.Sqrt(group.weight)
			mean := floats.Sum(part) / float64(len(part))
			for r, x := range part {
				part[r] = rootWeight * (x - mean)
			}
			rest = rest[len(part):]
		}
		for l := range k + 1 {
			gram[k][l] = floats.Dot(columns[k], columns[l])
			gram[l][k] = gram[k][l]
		}
	}
	f.columns, f.grams = append(f.columns, columns), append(f.grams, gram)
}

// clip clips the residuals, as Huber's M-estimator does, re-estimates the noise, and returns the effective variance of a row.
// Without it, a solver that now and then returns a poor fallback answer would outweigh all the other runs.
func (f *fitter) clip() float64 {
	const (
		minFreedomShare = 0.25 // with few rows a model can fit anything, so this share of the freedom is always left to the noise
		maxShrink       = 2    // of the scale in one sweep, so that it cannot collapse before the effects are fitted
	)
	limit, first := f.huberThreshold(), 0
	sums, contestWeights := make([]float64, len(f.data.runs)), make([]float64, len(f.data.runs))
	weighted, weights := make([]float64, len(f.data.runs)), 0.0
	for _, group := range f.data.groups {
		end := first + len(group.costs)
		residuals, clipped := f.residuals[first:end], f.clipped[first:end]
		for r, x := range residuals {
			clipped[r] = min(max(x, -limit), limit)
		}
		mean, rootWeight := floats.Sum(clipped)/float64(len(clipped)), math.Sqrt(group.weight)
		for r, run := range f.runOf[first:end] {
			residuals[r] -= mean
			clipped[r] -= mean
			sums[run] += clipped[r]
			weighted[run] += group.contestWeight * clipped[r] / rootWeight
			contestWeights[run] += group.contestWeight
		}
		first, weights = end, weights+group.weight*float64(len(clipped)-1)
	}
	freedom := max(f.data.freedom()-f.used, f.data.freedom()*minFreedomShare)
	squares := floats.Dot(f.clipped, f.clipped)
	f.scale = max(math.Sqrt(squares/freedom), f.scale/maxShrink, f.priors[mainEffect].minScale)
	// The cases of one run share the machine's load, so their errors are correlated. The design effect allows for that.
	variance := f.scale * f.scale * max(floats.Dot(sums, sums)/(squares+math.SmallestNonzeroFloat64), 1)
	f.standardError = math.Sqrt(variance / weights)
	f.residualDeviation = max(floats.Norm(weighted, 2)/floats.Norm(contestWeights, 2)*math.Sqrt(float64(f.data.rows)/freedom), f.standardError)
	return variance
}

// revise moves an effect's coefficients towards their posterior mean, given all the other effects.
// With a relaxation of 1 it moves them all the way.
func (f *fitter) revise(e *effect, columns [][]float64, gram matrix, variance, relaxation float64) {
	projection := gram.times(e.coefficients)
	for k, column := range columns {
		projection[k] += floats.Dot(column, f.clipped)
	}
	for k := range projection {
		projection[k] /= variance
		floats.Scale(1/variance, gram[k][:])
	}
	fitted := f.priors[e.kind].posterior(e, gram, projection)
	if e.kind == mainEffect {
		fitted.mean = convexOnBothSides(fitted.mean, gram)
	}
	for k, column := range columns {
		step := relaxation * (fitted.mean[k] - e.coefficients[k])
		e.coefficients[k] += step
		floats.AddScaled(f.clipped, -step, column)
	}
	f.used, f.evidence = f.used+fitted.freedom, f.evidence+fitted.evidence
}
