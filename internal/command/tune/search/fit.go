package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A fitter fits a model's effects one at a time, each to what the others leave unexplained.
// The numbers are drawn independently, so a few sweeps settle it, in time linear in the parameters.
//
// It has a row for each cost, with the cell's mean taken out and multiplied by the root of the cell's weight.
type fitter struct {
	*model
	data    dataset
	factors [][]float64 // a column for each
	columns [][][]float64
	grams   []matrix
	priors  [kinds]*prior

	residuals []float64
	clipped   []float64 // the residuals, with the wild ones cut to size
	runOf     []int     // each row's index among the runs
	deviation float64   // of a clipped residual
	used      float64   // the degrees of freedom that the effects have taken
}

// fit returns the model of the data. A first fit shows which parameters matter enough to be tried in pairs.
func (s *Search) fit(data dataset) *model {
	f := newFitter(s.newModel(data), data)
	if len(s.options) == 0 {
		f.sweep(4, 1)
		f.addInteractions()
	} else {
		// Options move the numbers with them, which ties their effects together. Short steps would take long to part them.
		f.sweep(1, 1)
		f.addInteractions()
		f.sweep(24, 1.7)
	}
	f.sweep(6, 1)
	f.flattenSaddles()
	f.brittle = f.skewed()
	return f.model
}

// wild returns the size beyond which a residual is wild.
func (f *fitter) wild() float64 { return 2 * f.deviation }

// skewed reports whether the wild residuals are on the bad side, by more than chance would make them.
func (f *fitter) skewed() bool {
	worse := floats.Count(func(x float64) bool { return x > f.wild() }, f.residuals)
	better := floats.Count(func(x float64) bool { return x < -f.wild() }, f.residuals)
	return float64(worse-better) > 2*math.Sqrt(float64(worse+better))
}

func newFitter(m *model, data dataset) *fitter {
	f := &fitter{model: m, data: data, factors: make([][]float64, m.ofOption(len(m.options))), clipped: make([]float64, data.rows)}
	for k := range f.factors {
		f.factors[k] = make([]float64, data.rows)
	}
	ofRun, index := make([][]float64, len(data.runs)), make(map[*sample]int, len(data.runs))
	for r, x := range data.runs {
		ofRun[r], index[x] = m.factors(x.at, x.active), r
	}
	for _, cell := range data.cells {
		for r, x := range cell.runs {
			row := ofRun[index[x]]
			m.narrow(row, x, cell.parts[r])
			row[tilt] = cell.tilt
			for k, factor := range row {
				f.factors[k][len(f.residuals)] = factor
			}
			f.residuals, f.runOf = append(f.residuals, math.Sqrt(cell.weight)*cell.costs[r]), append(f.runOf, index[x])
		}
	}
	sizes := slices.Clone(f.residuals)
	for r, x := range sizes {
		sizes[r] = math.Abs(x)
	}
	f.deviation = 2 * median(slices.DeleteFunc(sizes, func(x float64) bool { return x == 0 }))
	for kind := range kinds {
		f.priors[kind] = newPrior(kind, f.deviation, data.freedom())
	}
	return f
}

// sweep revises the noise, each effect and the priors, so many times. A stride above 1 overshoots.
func (f *fitter) sweep(times int, stride float64) {
	for _, e := range f.effects[len(f.columns):] {
		f.tabulate(e)
	}
	for range times {
		variance := f.clip()
		floats.Sub(f.residuals, f.clipped)
		f.used, f.evidence = 0, 0
		for k, e := range f.effects {
			f.revise(e, f.columns[k], f.grams[k], variance, stride)
		}
		floats.Add(f.residuals, f.clipped)
		for _, p := range f.priors {
			p.learn()
		}
	}
}

// tabulate works out the columns of an effect's terms, and their products with each other.
func (f *fitter) tabulate(e *effect) {
	var gram matrix
	columns := make([][]float64, len(e.terms))
	for k, t := range e.terms {
		columns[k] = floats.MulTo(make([]float64, f.data.rows), f.factors[t[0]], f.factors[t[1]])
		rest := columns[k]
		for _, cell := range f.data.cells {
			part, root := rest[:len(cell.costs)], math.Sqrt(cell.weight)
			mean := floats.Sum(part) / float64(len(part))
			for r, x := range part {
				part[r] = root * (x - mean)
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

// clip cuts the wild residuals to size, as Huber's estimate does, and returns the variance that a row is worth.
// A solver that now and then falls back on a poor answer would otherwise drown all that the other runs say.
func (f *fitter) clip() float64 {
	limit, first := f.wild(), 0
	sums, stakes := make([]float64, len(f.data.runs)), make([]float64, len(f.data.runs))
	staked, weights := make([]float64, len(f.data.runs)), 0.0
	for _, cell := range f.data.cells {
		end := first + len(cell.costs)
		residuals, clipped := f.residuals[first:end], f.clipped[first:end]
		for r, x := range residuals {
			clipped[r] = min(max(x, -limit), limit)
		}
		level, root := floats.Sum(clipped)/float64(len(clipped)), math.Sqrt(cell.weight)
		for r, run := range f.runOf[first:end] {
			residuals[r] -= level
			clipped[r] -= level
			sums[run] += clipped[r]
			staked[run] += cell.stake * clipped[r] / root
			stakes[run] += cell.stake
		}
		first, weights = end, weights+cell.weight*float64(len(clipped)-1)
	}
	// With few rows for its terms a model can explain anything, so it is granted only so many.
	freedom := max(f.data.freedom()-f.used, f.data.freedom()/4)
	squares := floats.Dot(f.clipped, f.clipped)
	f.deviation = max(math.Sqrt(squares/freedom), f.deviation/2, f.priors[valley].finest)
	// The cases of one run share its luck with the machine, and then say less than their number suggests.
	variance := f.deviation * f.deviation * max(floats.Dot(sums, sums)/(squares+math.SmallestNonzeroFloat64), 1)
	f.doubt = math.Sqrt(variance / weights)
	f.noise = max(floats.Norm(staked, 2)/floats.Norm(stakes, 2)*math.Sqrt(float64(f.data.rows)/freedom), f.doubt)
	return variance
}

// revise moves an effect's coefficients stride times the way to their mean, given its prior and all other effects.
func (f *fitter) revise(e *effect, columns [][]float64, gram matrix, variance, stride float64) {
	projection := gram.times(e.coefficients)
	for k, column := range columns {
		projection[k] += floats.Dot(column, f.clipped)
	}
	for k := range projection {
		projection[k] /= variance
		floats.Scale(1/variance, gram[k][:])
	}
	fitted := f.priors[e.kind].posterior(e, gram, projection)
	for k, column := range columns {
		step := stride * (fitted.mean[k] - e.coefficients[k])
		e.coefficients[k] += step
		floats.AddScaled(f.clipped, -step, column)
	}
	f.used, f.evidence = f.used+fitted.freedom, f.evidence+fitted.evidence
}
