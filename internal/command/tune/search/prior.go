package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A guess is where a valley's floor may be expected: the share inward of the way from the start to the
// middle of the range, give or take so many positions. Whoever chose the range knew something too.
type guess struct{ inward, spread, odds float64 }

// One hand chose all the starts, so one of these holds for nearly all numbers: the start is tuned,
// or close, or no better than the middle, or wild. The last also holds for a few exceptions.
var guesses = []guess{{0, 0.04, 0.2}, {0.25, 0.08, 0.2}, {0.5, 0.13, 0.59}, {0.3, 0.25, 0.01}}

const exceptions = 0.05

// A prior is what the effects of one kind are like: a mixture of normal laws, from the negligible
// to the overwhelming, whose shares are learnt from all those effects together. So a parameter that
// the noise hides is taken to be like the others, and is neither frozen nor sent after a fluke.
type prior struct {
	sizes   mixture[float64] // tallied in effects
	guesses mixture[guess]   // tallied in log-likelihood
	finest  float64          // the least noise that the sizes can do justice to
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
	least, floors := 0.7*deviation/math.Sqrt(freedom), []guess{{odds: 1}}
	if kind == valley {
		// Most of a real solver's valleys are too gentle to be seen. Taken for steeper, they would follow the noise.
		least, floors = least/5, guesses
	}
	var sizes []float64
	for size := 2 * deviation; size > least && len(sizes) < 32; size /= 2.5 {
		sizes = append(sizes, size)
	}
	p := &prior{sizes: newMixture(append(sizes, least)), guesses: newMixture(floors), finest: deviation / 1000}
	if n := len(sizes); kind != valley {
		p.sizes.values[n] = least / 10
		// Most pairs have nothing to do with each other, which the first sweep must assume.
		if kind != level && kind != ownSlope {
			p.sizes.shares[n] = 2
			floats.Scale(1/floats.Sum(p.sizes.shares), p.sizes.shares)
		}
	}
	p.weighGuesses()
	return p
}

// law returns the means and deviations of an effect's coefficients, given its size and a guess.
func (e *effect) law(size float64, g guess) (mean, deviation vector) {
	if e.kind != valley {
		return vector{}, vector{size, 0.15 * size}
	}
	// This is the parabola size·(z - floor)².
	floor := e.home + g.inward*(e.middle-e.home)
	return vector{slope: -2 * size * floor, square: size}, vector{slope: 2 * size * g.spread / e.width, square: size / 3, lean: e.leeway * size}
}

// A posterior is what the data make of an effect.
type posterior struct {
	mean     vector
	freedom  float64 // how many of its coefficients the data, rather than the prior, decide
	evidence float64 // the logarithm of its odds against no effect at all
}

// posterior weighs data whose log-likelihood is projection·c - c·gram·c/2 for coefficients c.
func (p *prior) posterior(e *effect, gram matrix, projection vector) posterior {
	var room [128]posterior
	parts, top := room[:0], math.Inf(-1)
	for _, size := range p.sizes.values {
		for _, g := range p.guesses.values {
			mean, deviation := e.law(size, g)
			part := normalPosterior(mean, deviation, gram, projection)
			parts, top = append(parts, part), max(top, part.evidence)
		}
	}
	n := len(p.guesses.values)
	likelihoods := make([]float64, n) // of each guess
	for k := range parts {
		parts[k].evidence = p.sizes.shares[k/n] * math.Exp(parts[k].evidence-top)
		likelihoods[k%n] += parts[k].evidence
	}
	for g, likelihood := range likelihoods {
		p.guesses.tally[g] += math.Log((1-exceptions)*likelihood + exceptions*likelihoods[n-1] + tiny)
	}
	total := floats.Dot(likelihoods, p.guesses.shares)
	whole := posterior{evidence: top + math.Log(total)}
	for k, part := range parts {
		share := p.guesses.shares[k%n] * part.evidence / total
		p.sizes.tally[k/n] += share
		whole.freedom += share * part.freedom
		for i, c := range part.mean {
			whole.mean[i] += share * c
		}
	}
	return whole
}

// tiny keeps a likelihood from vanishing.
const tiny = 1e-300

// learn revises the shares by the tallies since it was last called.
func (p *prior) learn() {
	const inertia = 0.5 // in effects
	if total := floats.Sum(p.sizes.tally); total > 0 {
		for k, tally := range p.sizes.tally {
			p.sizes.shares[k], p.sizes.tally[k] = (tally+inertia/float64(len(p.sizes.tally)))/(total+inertia), 0
		}
	}
	p.weighGuesses()
}

// weighGuesses gives each guess the chance that it is the one that holds.
func (p *prior) weighGuesses() {
	m, top := p.guesses, floats.Max(p.guesses.tally)
	for k, g := range m.values {
		m.shares[k], m.tally[k] = g.odds*math.Exp(m.tally[k]-top)+tiny, 0
	}
	floats.Scale((1-exceptions)/floats.Sum(m.shares), m.shares)
	m.shares[len(m.shares)-1] += exceptions
}

// A vector has a number for each term of an effect, and zeros after them.
type vector [shapes]float64

// A matrix is symmetric. It is inverted by hand, as that is done millions of times in a study.
type matrix [shapes]vector

func (a vector) dot(b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (m *matrix) times(v vector) vector { return vector{m[0].dot(v), m[1].dot(v), m[2].dot(v)} }

func (a vector) cross(b vector) vector {
	return vector{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// normalPosterior is prior.posterior for independent normal coefficients. It works in units of their deviations.
func normalPosterior(mean, deviation vector, gram matrix, projection vector) posterior {
	expected := gram.times(mean)
	var precision matrix
	var surprise vector
	for i := range precision {
		for j := range precision {
			precision[i][j] = deviation[i] * gram[i][j] * deviation[j]
		}
		precision[i][i] = precision[i][i]*(1+1e-9) + 1 // rounding must not make it singular
		surprise[i] = deviation[i] * (projection[i] - expected[i])
	}
	adjugate := matrix{precision[1].cross(precision[2]), precision[2].cross(precision[0]), precision[0].cross(precision[1])}
	determinant := precision[0].dot(adjugate[0])
	step := adjugate.times(surprise)
	p := posterior{
		freedom:  shapes - (adjugate[0][0]+adjugate[1][1]+adjugate[2][2])/determinant,
		evidence: mean.dot(projection) - mean.dot(expected)/2 + (surprise.dot(step)/determinant-math.Log(determinant))/2,
	}
	for i := range p.mean {
		p.mean[i] = mean[i] + deviation[i]*step[i]/determinant
	}
	return p
}
