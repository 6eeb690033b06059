package search

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"quench/pkg/params"
)

// The gain is measured from up to maxTrail earlier centres, as far back as a remoteness of trailHorizon.
const maxTrail, trailHorizon = 8, 10

// believe draws the search's answer from a model whose lowest point is centre.
func (s *Search) believe(m *model, b *bowl, centre point, data dataset) {
	s.Belief = Belief{Best: s.answer(m, b, centre), Noise: m.rawNoise, Gain: s.gain(m, centre), Signal: m.signal()}
	s.Belief.Percent = s.Belief.Gain * data.percent
	s.Belief.Importance = make(map[string]float64)
	for i, share := range m.importance() {
		s.Belief.Importance[s.space[i].Name] = share
	}
}

// answer turns the centre into values that a person would write: parameters that make no
// difference keep their start values, and no number has more digits than the runs can tell apart.
func (s *Search) answer(m *model, b *bowl, centre point) params.Values {
	fixed := make(map[int]float64)
	for i, p := range s.space {
		back := slices.Clone(centre)
		back[i] = s.start[i]
		if math.Abs(back[i]-centre[i]) < 2*m.scale[i] && b.rise(centre, back) < m.negligible(i) && inside(b.walls, back) {
			fixed[i] = s.start[i]
		} else if p.Int {
			fixed[i] = s.wholePosition(i, centre)
		}
	}
	best := make(params.Values)
	for i, position := range b.lowest(fixed) {
		p := s.space[i]
		if best[p.Name] = shortest(p, position, m.scale[i]/200); position == s.start[i] {
			best[p.Name] = s.initial[p.Name]
		}
	}
	return best
}

// negligible returns the cost that is not worth moving parameter i for. It is higher if nothing shows that i matters.
func (m *model) negligible(i int) float64 {
	for k, t := range m.terms {
		if (t.i == i || t.j == i) && math.Abs(m.coefficients[k]) > 2*m.errors[k] {
			return 0.04 * m.doubt()
		}
	}
	return 0.3 * m.doubt()
}

// wholePosition rounds an integer parameter to the nearest value, or to the other side if that is over a fence.
func (s *Search) wholePosition(i int, centre point) float64 {
	p, x := s.space[i], slices.Clone(centre)
	value := p.At(centre[i])
	x[i] = p.Position(value)
	if nearest := x[i]; !inside(s.Fences, x) {
		if x[i] = p.Position(p.Nearest(value + math.Copysign(1, centre[i]-nearest))); !inside(s.Fences, x) {
			return nearest
		}
	}
	return x[i]
}

// shortest returns the value with the fewest digits that lies within tolerance of a position.
func shortest(p params.Param, position, tolerance float64) float64 {
	exact := p.At(position)
	for digits := 1; digits < 17 && !p.Int && exact != p.Min && exact != p.Max; digits++ {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'g', digits, 64), 64)
		if x == p.Nearest(x) && math.Abs(p.Position(x)-position) <= tolerance {
			return p.Nearest(x)
		}
	}
	return exact
}

// gain estimates the centre's lead over the start. The start may lie where the model no longer
// holds, so it measures from the oldest centre that is near enough, and adds that one's lead.
func (s *Search) gain(m *model, centre point) float64 {
	remoteness := s.Region.remoteness()
	for len(s.Trail) > 1 && remoteness(s.Trail[0].At) > trailHorizon {
		s.Trail = s.Trail[1:]
	}
	s.Trail = append(s.Trail, mark{At: centre})
	from, gain := s.Trail[0], 0.0
	for i, later := range s.Trail {
		gain = from.Gain + m.cost(from.At) - m.cost(later.At)
		s.Trail[i].Gain = gain
	}
	if len(s.Trail) > maxTrail {
		s.Trail = slices.Delete(s.Trail, 1, 2)
	}
	return gain
}

// importance returns each parameter's share of how much the model varies over equal shares of their ranges.
func (m *model) importance() []float64 {
	const span = 0.2
	shares := make([]float64, len(m.scale))
	for k, t := range m.terms {
		effect := max(math.Abs(m.coefficients[k])-2*m.errors[k], 0) * span / m.scale[t.i]
		switch t.kind {
		case square:
			effect *= math.Sqrt2 * span / m.scale[t.i]
		case cross:
			effect *= span / m.scale[t.j]
		case cubic, quartic, drift, bend:
			continue
		}
		shares[t.i] += effect * effect / 2
		shares[t.j] += effect * effect / 2
	}
	if total := floats.Sum(shares); total > 0 && m.signal() {
		floats.Scale(1/total, shares)
		return shares
	}
	return make([]float64, len(shares))
}

// signal reports whether some coefficient is larger than chance would make any of them.
func (m *model) signal() bool {
	threshold := -distuv.UnitNormal.Quantile(0.02 / float64(len(m.terms)))
	for k, c := range m.coefficients {
		if math.Abs(c) > threshold*m.errors[k] {
			return true
		}
	}
	return false
}
