package params

import (
	"math"
	"slices"
)

// pointMark joins a curve's name and a place on its feature into the name of a point.
const pointMark = "@"

// A Point places a parameter on a curve. It is zero for any other parameter.
type Point struct {
	Feature string  `json:"feature"`
	Log     bool    `json:"log,omitempty"` // the feature's scale
	At      float64 `json:"at"`
	// Before and After are the places of the neighbouring points. At an end of the curve, one of them is At.
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// OnCurve reports whether p is a point of a curve.
func (p Param) OnCurve() bool { return p.Point.Feature != "" }

// Weight returns the point's weight in linear interpolation where the feature is x. On the parameter's scale,
// the curve's value there is the sum of its points' values by these weights, which add up to 1.
// A parameter that is on no curve has the weight 1.
func (pt Point) Weight(x float64) float64 {
	neighbour := pt.After
	if x < pt.At {
		neighbour = pt.Before
	}
	if neighbour == pt.At {
		return 1
	}
	x = min(max(x, pt.Before), pt.After)
	if pt.Log {
		return math.Log(x/neighbour) / math.Log(pt.At/neighbour)
	}
	return (x - neighbour) / (pt.At - neighbour)
}

// Along returns what the function of a curve returns where the feature is x, to within rounding.
// The space holds that curve's points and no more, as a part of Declarations does.
func (s Space) Along(values Values, x float64) float64 {
	whole, position := s.envelope(), 0.0
	for _, p := range s {
		weight := p.Point.Weight(x)
		if weight == 1 {
			return values[p.Name]
		}
		position += weight * whole.Position(values[p.Name])
	}
	return whole.At(position)
}

// envelope returns the first of a curve's points, with a range that holds those of all.
func (s Space) envelope() Param {
	whole := s[0]
	for _, p := range s {
		whole = whole.Spanning(whole.Min, whole.Max, p.Min, p.Max)
	}
	return whole
}

// isWholeCurve reports whether a part of Declarations has every point of a curve.
func (s Space) isWholeCurve() bool {
	for i, p := range s {
		if p.Point.Before != s[max(i-1, 0)].Point.At || p.Point.After != s[min(i+1, len(s)-1)].Point.At {
			return false
		}
	}
	return s[0].OnCurve()
}

// An axis is a curve's `along`.
type axis struct {
	Feature string    `json:"feature"`
	At      []float64 `json:"at"`
	Log     bool      `json:"log,omitempty"`
}

func (a axis) equal(b axis) bool {
	return a.Feature == b.Feature && a.Log == b.Log && slices.Equal(a.At, b.At)
}

// axis returns the axis of a curve's points.
func (s Space) axis() axis {
	a := axis{Feature: s[0].Point.Feature, Log: s[0].Point.Log}
	for _, p := range s {
		a.At = append(a.At, p.Point.At)
	}
	return a
}

// rises reports whether the places are strictly increasing.
func (a axis) rises() bool {
	return slices.IsSorted(a.At) && len(slices.Compact(slices.Clone(a.At))) == len(a.At)
}

// spread returns a copy of p for each place of the axis.
func (a axis) spread(p Param) Space {
	points := make(Space, len(a.At))
	for i, at := range a.At {
		points[i] = p
		points[i].Name += pointMark + Format(at)
		points[i].Point = Point{a.Feature, a.Log, at, a.At[max(i-1, 0)], a.At[min(i+1, len(a.At)-1)]}
	}
	return points
}
