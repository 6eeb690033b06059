package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A bowl is the model made convex about its centre, so that it has one lowest point.
// At an offset d from the centre, it predicts the cost slope·d + dᵀ·curvature·d.
type bowl struct {
	centre    point
	slope     []float64
	curvature *mat.SymDense
	level     float64 // what a step of one deviation should cost

	damped *mat.SymDense // the curvature, raised where it is uncertain
	home   point         // where a parameter rests when nothing is known of it
	pull   float64
	reach  []float64 // how far each parameter may move
	walls  []fence
}

func (s *Search) convexify(m *model) *bowl {
	n := len(m.scale)
	b := &bowl{centre: m.centre, slope: make([]float64, n), reach: make([]float64, n), home: s.start}
	raw := mat.NewSymDense(n, nil)
	for k, t := range m.terms {
		switch c := m.coefficients[k] / m.scale[t.i]; t.kind {
		case linear:
			b.slope[t.i], b.reach[t.i] = c, K["reach"]*m.scale[t.i]
		case square:
			raw.SetSym(t.i, t.i, c/m.scale[t.i])
		case cross:
			raw.SetSym(t.i, t.j, c/m.scale[t.j]/2)
		}
	}
	shape := s.Region.shape()
	var unshape mat.Dense
	_ = unshape.Inverse(shape) // no eigenvalue of shape is zero
	round := sandwich(shape, raw)

	b.level = K["level"] * m.noise / math.Sqrt(float64(n)) * math.Pow(float64(40*n)/float64(min(max(s.seen, 10*n), window)), K["decay"])
	doubt := m.noise / math.Sqrt(m.runs)
	floor := max(K["floor"]*doubt, K["minfloor"]*b.level)
	b.curvature = sandwich(&unshape, mapEigenvalues(round, func(v float64) float64 { return max(v, 0) }))
	b.damped = sandwich(&unshape, mapEigenvalues(round, func(v float64) float64 { return math.Hypot(max(v, 0), floor) }))
	b.pull = K["pull"] * doubt

	for _, f := range s.Fences {
		normal := mat.NewVecDense(n, f.Normal)
		width := math.Sqrt(mat.Inner(normal, s.Region.covariance(), normal))
		b.walls = append(b.walls, fence{Normal: f.Normal, Limit: f.Limit - f.Margin*width})
	}
	return b
}

// lowest returns the best point within reach and within the walls, by coordinate descent.
// The parameters in fixed take the positions given there.
func (b *bowl) lowest(fixed map[int]float64) point {
	x := slices.Clone(b.centre)
	for i, position := range fixed {
		x[i] = position
	}
	// Each wall pushes back ever harder until the point is within it.
	pressure := make([]float64, len(b.walls))
	stiffness := mat.Trace(b.damped) / float64(len(x))
	for range 200 {
		for i := range x {
			if _, ok := fixed[i]; ok {
				continue
			}
			slope, curvature := b.slope[i]+2*b.pull*(x[i]-b.home[i]), b.damped.At(i, i)+b.pull
			for j := range x {
				slope += 2 * b.damped.At(i, j) * (x[j] - b.centre[j])
			}
			for w, wall := range b.walls {
				slope += max(pressure[w]+2*stiffness*wall.excess(x), 0) * wall.Normal[i]
				curvature += stiffness * wall.Normal[i] * wall.Normal[i]
			}
			x[i] = min(max(x[i]-slope/(2*curvature), b.centre[i]-b.reach[i], 0), b.centre[i]+b.reach[i], 1)
		}
		for w, wall := range b.walls {
			pressure[w] = max(pressure[w]+2*stiffness*wall.excess(x), 0)
		}
	}
	return x
}

// rise predicts how much more the point to costs than the point from.
func (b *bowl) rise(from, to point) float64 {
	cost := func(x point) float64 {
		d := mat.NewVecDense(len(x), floats.SubTo(make([]float64, len(x)), x, b.centre))
		return floats.Dot(b.slope, d.RawVector().Data) + mat.Inner(d, b.curvature, d)
	}
	return cost(to) - cost(from)
}
