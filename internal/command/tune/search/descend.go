package search

import (
	"math"
	"slices"
)

// A wall is a plane that a descent must not pass: a fence, or an order between two numbers.
type wall struct {
	excess   float64 // of the point in hand
	pressure float64
}

// A contact says how fast a number adds to a wall's excess.
type contact struct {
	*wall
	rate float64
}

// walls returns the walls about x, and each number's contacts with them.
func (s *Search) walls(x point) ([]*wall, [][]contact) {
	var walls []*wall
	contacts := make([][]contact, len(x))
	for _, f := range s.LearnedConstraints {
		w, width := &wall{excess: f.excess(s.flatten(x))}, 0.0
		for _, i := range s.numbers {
			if rate := f.Normal[i]; rate != 0 {
				contacts[i], width = append(contacts[i], contact{w, rate}), math.Hypot(width, rate*s.Region.Widths[i])
			}
		}
		w.excess += f.Margin * width
		walls = append(walls, w)
	}
	for _, o := range s.orders {
		if w := s.orderWall(x, o.Low, o.High, contacts); w != nil {
			walls = append(walls, w)
		}
	}
	return walls, contacts
}

// orderWall returns the wall that keeps low below high, measured on the scale of one that is searched.
// Where their scales differ, it is only true near x.
func (s *Search) orderWall(x point, low, high string, contacts [][]contact) *wall {
	const margin, nudge = 0.002, 0.01
	i, searched := s.index[low]
	other, sign := high, 1.0
	if !searched {
		if i, searched = s.index[high]; !searched {
			return nil
		}
		other, sign = low, -1
	}
	p, value := s.params[i], func(float64) float64 { return s.start[other] }
	j, moves := s.index[other]
	if moves {
		smooth := s.params[j]
		smooth.Int = false
		value = smooth.At
	}
	limit := func(position float64) float64 {
		bound := value(position)
		if p.Int {
			bound -= sign / 2
		}
		return p.Position(max(bound, p.Min-math.Abs(p.Min)/2))
	}
	w := &wall{excess: sign*(x[i]-limit(x[j])) + margin}
	contacts[i] = append(contacts[i], contact{w, sign})
	if before, after := max(x[j]-nudge, 0), min(x[j]+nudge, 1); moves {
		contacts[j] = append(contacts[j], contact{w, -sign * (limit(after) - limit(before)) / (after - before)})
	}
	return w
}

// A coupling is a term of the model, seen from one of its factors.
type coupling struct {
	other       factor
	coefficient float64
}

func (m *model) couplings() [][]coupling {
	couplings := make([][]coupling, m.ofOption(len(m.options)))
	for _, e := range m.effects {
		for k, t := range e.terms {
			couplings[t[0]] = append(couplings[t[0]], coupling{t[1], e.coefficients[k]})
			couplings[t[1]] = append(couplings[t[1]], coupling{t[0], e.coefficients[k]})
		}
	}
	return couplings
}

// A profile is the model along one number, as coefficients of z, z² and z·|z|.
type profile vector

func (p profile) at(z float64) float64 { return z * (p[slope] + p[square]*z + p[lean]*math.Abs(z)) }

// profile returns the model along number i, where the factors are f.
func (m *model) profile(i int, f []float64) profile {
	if m.coupled == nil {
		m.coupled = m.couplings()
	}
	var p profile
	for shape := range p {
		for _, c := range m.coupled[m.ofNumber(i, shape)] {
			p[shape] += m.weights[i] * c.coefficient * f[c.other]
		}
	}
	return p
}

// pull adds strength·(z - to)², but for a constant.
func (p *profile) pull(to, strength float64) {
	p[slope] -= 2 * strength * to
	p[square] += strength
}

// lowest returns the best z from low to high.
func (p profile) lowest(low, high float64) float64 {
	best := low
	for _, z := range []float64{high, -p[slope] / (2 * (p[square] + p[lean])), -p[slope] / (2 * (p[square] - p[lean]))} {
		if low <= z && z <= high && p.at(z) < p.at(best) {
			best = z
		}
	}
	return best
}

// descend returns the model's lowest point within reach widths of from and within the walls, one number at a time.
// It keeps the options, and the numbers that are fixed.
func (s *Search) descend(m *model, from point, reach float64, fixed map[int]bool) point {
	const sweeps = 40
	x, active := slices.Clone(from), s.active(from)
	f := m.factors(x, active)
	walls, contacts := s.walls(x)
	stiffness := m.doubt / (widest * widest)
	for _, i := range s.numbers {
		stiffness += max(m.steepness(i), 0) / (m.widths[i] * m.widths[i]) / float64(len(s.numbers))
	}
	for range sweeps {
		for _, i := range s.numbers {
			// A number that does not matter may still have to make way for one that does.
			if fixed[i] || !active[i] && contacts[i] == nil {
				continue
			}
			width := m.widths[i]
			z := func(position float64) float64 { return (position - m.origin[i]) / width }
			var p profile
			if active[i] {
				p = m.profile(i, f)
			}
			p.pull(z(from[i]), 0.3*m.doubt*max(m.weights[i], 0.01))
			for _, c := range contacts[i] {
				if push := c.excess + c.pressure; push > 0 && c.rate != 0 {
					p.pull(z(x[i]-push/c.rate), stiffness*math.Pow(c.rate*width, 2))
				}
			}
			next := m.origin[i] + width*p.lowest(z(max(from[i]-reach*width, 0)), z(min(from[i]+reach*width, 1)))
			for _, c := range contacts[i] {
				c.excess += c.rate * (next - x[i])
			}
			if x[i] = min(max(next, 0), 1); active[i] {
				m.place(f, i, m.weights[i], x[i]-m.origin[i])
			}
		}
		for _, w := range walls { // each pushes back ever harder until the point is within it
			w.pressure = max(w.pressure+w.excess, 0)
		}
	}
	return x
}
