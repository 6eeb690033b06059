package search

import (
	"cmp"
	"maps"
	"slices"
)

// leastCoupling is the evidence, in squared standard errors, that earns a pair of parameters terms of its own.
const leastCoupling = 6

// couple gives a cross and two bends to the pairs that show the most sign of acting together, at most
// one pair for each parameter. Such terms for every pair would outnumber the runs.
func (m *model) couple(data dataset, residuals []float64) {
	evidence := m.unexplained(data, residuals)
	for k, t := range m.terms {
		if t.kind == cross {
			score := m.coefficients[k] / m.errors[k]
			evidence[t.pair()] += score * score
		}
	}
	pairs := slices.SortedFunc(maps.Keys(evidence), func(a, b pair) int {
		return cmp.Or(cmp.Compare(evidence[b], evidence[a]), a.i-b.i, a.j-b.j)
	})
	for _, p := range pairs[:min(len(pairs), len(m.scale))] {
		if evidence[p] < leastCoupling {
			break
		}
		if t := (term{cross, p.i, p.j}); !slices.Contains(m.terms, t) {
			m.terms = append(m.terms, t)
		}
		m.terms = append(m.terms, term{bend, p.i, p.j}, term{bend, p.j, p.i})
	}
}

// unexplained returns, for each pair, how strongly the residuals follow its cross and its bends.
func (m *model) unexplained(data dataset, residuals []float64) map[pair]float64 {
	// chance is what a bend must show before it counts, since a valley that curves is rarer than one askew.
	const chance = 2
	columns := make([][]float64, len(m.scale))
	z := make([]float64, len(m.scale))
	for _, row := range data.rows {
		for i, x := range m.standardise(z, row.at) {
			columns[i] = append(columns[i], x)
		}
	}
	evidence := make(map[pair]float64)
	for i := range columns {
		for j := range i {
			var askew, bentOne, bentOther likeness
			for r, row := range data.rows {
				x, y, surprise := columns[i][r], columns[j][r], residuals[r]/m.noise
				askew = askew.add(row.weight*x*y, surprise)
				// A square averages 1 in the region, and that part of a bend is a slope, which the model has.
				bentOne = bentOne.add(row.weight*(x*x-1)*y, surprise)
				bentOther = bentOther.add(row.weight*(y*y-1)*x, surprise)
			}
			evidence[pair{i, j}] = askew.score() + max(bentOne.score()-chance, 0) + max(bentOther.score()-chance, 0)
		}
	}
	return evidence
}

// A likeness sums up how a feature goes with residuals whose deviation is 1.
type likeness struct{ product, norm float64 }

func (l likeness) add(feature, residual float64) likeness {
	return likeness{l.product + feature*residual, l.norm + feature*feature}
}

// score averages 1 if the two have nothing to do with each other.
func (l likeness) score() float64 {
	return l.product * l.product / max(l.norm, 1e-12)
}
