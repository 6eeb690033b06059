package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A model is a polynomial that explains how costs differ within blocks, fitted by Bayesian regression.
type model struct {
	centre point
	scale  []float64 // the model's unit along each parameter
	terms  []term
	prior  prior

	coefficients []float64
	errors       []float64 // each coefficient's standard error
	noise        float64   // the deviation of what the model does not explain
	rawNoise     float64   // the same with wild runs counted in full, as a race would meet it
	runs         float64   // how many the fit is worth
	breadth      float64   // the widest deviation of a region that it can explain
}

// fit fits the model about the centre of a region. What a first fit leaves unexplained
// shows which further terms a second one needs, and how far it can trust each run.
func fit(data dataset, r region) *model {
	n := len(r.Centre)
	m := &model{centre: r.Centre, scale: make([]float64, n), terms: firstTerms(n), breadth: widest}
	for i := range n {
		m.scale[i] = r.deviation(i)
	}
	sys := m.system(data)
	costSpread := sys.spread()
	m.noise = costSpread
	if m.noise < 1e-12 { // every block is level
		m.noise, m.rawNoise, m.runs = 1, 1, sys.freedom
		m.coefficients, m.errors = make([]float64, len(m.terms)), slices.Repeat([]float64{1}, len(m.terms))
		return m
	}
	m.prior = newPrior(n, m.noise)
	m.learn(sys, 5)

	residuals := sys.residuals(m.coefficients)
	spread := m.noise * data.tameness(residuals)
	m.breadth = m.bearableBreadth(data, residuals, spread, costSpread)
	m.couple(data, residuals)
	m.learn(m.system(data.discounted(residuals, spread)), 4)
	late := residuals[len(residuals)/2:] // the early runs lie far off, where the model misses
	m.rawNoise = max(m.noise, floats.Norm(late, 2)/math.Sqrt(float64(len(late))))
	return m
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
// Where a valley's floor is flat, the curvature is that of its walls one deviation away, so that no step climbs them.
func (m *model) derivatives() (slope []float64, curvature *mat.SymDense) {
	slope, curvature = make([]float64, len(m.scale)), mat.NewSymDense(len(m.scale), nil)
	for k, t := range m.terms {
		switch c := m.coefficients[k] / m.scale[t.i]; t.kind {
		case linear:
			slope[t.i] = c
		case square:
			curvature.SetSym(t.i, t.i, c/m.scale[t.i])
		case quartic: // the squares come first
			curvature.SetSym(t.i, t.i, curvature.At(t.i, t.i)+max(c, 0)/m.scale[t.i])
		case cross:
			curvature.SetSym(t.i, t.j, c/m.scale[t.j]/2)
		}
	}
	return slope, curvature
}

// pointedness says how much sharper the valley's floor is than a parabola's: 0 if it is no sharper.
func (m *model) pointedness() float64 {
	var sums [kinds]float64
	for k, t := range m.terms {
		sums[t.kind] += m.coefficients[k]
	}
	return max(-sums[quartic], 0) / max(sums[square], float64(len(m.scale))*m.doubt())
}

// cost predicts the cost at x, less that at the centre.
func (m *model) cost(x point) float64 {
	z, sum := m.standardise(make([]float64, len(x)), x), 0.0
	for k, t := range m.terms {
		sum += m.coefficients[k] * t.at(z, 0)
	}
	return sum
}

// learn alternates between the coefficients and their priors.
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
			precision.SetSym(k, k, gram.At(k, k)*(1+1e-10)+m.noise*m.noise/m.prior.variance(t))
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
			settled[k] = max(1-m.errors[k]*m.errors[k]/m.prior.variance(t), 0)
		}
		left := sys.residuals(m.coefficients)
		floats.Mul(left, sys.roots)
		m.noise = max(math.Sqrt(floats.Dot(left, left)/max(sys.freedom-floats.Sum(settled), sys.freedom/10)), least)
		m.prior.revise(m, settled)
	}
}
