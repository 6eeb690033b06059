package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A hypothesis is a normal prior on where a number's optimum lies. Its mean is the share towardsMiddle of the way
// from the start to the middle of the range, and its deviation is spread, in positions. odds is its prior probability.
type hypothesis struct{ towardsMiddle, spread, odds float64 }

// The same person chose all the start values and ranges, so one hypothesis is taken to hold for nearly all numbers.
var hypotheses = []hypothesis{
	{towardsMiddle: 0, spread: 0.04, odds: 0.1},     // the start is already tuned
	{towardsMiddle: 0.25, spread: 0.08, odds: 0.15}, // the start is close
	{towardsMiddle: 0.5, spread: 0.13, odds: 0.15},  // the start is no better than the middle
	{towardsMiddle: 0.25, spread: 0.18, odds: 0.2},  // the start is far off, and the middle further
	{towardsMiddle: 0.2, spread: 0.27, odds: 0.4},   // the optimum may be anywhere, even beyond a bound
}

// exceptionRate is the share of numbers that follow the last hypothesis, whichever holds for the rest.
const exceptionRate = 0.05

// A prior is the distribution of the effects of one kind: a scale mixture of normals, from negligible to dominant.
// The shares are estimated from all those effects together (empirical Bayes, by expectation-maximisation). So an
// effect that the noise hides is shrunk towards what is typical, and is neither ignored nor fitted to the noise.
type prior struct {
	sizes      mixture[float64]    // tallied in effects
	hypotheses mixture[hypothesis] // tallied in log-likelihood
	minScale   float64             // the least noise for which the grid of sizes is fine enough
}

// A mixture is some values with their shares, and a tally from which to revise those.
type mixture[Value any] struct {
	values        []Value
	shares, tally []float64
}

func newMixture[Value any](values []Value) mixture[Value] {
	return mixture[Value]{values, slices.Repeat([]float64{1 / float64(len(values))}, len(values)), make([]float64, len(values))}
}

// newPrior returns a prior for costs with some deviation and degrees of freedom.
func newPrior(kind kind, deviation, freedom float64) *prior {
	const (
		// The sizes form a geometric grid from largest, in deviations of a cost, down to smallest, in standard errors.
		largest, smallest, gridRatio = 2, 0.7, 2.5
		maxSizes                     = 32 // bounds the time of a fit
		// Most main effects of a real solver are below the standard error, so their grid goes this many times
		// lower. If they were taken to be larger, they would be fitted to the noise.
		mainEffectDivisor = 5
		// The last size of other kinds is this many times lower, and stands for no effect (a spike at zero).
		spikeDivisor = 10
		// Most pairs do not interact, so their spike starts with twice the share of all sizes together.
		spikeShare   = 2
		dynamicRange = 1000 // how far the noise may fall below its first estimate
	)
	minSize, candidates := smallest*deviation/math.Sqrt(freedom), []hypothesis{{odds: 1}}
	if kind == mainEffect {
		minSize, candidates = minSize/mainEffectDivisor, hypotheses
	}
	var sizes []float64
	for size := largest * deviation; size > minSize && len(sizes) < maxSizes; size /= gridRatio {
		sizes = append(sizes, size)
	}
	p := &prior{sizes: newMixture(append(sizes, minSize)), hypotheses: newMixture(candidates), minScale: deviation / dynamicRange}
	if n := len(sizes); kind != mainEffect {
		p.sizes.values[n] = minSize / spikeDivisor
		if kind != optionEffect && kind != numberOption {
			p.sizes.shares[n] = spikeShare
			floats.Scale(1/floats.Sum(p.sizes.shares), p.sizes.shares)
		}
	}
	p.weighHypotheses()
	return p
}

// distribution returns the prior means and deviations of an effect's coefficients, given its size and a hypothesis.
func (e *effect) distribution(size float64, h hypothesis) (mean, deviation vector) {
	const (
		optionCurvature = 0.15 // an option changes a number's curvature far less than its slope
		curvatureMargin = 2    // a main effect's curvature is this many deviations above 0, so it is nearly always convex
	)
	if e.kind != mainEffect {
		return vector{}, vector{size, optionCurvature * size}
	}
	// This is the parabola size·(z - optimum)².
	optimum := e.initial + h.towardsMiddle*(e.middle-e.initial)
	return vector{slope: -2 * size * optimum, square: size}, vector{slope: 2 * size * h.spread / e.width, square: size / curvatureMargin, asymmetry: e.asymmetryPrior * size}
}

// A posterior summarises the distribution of an effect's coefficients, given the data.
type posterior struct {
	mean     vector
	freedom  float64 // how many of its coefficients the data, rather than the prior, decide
	evidence float64 // its log Bayes factor against no effect
}

// posterior returns an effect's posterior, given data whose log-likelihood is projection·c - c·gram·c/2
// for coefficients c. It also adds to the tallies, which is the expectation step.
func (p *prior) posterior(e *effect, gram matrix, projection vector) posterior {
	var buffer [128]posterior
	parts, top := buffer[:0], math.Inf(-1)
	for _, size := range p.sizes.values {
		for _, h := range p.hypotheses.values {
			mean, deviation := e.distribution(size, h)
			part := normalPosterior(mean, deviation, gram, projection)
			parts, top = append(parts, part), max(top, part.evidence)
		}
	}
	n := len(p.hypotheses.values)
	likelihoods := make([]float64, n) // of each hypothesis
	for k := range parts {
		parts[k].evidence = p.sizes.shares[k/n] * math.Exp(parts[k].evidence-top)
		likelihoods[k%n] += parts[k].evidence
	}
	for h, likelihood := range likelihoods {
		p.hypotheses.tally[h] += math.Log((1-exceptionRate)*likelihood + exceptionRate*likelihoods[n-1] + tiny)
	}
	total := floats.Dot(likelihoods, p.hypotheses.shares)
	whole := posterior{evidence: top + math.Log(total)}
	for k, part := range parts {
		share := p.hypotheses.shares[k%n] * part.evidence / total
		p.sizes.tally[k/n] += share
		whole.freedom += share * part.freedom
		for i, c := range part.mean {
			whole.mean[i] += share * c
		}
	}
	return whole
}

// tiny keeps a likelihood above zero, so that its logarithm is finite.
const tiny = 1e-300

// learn re-estimates the shares from the tallies since it was last called, which is the maximisation step.
func (p *prior) learn() {
	const pseudoCount = 0.5 // spread evenly over the sizes, so that no share reaches zero
	if total := floats.Sum(p.sizes.tally); total > 0 {
		for k, tally := range p.sizes.tally {
			p.sizes.shares[k], p.sizes.tally[k] = (tally+pseudoCount/float64(len(p.sizes.tally)))/(total+pseudoCount), 0
		}
	}
	p.weighHypotheses()
}

// weighHypotheses gives each hypothesis the posterior probability that it is the one that holds.
func (p *prior) weighHypotheses() {
	m, top := p.hypotheses, floats.Max(p.hypotheses.tally)
	for k, h := range m.values {
		m.shares[k], m.tally[k] = h.odds*math.Exp(m.tally[k]-top)+tiny, 0
	}
	floats.Scale((1-exceptionRate)/floats.Sum(m.shares), m.shares)
	m.shares[len(m.shares)-1] += exceptionRate
}

// A vector has a number for each term of an effect, and zeros after them.
type vector [shapes]float64

// A matrix is symmetric. It is inverted by hand, as that is done millions of times in a study.
type matrix [shapes]vector

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (m *matrix) times(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

func (a vector) crossProduct(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// normalPosterior is prior.posterior for independent normal coefficients. It works in units of their deviations.
func normalPosterior(mean, deviation vector, gram matrix, projection vector) posterior {
	const jitter = 1e-9 // keeps rounding from making the precision singular
	expected := gram.times(mean)
	var precision matrix
	var gradient vector
	for i := range precision {
		for j := range precision {
			precision[i][j] = deviation[i] * gram[i][j] * deviation[j]
		}
		precision[i][i] = precision[i][i]*(1+jitter) + 1
		gradient[i] = deviation[i] * (projection[i] - expected[i])
	}
	adjugate := matrix{precision[1].crossProduct(precision[2]), precision[2].crossProduct(precision[0]), precision[0].crossProduct(precision[1])}
	determinant := precision[0].dot(adjugate[0])
	step := adjugate.times(gradient)
	p := posterior{
		freedom:  shapes - (adjugate[0][0]+adjugate[1][1]+adjugate[2][2])/determinant,
		evidence: mean.dot(projection) - mean.dot(expected)/2 + (gradient.dot(step)/determinant-math.Log(determinant))/2,
	}
	for i := range p.mean {
		p.mean[i] = mean[i] + deviation[i]*step[i]/determinant
	}
	return p
}
