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
	pull   []float64     // towards home
	reach  []float64     // how far each parameter may move
	walls  []fence
}

const (
	// In any direction, curvature counts as at least this many standard errors, or this share of the level.
	leastCurvature, leastLevel = 2.2, 0.08
	// sweeps is how often coordinate descent goes through the parameters.
	sweeps = 200
)

func (s *Search) convexify(m *model) *bowl {
	slope, raw := m.derivatives()
	b := &bowl{centre: m.centre, slope: slope, reach: m.scale, home: s.start, level: s.level(m)}

	// Where the region is round, the curvature is known equally well in every direction.
	shape := s.Region.shape()
	var unshape mat.Dense
	_ = unshape.Inverse(shape) // no eigenvalue of shape is zero
	round := sandwich(shape, raw)
	floor := max(leastCurvature*m.doubt(), leastLevel*b.level)
	b.curvature = sandwich(&unshape, mapEigenvalues(round, func(v float64) float64 { return max(v, 0) }))
	b.damped = sandwich(&unshape, mapEigenvalues(round, func(v float64) float64 { return math.Hypot(max(v, 0), floor) }))
	b.pull = b.pulls(m)

	for _, f := range s.Fences {
		normal := mat.NewVecDense(len(f.Normal), f.Normal)
		width := math.Sqrt(mat.Inner(normal, s.Region.covariance(), normal))
		b.walls = append(b.walls, fence{Normal: f.Normal, Limit: f.Limit - f.Margin*width})
	}
	return b
}

// level weighs a wide region, which sees through the noise, against a narrow one, in which the model
// is truer. As runs come in the noise matters less, and the level falls. It is lower in a pointed
// valley, whose walls are as steep near the floor as far from it.
func (s *Search) level(m *model) float64 {
	const halving = 0.005 // the pointedness that halves the level
	n := float64(len(s.space))
	runsEach := max(float64(len(s.samples))/n, 10)
	return m.noise / math.Sqrt(n) * math.Pow(40/runsEach, 0.65) / (1 + m.pointedness()/halving)
}

// sureness says how well the runs have shown that parameter i curves upwards, from 0 to 1.
func (b *bowl) sureness(i int) float64 {
	return b.curvature.At(i, i) / b.damped.At(i, i)
}

// pulls returns how strongly each parameter is drawn to its start. It is the prior that the best values
// lie about as far from the start as the well-known parameters have turned out to. So a solver that
// was nearly tuned is not led astray by a small budget, and one that was not is hardly held back.
func (b *bowl) pulls(m *model) []float64 {
	const leastTravel, leastPull = 0.05, 0.3
	travel, known := 0.0, 1e-9
	for i := range b.centre {
		sureness := b.sureness(i)
		travel, known = travel+sureness*math.Pow(b.centre[i]-b.home[i], 2), known+sureness
	}
	variance := travel/known + leastTravel*leastTravel
	pulls := make([]float64, len(b.centre))
	for i := range pulls {
		slopeError := m.doubt() / m.scale[i]
		pulls[i] = leastPull*m.doubt() + slopeError*slopeError/(2*b.damped.At(i, i)*variance)
	}
	return pulls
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
	for range sweeps {
		for i := range x {
			if _, ok := fixed[i]; ok {
				continue
			}
			slope, curvature := b.slope[i]+2*b.pull[i]*(x[i]-b.home[i]), b.damped.At(i, i)+b.pull[i]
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
