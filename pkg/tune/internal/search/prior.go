package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A prior says how large each coefficient of a model is likely to be.
//
// A coefficient's variance is the product of a factor for its kind, one for its parameters and one for
// their pair, all learnt from the data. So parameters that do nothing, pairs that do not act together,
// and kinds of term that the landscape lacks all fade away, and cost the rest little accuracy.
type prior struct {
	ofKind    [kinds]float64
	relevance []float64        // of each parameter; their mean is 1
	affinity  map[pair]float64 // 1 where it is missing
}

// How many coefficients' worth of evidence a factor has for staying as it is.
// A pair has at most three coefficients to learn from, so it needs more.
const inertia, pairInertia = 0.15, 1

// leastVariance keeps each kind's prior from closing, in units of a coefficient's sampling variance.
// Slopes need it most: at a centre that the same runs chose they look like nothing, and the search would stall.
var leastVariance = [kinds]float64{linear: 2.5, square: 0.5, cubic: 0.03, quartic: 0.01, drift: 0.03, cross: 0.1, bend: 0.03}

// newPrior returns the prior for n parameters that between them may explain some of the costs' spread.
func newPrior(n int, spread float64) prior {
	share := spread * spread / float64(n) / 4
	return prior{
		ofKind: [kinds]float64{
			linear: share, square: share, cubic: share / 10, quartic: share / 100, drift: share / 100,
			cross: share / float64(n), bend: share / 10,
		},
		relevance: slices.Repeat([]float64{1}, n),
		affinity:  make(map[pair]float64),
	}
}

func (p *prior) variance(t term) float64 {
	return p.ofKind[t.kind] * math.Sqrt(p.relevance[t.i]*p.relevance[t.j]) * p.affinityOf(t.pair())
}

func (p *prior) affinityOf(parameters pair) float64 {
	if affinity, ok := p.affinity[parameters]; ok {
		return affinity
	}
	return 1
}

// A tally sets how large some coefficients came out against how large their prior expected them.
type tally struct{ found, expected float64 }

func (t tally) plus(other tally, share float64) tally {
	return tally{t.found + share*other.found, t.expected + share*other.expected}
}

// revise scales each factor to fit its coefficients, by MacKay's evidence updates.
// For each of them, settled says how far the data, rather than the prior, fix it.
func (p *prior) revise(m *model, settled []float64) {
	// Each factor is tallied after the one before it has changed, or they would all make up the same shortfall.
	tallyOf := func(k int) tally {
		return tally{m.coefficients[k] * m.coefficients[k] / p.variance(m.terms[k]), settled[k]}
	}

	var byKind [kinds]tally
	for k, t := range m.terms {
		byKind[t.kind] = byKind[t.kind].plus(tallyOf(k), 1)
	}
	for k, t := range byKind {
		p.ofKind[k] = max(p.ofKind[k]*(t.found+inertia)/(t.expected+inertia), leastVariance[k]*m.doubt()*m.doubt())
	}

	byParameter := make([]tally, len(p.relevance))
	for k, t := range m.terms {
		byParameter[t.i] = byParameter[t.i].plus(tallyOf(k), 0.5)
		byParameter[t.j] = byParameter[t.j].plus(tallyOf(k), 0.5)
	}
	for i, t := range byParameter {
		p.relevance[i] = (p.relevance[i]*t.found + inertia) / (t.expected + inertia)
	}

	byPair := make(map[pair]tally)
	for k, t := range m.terms {
		if t.i != t.j {
			byPair[t.pair()] = byPair[t.pair()].plus(tallyOf(k), 1)
		}
	}
	for parameters, t := range byPair {
		p.affinity[parameters] = (p.affinityOf(parameters)*t.found + pairInertia) / (t.expected + pairInertia)
	}

	mean := floats.Sum(p.relevance) / float64(len(p.relevance))
	floats.Scale(1/mean, p.relevance)
	floats.Scale(mean, p.ofKind[:])
}
