package search

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A table has a random effect for each level of some ints, which is each combination of their values.
// It takes up what parabolas cannot fit: where many runs had one level, their mean is its cost, whatever its neighbours cost.
type table struct {
	ints    []int
	levels  map[string]int // indices into effects
	effects []float64

	levelOf  []int   // each run's
	variance float64 // of the effects, as estimated from them (empirical Bayes)
	freedom  float64 // how many of the effects the data, rather than the prior, decide
}

func (t *table) key(s *space, x point) string {
	var key []byte
	for _, i := range t.ints {
		key = binary.AppendVarint(key, int64(s.params[i].At(x[i])))
	}
	return string(key)
}

// at returns the effect of x's level, which is 0 if no run had it.
func (t *table) at(s *space, x point) float64 {
	if level, ok := t.levels[t.key(s, x)]; ok {
		return t.effects[level]
	}
	return 0
}

// addTables gives the model a table for each int that had few values, and one for all of those together.
func (f *fitter) addTables() {
	const minReplicates = 3 // runs for each level, on average; with fewer, its effect cannot be told from the noise
	const maxValues = 7     // of one int; where the runs had more, a step is small enough for a parabola to fit
	add := func(maxLevels int, ints ...int) bool {
		t := &table{ints: ints, levels: make(map[string]int)}
		for _, x := range f.data.runs {
			key := t.key(f.space, x.at)
			if _, ok := t.levels[key]; !ok {
				t.levels[key], t.effects = len(t.effects), append(t.effects, 0)
			}
			t.levelOf = append(t.levelOf, t.levels[key])
		}
		if len(t.levels) > min(maxLevels, f.runs/minReplicates) {
			return false
		}
		f.tables = append(f.tables, t)
		return true
	}
	var coarse []int
	for _, i := range f.numbers {
		if p := f.params[i]; p.Int && !p.OnCurve() && add(maxValues, i) {
			coarse = append(coarse, i)
		}
	}
	if len(coarse) > 1 {
		add(f.runs, coarse...)
	}
}

// fitTables fits the tables to the residuals of the other effects, by backfitting under the same Huber loss.
func (f *fitter) fitTables() {
	const sweeps = 12 // enough for the variances to settle
	if f.addTables(); f.tables == nil {
		return
	}
	residuals, weights := f.runResiduals()
	scale := floats.Norm(floats.MulTo(make([]float64, f.runs), residuals, weights), 2) / math.Sqrt(floats.Sum(weights))
	for _, t := range f.tables {
		t.variance = scale * scale
	}
	for range sweeps {
		for _, t := range f.tables {
			clipped, freedom := f.clipRuns(residuals, weights, scale)
			for _, other := range f.tables {
				freedom -= other.freedom
			}
			squares := floats.Dot(weights, floats.MulTo(make([]float64, f.runs), clipped, clipped))
			scale = max(math.Sqrt(squares/max(freedom, 1)), epsilon*f.standardError)
			t.revise(residuals, clipped, weights, scale*scale)
		}
	}
}

// runResiduals returns each run's mean residual over its groups, and their total weight.
// The cases of a run share its luck, so they must not count as replicates.
func (f *fitter) runResiduals() (residuals, weights []float64) {
	fitted := make([]float64, f.data.rows)
	for k, e := range f.effects {
		for t, column := range f.columns[k] {
			floats.AddScaled(fitted, e.coefficients[t], column)
		}
	}
	residuals, weights = make([]float64, f.runs), make([]float64, f.runs)
	row := 0
	for _, group := range f.data.groups {
		for _, cost := range group.costs {
			residuals[f.runOf[row]] += group.weight*cost - math.Sqrt(group.weight)*fitted[row]
			weights[f.runOf[row]] += group.weight
			row++
		}
	}
	floats.Div(residuals, weights)
	return residuals, weights
}

// clipRuns centres the runs' residuals on the intercepts of their blocks, and returns them clipped at the
// Huber threshold, with the degrees of freedom that the intercepts leave.
func (f *fitter) clipRuns(residuals, weights []float64, scale float64) (clipped []float64, freedom float64) {
	for first := 0; first < f.runs; {
		end := first + 1
		for end < f.runs && f.data.runs[end].block == f.data.runs[first].block {
			end++
		}
		block, limit := residuals[first:end], outlierDeviations*scale/math.Sqrt(weights[first])
		floats.AddConst(-median(block), block)
		for _, x := range block {
			clipped = append(clipped, min(max(x, -limit), limit))
		}
		floats.AddConst(-floats.Sum(clipped[first:])/float64(len(block)), clipped[first:])
		first, freedom = end, freedom+float64(len(block)-1)
	}
	return clipped, freedom
}

// revise sets each effect to its posterior mean, given the variance of a run of weight 1, and takes the change
// from the residuals. It then estimates the variance of the effects again.
func (t *table) revise(residuals, clipped, weights []float64, noise float64) {
	sums, totals, before := make([]float64, len(t.effects)), make([]float64, len(t.effects)), slices.Clone(t.effects)
	for run, level := range t.levelOf {
		sums[level] += weights[run] * (clipped[run] + before[level])
		totals[level] += weights[run]
	}
	t.freedom = 0
	for level, total := range totals {
		trust := total * t.variance / (total*t.variance + noise)
		t.effects[level], t.freedom = trust*sums[level]/total, t.freedom+trust
	}
	for run, level := range t.levelOf {
		residuals[run] -= t.effects[level] - before[level]
	}
	t.variance = floats.Dot(t.effects, t.effects) / (t.freedom + epsilon)
}
