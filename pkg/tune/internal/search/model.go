package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A kind is the form of a term of the model.
type kind int

const (
	linear kind = iota
	square
	cubic // keeps a lopsided valley from dragging the answer to its gentle side
	cross
	kinds
)

// A term is one summand of the model, in the parameters i and j. Only a cross term has two.
type term struct {
	kind kind
	i, j int
}

func (t term) at(z []float64) float64 {
	switch t.kind {
	case linear:
		return z[t.i]
	case cubic:
		return z[t.i] * z[t.i] * z[t.i]
	}
	return z[t.i] * z[t.j]
}

// A model is a polynomial that explains how costs differ within blocks, fitted by Bayesian regression.
//
// A coefficient's prior variance is the product of a factor for its kind and one for its
// parameters, all learnt from the data. So parameters that do nothing, and kinds of term that the
// landscape lacks, fade away, and cost the rest little accuracy.
type model struct {
	centre point
	scale  []float64 // the model's unit along each parameter
	terms  []term    // the linear ones first, then the squares, each in the parameters' order

	kindVariance [kinds]float64
	relevance    []float64

	coefficients []float64
	errors       []float64 // each coefficient's standard error
	noise        float64   // the deviation of what the model does not explain
	runs         float64   // how many the fit is worth
}

// maxCrossed is the most parameters that get cross terms, whose number grows with its square.
const maxCrossed = 16

func fit(data dataset, r region) *model {
	n := len(r.Centre)
	m := &model{centre: r.Centre, scale: make([]float64, n), relevance: slices.Repeat([]float64{1}, n)}
	for i := range n {
		m.scale[i] = r.deviation(i)
	}
	for _, k := range []kind{linear, square, cubic} {
		for i := range n {
			m.terms = append(m.terms, term{k, i, i})
		}
	}
	weights := make([]float64, len(data.rows))
	for i, row := range data.rows {
		weights[i] = row.weight
	}
	if n <= maxCrossed {
		m.addCrossTerms(len(data.rows))
	}
	sys := m.system(data, weights)
	m.noise = math.Sqrt(floats.Dot(sys.costs, sys.costs) / sys.freedom)
	if m.noise < 1e-12 {
		m.noise, m.runs = 1, sys.freedom
		m.coefficients, m.errors = make([]float64, len(m.terms)), slices.Repeat([]float64{1}, len(m.terms))
		return m
	}
	share := m.noise * m.noise / float64(n) / 4
	m.kindVariance = [kinds]float64{share, share, share * K["cubic"], share / float64(n)}
	m.learn(sys, 5)

	// A second fit discounts the runs that the first cannot explain, as if the noise had Student's tails.
	for i, residual := range sys.residuals(m.coefficients) {
		surprise := residual * residual / (m.noise * m.noise)
		weights[i] *= (K["nu"] + 1) / (K["nu"] + surprise)
	}
	if n > maxCrossed {
		m.addCrossTerms(len(data.rows))
	}
	m.learn(m.system(data, weights), 4)
	return m
}

// addCrossTerms joins every two of the parameters that matter most, as many as the runs can bear.
func (m *model) addCrossTerms(runs int) {
	order := make([]int, len(m.scale))
	for i := range order {
		order[i] = i
	}
	if len(order) > maxCrossed {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.relevance[b], m.relevance[a]) })
		order = order[:min(maxCrossed, int(math.Sqrt(float64(runs)/2)))]
	}
	for a, i := range order {
		for _, j := range order[:a] {
			m.terms = append(m.terms, term{cross, i, j})
		}
	}
}

// standardise writes into z where x lies in the model's units.
func (m *model) standardise(z []float64, x point) []float64 {
	for i := range x {
		z[i] = (x[i] - m.centre[i]) / m.scale[i]
	}
	return z
}

// cost predicts the cost at x, less that at the centre.
func (m *model) cost(x point) float64 {
	z, sum := m.standardise(make([]float64, len(x)), x), 0.0
	for k, t := range m.terms {
		sum += m.coefficients[k] * t.at(z)
	}
	return sum
}

// A system is a weighted least-squares problem from which each block's own level has been removed.
type system struct {
	design  *mat.Dense
	costs   []float64
	roots   []float64 // of the weights, by which the rows are multiplied
	freedom float64
}

func (m *model) system(data dataset, weights []float64) system {
	rows, width := len(data.rows), len(m.terms)
	sys := system{design: mat.NewDense(rows, width, nil), costs: make([]float64, rows), roots: make([]float64, rows)}
	z, mean := make([]float64, len(m.scale)), make([]float64, width)
	for first, end := 0, 0; first < rows; first = end {
		clear(mean)
		total, squares, meanCost := 0.0, 0.0, 0.0
		for end = first; end < rows && data.rows[end].block == data.rows[first].block; end++ {
			m.standardise(z, data.rows[end].at)
			features := sys.design.RawRowView(end)
			for k, t := range m.terms {
				features[k] = t.at(z)
			}
			floats.AddScaled(mean, weights[end], features)
			meanCost += weights[end] * (data.rows[end].cost - data.rows[first].cost)
			total, squares = total+weights[end], squares+weights[end]*weights[end]
		}
		for i := first; i < end; i++ {
			sys.roots[i] = math.Sqrt(weights[i])
			features := sys.design.RawRowView(i)
			floats.AddScaled(features, -1/total, mean)
			floats.Scale(sys.roots[i], features)
			sys.costs[i] = sys.roots[i] * (data.rows[i].cost - data.rows[first].cost - meanCost/total)
		}
		sys.freedom += total - squares/total
	}
	return sys
}

// residuals returns what the coefficients leave unexplained in each row, without its weight.
func (sys system) residuals(coefficients []float64) []float64 {
	left := make([]float64, len(sys.costs))
	for i := range left {
		left[i] = (sys.costs[i] - floats.Dot(sys.design.RawRowView(i), coefficients)) / sys.roots[i]
	}
	return left
}

func (m *model) priorVariance(t term) float64 {
	return m.kindVariance[t.kind] * math.Sqrt(m.relevance[t.i]*m.relevance[t.j])
}

// learn alternates between the coefficients and their priors, by MacKay's evidence updates.
func (m *model) learn(sys system, rounds int) {
	width := len(m.terms)
	var gram mat.SymDense
	gram.SymOuterK(1, mat.DenseCopyOf(sys.design.T()))
	var projection mat.VecDense
	projection.MulVec(sys.design.T(), mat.NewVecDense(len(sys.costs), sys.costs))
	m.coefficients, m.errors, m.runs = make([]float64, width), slices.Repeat([]float64{m.noise}, width), sys.freedom
	least := max(1e-4, min(0.9, K["nfloor"]*(1-sys.freedom/float64(2*width)))) * math.Sqrt(floats.Dot(sys.costs, sys.costs)/sys.freedom)

	for range rounds {
		precision := mat.NewSymDense(width, nil)
		precision.CopySym(&gram)
		for k, t := range m.terms {
			precision.SetSym(k, k, gram.At(k, k)*(1+1e-10)+m.noise*m.noise/m.priorVariance(t))
		}
		var factor mat.Cholesky
		var inverse mat.TriDense
		if !factor.Factorize(precision) {
			return
		}
		// Both report only that the matrix is ill-conditioned, which the priors make harmless.
		_ = factor.SolveVecTo(mat.NewVecDense(width, m.coefficients), &projection)
		_ = inverse.InverseTri(factor.RawU())

		settled := make([]float64, width) // how far the data, rather than the prior, fix each coefficient
		for k, t := range m.terms {
			row := inverse.RawTriangular().Data[k*width+k : (k+1)*width]
			m.errors[k] = m.noise * floats.Norm(row, 2)
			settled[k] = max(1-m.errors[k]*m.errors[k]/m.priorVariance(t), 0)
		}
		left := sys.residuals(m.coefficients)
		floats.Mul(left, sys.roots)
		m.noise = max(math.Sqrt(floats.Dot(left, left)/max(sys.freedom-floats.Sum(settled), sys.freedom/10)), least)
		m.revisePriors(settled)
	}
}

func (m *model) revisePriors(settled []float64) {
	var found, expected [kinds]float64
	for k, t := range m.terms {
		found[t.kind] += m.coefficients[k] * m.coefficients[k] / m.priorVariance(t)
		expected[t.kind] += settled[k]
	}
	for k := range m.kindVariance {
		m.kindVariance[k] *= (found[k] + 0.1) / (expected[k] + 0.1)
	}
	for k, least := range [kinds]float64{K["linfloor"], K["sqfloor"], K["cubfloor"], K["crossfloor"]} {
		m.kindVariance[k] = max(m.kindVariance[k], least*m.noise*m.noise/m.runs)
	}

	n := len(m.relevance)
	foundFor, expectedFor := make([]float64, n), make([]float64, n)
	for k, t := range m.terms {
		for _, i := range []int{t.i, t.j} {
			foundFor[i] += m.coefficients[k] * m.coefficients[k] / m.priorVariance(t) / 2
			expectedFor[i] += settled[k] / 2
		}
	}
	for i, r := range m.relevance {
		m.relevance[i] = (r*foundFor[i] + K["hyper"]) / (expectedFor[i] + K["hyper"])
	}
	mean := floats.Sum(m.relevance) / float64(n)
	floats.Scale(1/mean, m.relevance)
	floats.Scale(mean, m.kindVariance[:])
}
