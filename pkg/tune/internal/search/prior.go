package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A guess is where a valley's floor may be expected: the share inward of the way from the start to the
// middle of the range, give or take so many positions. Whoever chose the range knew something too.
type guess struct{ inward, spread float64 }

var guesses = []guess{{0, 0.05}, {0.5, 0.15}, {0.3, 0.3}}

// A prior is what the effects of one kind are like: a mixture of normal laws, from the negligible
// to the overwhelming, whose shares are learnt from all those effects together. So a parameter that
// the noise hides is taken to be like the others, and is neither frozen nor sent after a fluke.
type prior struct {
	sizes   mixture[float64]
	guesses mixture[guess]
	finest  float64 // the least noise that the sizes can do justice to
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
	var sizes []float64
	least := 0.7 * deviation / math.Sqrt(freedom)
	for size := 2 * deviation; size > least && len(sizes) < 32; size /= 2.5 {
		sizes = append(sizes, size)
	}
	p := &prior{sizes: newMixture(append(sizes, least)), guesses: newMixture([]guess{{}}), finest: deviation / 1000}
	if kind == valley {
		p.guesses = newMixture(guesses)
	} else {
		// Most pairs have nothing to do with each other, which the first sweep must assume.
		n := len(p.sizes.values) - 1
		p.sizes.values[n], p.sizes.shares[n] = least/10, 2
		floats.Scale(1/floats.Sum(p.sizes.shares), p.sizes.shares)
	}
	return p
}

// law returns the means and deviations of an effect's coefficients, given its size and a guess.
func (e *effect) law(size float64, g guess) (mean, deviation vector) {
	if e.kind != valley {
		return vector{}, vector{size, size / 3}
	}
	// This is the parabola size·(z - floor)².
	floor := e.home + g.inward*(e.middle-e.home)
	return vector{slope: -2 * size * floor, square: size}, vector{slope: 2 * size * g.spread / e.width, square: size / 3, lean: 0.3 * size}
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
	n, total := len(p.guesses.values), 0.0
	for k := range parts {
		parts[k].evidence = p.sizes.shares[k/n] * p.guesses.shares[k%n] * math.Exp(parts[k].evidence-top)
		total += parts[k].evidence
	}
	whole := posterior{evidence: top + math.Log(total)}
	for k, part := range parts {
		share := part.evidence / total
		p.sizes.tally[k/n] += share
		p.guesses.tally[k%n] += share
		whole.freedom += share * part.freedom
		for i, c := range part.mean {
			whole.mean[i] += share * c
		}
	}
	return whole
}

// learn revises the shares by the tally since it was last called.
func (m mixture[Value]) learn() {
	const inertia = 0.5 // in effects
	if total := floats.Sum(m.tally); total > 0 {
		for k, tally := range m.tally {
			m.shares[k], m.tally[k] = (tally+inertia/float64(len(m.tally)))/(total+inertia), 0
		}
	}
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
