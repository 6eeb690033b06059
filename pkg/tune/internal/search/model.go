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

const (
	// maxCrossed is the most parameters that get cross terms, whose number grows with its square.
	maxCrossed = 16
	// tailFreedom is the degrees of freedom of the noise: the fewer, the less a wild run counts.
	tailFreedom = 5
	// inertia is how many coefficients' worth of evidence a prior has for staying as it is.
	inertia = 0.15
)

// leastVariance keeps each kind's prior from closing, in units of a coefficient's sampling variance.
// Slopes need it most: at a centre that the same runs chose they look like nothing, and the search would stall.
var leastVariance = [kinds]float64{linear: 2.5, square: 0.5, cubic: 0.03, cross: 0.1}

// fit fits the model about the centre of a region.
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
	m.noise = sys.spread()
	if m.noise < 1e-12 { // every block is level
		m.noise, m.runs = 1, sys.freedom
		m.coefficients, m.errors = make([]float64, len(m.terms)), slices.Repeat([]float64{1}, len(m.terms))
		return m
	}
	share := m.noise * m.noise / float64(n) / 4
	m.kindVariance = [kinds]float64{share, share, share / 10, share / float64(n)}
	m.learn(sys, 5)

	// A second fit discounts the runs that the first cannot explain, as if the noise had Student's tails.
	for i, residual := range sys.residuals(m.coefficients) {
		surprise := residual * residual / (m.noise * m.noise)
		weights[i] *= (tailFreedom + 1) / (tailFreedom + surprise)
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

// doubt is the standard error of a coefficient that nothing else is confused with.
func (m *model) doubt() float64 {
	return m.noise / math.Sqrt(m.runs)
}

// derivatives returns the model at its centre as slope·d + dᵀ·curvature·d, for an offset d in positions.
func (m *model) derivatives() (slope []float64, curvature *mat.SymDense) {
	slope, curvature = make([]float64, len(m.scale)), mat.NewSymDense(len(m.scale), nil)
	for k, t := range m.terms {
		switch c := m.coefficients[k] / m.scale[t.i]; t.kind {
		case linear:
			slope[t.i] = c
		case square:
			curvature.SetSym(t.i, t.i, c/m.scale[t.i])
		case cross:
			curvature.SetSym(t.i, t.j, c/m.scale[t.j]/2)
		}
	}
	return slope, curvature
}

// cost predicts the cost at x, less that at the centre.
func (m *model) cost(x point) float64 {
	z, sum := m.standardise(make([]float64, len(x)), x), 0.0
	for k, t := range m.terms {
		sum += m.coefficients[k] * t.at(z)
	}
	return sum
}

func (m *model) priorVariance(t term) float64 {
	return m.kindVariance[t.kind] * math.Sqrt(m.relevance[t.i]*m.relevance[t.j])
}

// learn alternates between the coefficients and their priors, by MacKay's evidence updates.
func (m *model) learn(sys system, rounds int) {
	width := len(m.terms)
	gram := sys.gram()
	var projection mat.VecDense
	projection.MulVec(sys.design.T(), mat.NewVecDense(len(sys.costs), sys.costs))
	m.coefficients, m.errors, m.runs = make([]float64, width), slices.Repeat([]float64{m.noise}, width), sys.freedom
	// With few runs for its terms a model can explain anything, so its word on the noise is not taken.
	least := max(1e-4, 0.5*(1-sys.freedom/float64(2*width))) * sys.spread()

	for range rounds {
		precision := mat.NewSymDense(width, nil)
		precision.CopySym(gram)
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

// revisePriors scales each factor by how large its coefficients came out against how large it expected them.
func (m *model) revisePriors(settled []float64) {
	var found, expected [kinds]float64
	for k, t := range m.terms {
		found[t.kind] += m.coefficients[k] * m.coefficients[k] / m.priorVariance(t)
		expected[t.kind] += settled[k]
	}
	for k := range m.kindVariance {
		m.kindVariance[k] *= (found[k] + inertia) / (expected[k] + inertia)
	}
	for k, least := range leastVariance {
		m.kindVariance[k] = max(m.kindVariance[k], least*m.doubt()*m.doubt())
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
		m.relevance[i] = (r*foundFor[i] + inertia) / (expectedFor[i] + inertia)
	}
	mean := floats.Sum(m.relevance) / float64(n)
	floats.Scale(1/mean, m.relevance)
	floats.Scale(mean, m.kindVariance[:])
}
