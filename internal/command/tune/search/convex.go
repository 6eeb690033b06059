package search

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// convexOnBothSides limits a main effect's asymmetry to its curvature. With more, one side of the
// parabola would bend down, and a distant value, such as the start, could seem as good as the optimum.
// The slope takes up the excess, since runs hardly tell the two apart.
func convexOnBothSides(c vector, gram matrix) vector {
	limit := max(c[square], 0)
	if excess := c[asymmetry] - min(max(c[asymmetry], -limit), limit); excess != 0 {
		c[asymmetry] -= excess
		c[slope] += excess * gram[slope][asymmetry] / gram[slope][slope]
	}
	return c
}

// removeSaddles shrinks the interactions of numbers until the model is convex in all of them together.
// Noise could otherwise make a saddle of a few flat parabolas, and the trust region would slide down it.
//
// Scaled to a diagonal of ones, the model's Hessian is the identity plus a matrix of the interactions. That matrix
// gets no entry beyond a limit, and no eigenvalue below minus that limit. So every direction keeps a share of
// the curvature that the main effects give it.
func (m *surrogate) removeSaddles() {
	const maxLimit = 0.85 // at 1, a valley could be flat
	// In a larger space each number has fewer runs, so more of what seems a valley is noise.
	limit := min(maxLimit, fewNumbers/float64(len(m.numbers)))
	var pairs []*effect
	scaled, rows := mat.NewSymDense(maxInteracting, nil), make(map[int]int)
	row := func(i int) int {
		if _, ok := rows[i]; !ok {
			rows[i] = len(rows)
		}
		return rows[i]
	}
	for _, e := range m.effects {
		if e.kind != numberPair {
			continue
		}
		i, j := m.numberOf(e.terms[0][0]), m.numberOf(e.terms[0][1])
		unit := 2 * math.Sqrt(max(m.curvature(i), 0)*max(m.curvature(j), 0))
		e.coefficients[0] = min(max(e.coefficients[0], -limit*unit), limit*unit)
		if entry := e.coefficients[0] / unit; !math.IsNaN(entry) {
			scaled.SetSym(row(i), row(j), entry)
			pairs = append(pairs, e)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, false) {
		return
	}
	least := eigen.Values(nil)[0]
	for _, e := range pairs {
		e.coefficients[0] *= limit / max(-least, limit)
	}
}
