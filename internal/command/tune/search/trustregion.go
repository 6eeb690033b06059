package search

import (
	"math"
	"slices"
)

// A width is the standard deviation of the draws along a number whose whole range is 1.
const (
	firstWidth     = 0.15         // draws cover about 40% of the range
	maxWidth       = 0.22         // about 60%; a parabola seldom fits more
	exploringWidth = 2 * maxWidth // the whole range, while there is nothing to fit
	minWidth       = 0.002        // keeps a search without noise from shrinking to a point
)

// widthLimit returns how wide the trust region may grow. Where many numbers are off at once, a real solver
// is worse than the sum of their effects, and the model's minimum is no longer the solver's.
func (s *space) widthLimit() float64 {
	const radius = 1.4 // the typical Euclidean distance of a draw from the centre; it binds above 40 numbers
	return min(maxWidth, radius/math.Sqrt(float64(len(s.numbers))))
}

func (s *space) firstRegion(centre point) trustRegion {
	return s.newRegion(centre, min(firstWidth, s.widthLimit()))
}

const (
	// maxResize is the most by which one update scales a width.
	maxResize = 1.3
	// span is how many widths a draw can lie from the centre.
	span = math.Sqrt2
)

// epsilon is far below any difference that matters. It keeps divisors above zero, and makes bounds strict.
const epsilon = 1e-9

// A trustRegion is the box from which settings are drawn, and in which the surrogate model is taken to hold.
// Each option has a centre of its own, since an option that is tried only with another's numbers may never win.
type trustRegion struct {
	Base   point     `json:"base"`             // the best options, and the numbers before any option's shifts
	Shifts [][]shift `json:"shifts,omitempty"` // what each option adds to the base
	Odds   []float64 `json:"odds,omitempty"`   // of each option being drawn, against the others of its choice
	Widths []float64 `json:"widths"`
	Turn   int       `json:"turn,omitempty"` // the next option to be compared with the best
}

// A shift is how much further along a number an option's own best value lies.
type shift struct {
	Number int     `json:"number"`
	By     float64 `json:"by"`
}

// separates reports whether some option lies more than a width from the others along number i.
func (r *trustRegion) separates(i int) bool {
	return slices.ContainsFunc(r.Shifts, func(shifts []shift) bool {
		return slices.ContainsFunc(shifts, func(s shift) bool { return s.Number == i && math.Abs(s.By) > r.Widths[i] })
	})
}

func (s *space) newRegion(centre point, width float64) trustRegion {
	r := trustRegion{Base: slices.Clone(centre), Widths: make([]float64, len(centre))}
	if n := len(s.options); n > 0 {
		r.Shifts, r.Odds = make([][]shift, n), slices.Repeat([]float64{1}, n)
	}
	for _, i := range s.numbers {
		r.Widths[i] = max(width, s.minWidthAt(i, centre[i]))
	}
	return r
}

// minWidthAt returns how narrow the trust region may be along number i at x.
func (s *space) minWidthAt(i int, x float64) float64 {
	const integerWidth = 0.7 // in steps of 1: about 1/span, so that draws still reach the neighbouring integers
	p := s.params[i]
	if !p.Int {
		return minWidth
	}
	value := min(p.At(x), p.Max-1)
	if s.roundsToLattice() { // both neighbours must be in reach, and on a log scale the lower one is further
		value = max(p.At(x)-1, p.Min)
	}
	return max(minWidth, integerWidth*(p.Position(value+1)-p.Position(value)))
}

// unbounded is centre before the numbers are clamped to their ranges.
func (s *Search) unbounded(picks point) point {
	x := slices.Clone(picks)
	for _, i := range s.numbers {
		x[i] = s.Region.Base[i]
	}
	active := s.active(x)
	for k, o := range s.options {
		if o.in(x) && active[o.choice] {
			for _, shift := range s.Region.Shifts[k] {
				x[shift.Number] += shift.By
			}
		}
	}
	return x
}

// centre returns the centre of the trust region for the options that picks takes.
func (s *Search) centre(picks point) point {
	x := s.unbounded(picks)
	for _, i := range s.numbers {
		x[i] = min(max(x[i], 0), 1)
	}
	return x
}

// distance returns a weighted mean of the squared offsets of x from its centre, in widths. It is about 1 within
// the trust region. Numbers along which the region is at its widest get little weight, since they matter little.
func (s *Search) distance(x point, active []bool) float64 {
	const minWeight = 0.1 // so that no number is ignored
	centre, limit, sum, total := s.centre(x), s.widthLimit(), 0.0, epsilon
	for _, i := range s.numbers {
		if width := s.Region.Widths[i]; active[i] {
			share, z := max(1-width*width/(limit*limit), minWeight), (x[i]-centre[i])/width
			sum, total = sum+share*z*z, total+share
		}
	}
	return sum / total
}

// resize sets each width so that a step of that length costs a few standard errors: enough for the
// curvature to show through the noise, and no more, since the model is most accurate nearby.
// All the steps together cost at most a few residual deviations, or the model's bias would outweigh the noise.
func (s *Search) resize(m *surrogate) {
	const (
		stepCost = 3 // in standard errors
		// With heavy tails the width is at most bandwidth·(runs per number)^shrinkRate.
		// That rate balances the bias and the variance of a slope from central differences.
		bandwidth, shrinkRate = 0.35, -1.0 / 6
		strideMargin          = 1.3 // a width is at least this many times the distance from the runs' mean to the centre
	)
	r, centre := &s.Region, s.centre(s.Region.Base)
	cost := stepCost * m.standardError * min(math.Sqrt(float64(m.runs))/float64(len(s.numbers)), 1)
	limit := s.widthLimit()
	if m.heavyTailed {
		// The solver breaks down towards the edges of a wide region, which biases the optima.
		limit = min(limit, bandwidth*math.Pow(float64(m.runs)/float64(len(s.numbers)), shrinkRate))
	}
	for _, i := range s.numbers {
		width := r.Widths[i]
		ideal := width * math.Sqrt(cost/max(m.curvature(i), epsilon*m.standardError))
		// A region that is still moving must not shrink, or a long slope would take many updates.
		ideal = max(ideal, strideMargin*math.Abs(centre[i]-m.origin[i]))
		r.Widths[i] = max(min(max(ideal, width/maxResize), width*maxResize, limit), s.minWidthAt(i, centre[i]))
	}
}
