package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

const (
	// These are deviations along a parameter whose whole range is 1.
	firstDeviation, widest, byBound = 0.15, 0.3, 0.12
	// maxChange is the most by which one update scales the variance in any direction.
	maxChange = 1.6
	// stretch is how much of a step is added to the covariance.
	stretch = 0.9
)

// A region is where the search looks: a distribution with a centre and a covariance.
type region struct {
	Centre     point     `json:"centre"`
	Covariance []float64 `json:"covariance"` // by rows
}

func newRegion(centre point, deviation float64) region {
	n := len(centre)
	r := region{slices.Clone(centre), make([]float64, n*n)}
	for i := range n {
		r.Covariance[i*n+i] = deviation * deviation
	}
	return r
}

func (r region) covariance() *mat.SymDense {
	return mat.NewSymDense(len(r.Centre), r.Covariance)
}

func (r region) deviation(i int) float64 {
	return math.Sqrt(r.Covariance[i*len(r.Centre)+i])
}

// shape returns the matrix that turns independent unit draws into offsets from the centre.
func (r region) shape() *mat.Dense {
	return mat.DenseCopyOf(mapEigenvalues(r.covariance(), func(v float64) float64 { return math.Sqrt(max(v, 1e-12)) }))
}

// drawOffset draws an offset from the centre. Its draws follow the arcsine law, whose weight lies
// at its two ends: they show the slope best, and no tail reaches where the model is least true.
func drawOffset(shape *mat.Dense, random *rand.Rand) []float64 {
	n, _ := shape.Dims()
	draws := mat.NewVecDense(n, nil)
	for i := range n {
		draws.SetVec(i, math.Sqrt2*math.Cos(math.Pi*random.Float64()))
	}
	var offset mat.VecDense
	offset.MulVec(shape, draws)
	return offset.RawVector().Data
}

// trim shortens an offset wherever it or its mirror image would pass a bound, since a pair with one
// end cut short mistakes the valley's walls for a slope. A parameter that is close to its bound is
// left alone: it has to be tried away from it. So is one that has shown no walls, even at the widest.
func (r region) trim(offset []float64) {
	for i, x := range r.Centre {
		if room := min(x, 1-x); room > r.deviation(i)/2 && r.deviation(i) < 0.95*widest {
			offset[i] = min(max(offset[i], -room), room)
		}
	}
}

// keepWide widens the region until each parameter deviates by at least so much.
func (r region) keepWide(least []float64) {
	for i, deviation := range least {
		variance := &r.Covariance[i*len(least)+i]
		*variance = max(*variance, deviation*deviation)
	}
}

// remoteness returns a measure of how far a point lies from the centre, which averages 1 within the region.
// It all but ignores directions in which the region is at its widest, since the score is flat along them.
func (r region) remoteness() func(point) float64 {
	total := 0.0
	metric := mapEigenvalues(r.covariance(), func(v float64) float64 {
		v = max(v, 1e-12)
		share := max(1-v/(widest*widest), 0.1)
		total += share
		return share / v
	})
	offset := mat.NewVecDense(len(r.Centre), nil)
	return func(x point) float64 {
		for i := range x {
			offset.SetVec(i, x[i]-r.Centre[i])
		}
		return mat.Inner(offset, metric, offset) / total
	}
}

// reshape returns the region about the next centre. It tends to the shape in which
// every direction costs the same, a little against the noise. In no direction does it deviate by more than breadth.
func (s *Search) reshape(b *bowl, centre point, breadth float64) region {
	n := len(centre)
	precision := mat.NewSymDense(n, nil)
	precision.ScaleSym(1/b.level, b.curvature)
	for i := range n {
		precision.SetSym(i, i, precision.At(i, i)+s.restraint(b, i, centre[i]))
	}
	shape := s.Region.shape()
	change := mapEigenvalues(sandwich(shape, precision), func(v float64) float64 {
		return min(max(1/v, 1/maxChange), maxChange)
	})
	covariance := sandwich(shape, change)

	// A region that is on the move stays long in the direction of travel.
	step := mat.NewVecDense(n, nil)
	step.SubVec(mat.NewVecDense(n, centre), mat.NewVecDense(n, s.Region.Centre))
	covariance.SymRankOne(covariance, stretch, step)
	covariance = mapEigenvalues(covariance, func(v float64) float64 { return min(v, breadth*breadth) })

	next := region{centre, mat.DenseCopyOf(covariance).RawMatrix().Data}
	next.keepWide(s.narrowest())
	return next
}

// restraint returns the precision that parameter i gets beyond its curvature's, at position x.
func (s *Search) restraint(b *bowl, i int, x float64) float64 {
	// A wide region that a bound cuts in half can miss an optimum just inside it, and stay on the bound for good.
	// So it narrows there, as far as the parameter is known to matter.
	room := min(x, 1-x)
	restraint := max(1/(widest*widest), b.sureness(i)/math.Pow(max(room, byBound), 2))
	if room <= 0 { // against a bound the slope stays, and costs as curvature does
		restraint += 0.1 * math.Abs(b.slope[i]) / s.Region.deviation(i) / b.level
	}
	return restraint
}

// mapEigenvalues returns the matrix with a's eigenvectors and f of its eigenvalues.
func mapEigenvalues(a mat.Symmetric, f func(float64) float64) *mat.SymDense {
	n := a.SymmetricDim()
	result := mat.NewSymDense(n, nil)
	var eigen mat.EigenSym
	if !eigen.Factorize(a, true) {
		for i := range n {
			result.SetSym(i, i, f(a.At(i, i)))
		}
		return result
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, v := range eigen.Values(nil) {
		result.SymRankOne(result, f(v), vectors.ColView(i))
	}
	return result
}

// sandwich returns outer·inner·outerᵀ.
func sandwich(outer mat.Matrix, inner mat.Symmetric) *mat.SymDense {
	var product mat.Dense
	product.Product(outer, inner, outer.T())
	return mat.NewSymDense(inner.SymmetricDim(), product.RawMatrix().Data)
}
