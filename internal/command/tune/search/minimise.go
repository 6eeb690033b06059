package search

import (
	"math"
	"slices"
)

// A constraint is a linear inequality that minimise must satisfy: a learned one, or an order between two numbers.
type constraint struct {
	violation  float64 // at the current point; negative where it holds
	multiplier float64 // the Lagrange multiplier, in the units of the violation
}

// A partial is the partial derivative of a constraint's violation by one number.
type partial struct {
	*constraint
	derivative float64
}

// constraints returns the constraints, linearised at x, and for each number the partials that it has.
func (s *Search) constraints(x point) ([]*constraint, [][]partial) {
	var constraints []*constraint
	partials := make([][]partial, len(x))
	for _, f := range s.LearnedConstraints {
		c, width := &constraint{violation: f.violation(s.oneHot(x))}, 0.0
		for _, i := range s.numbers {
			if derivative := f.Normal[i]; derivative != 0 {
				partials[i], width = append(partials[i], partial{c, derivative}), math.Hypot(width, derivative*s.Region.Widths[i])
			}
		}
		c.violation += f.Margin * width
		constraints = append(constraints, c)
	}
	for _, o := range s.orders {
		if c := s.orderConstraint(x, o.Low, o.High, partials); c != nil {
			constraints = append(constraints, c)
		}
	}
	return constraints, partials
}

// orderConstraint returns the constraint that keeps low below high, on the scale of one of them that is searched,
// and adds its partials. Where their scales differ it is a linearisation, which only holds near x.
func (s *Search) orderConstraint(x point, low, high string, partials [][]partial) *constraint {
	const (
		margin = 0.002 // in positions; keeps the order strict
		step   = 0.01  // of the finite difference that gives the other number's partial
	)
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
	c := &constraint{violation: sign*(x[i]-limit(x[j])) + margin}
	partials[i] = append(partials[i], partial{c, sign})
	if before, after := max(x[j]-step, 0), min(x[j]+step, 1); moves {
		partials[j] = append(partials[j], partial{c, -sign * (limit(after) - limit(before)) / (after - before)})
	}
	return c
}

// A coupling is a term of the model, seen from one of its factors.
type coupling struct {
	other       factor
	coefficient float64
}

func (m *surrogate) couplings() [][]coupling {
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

func (p profile) at(z float64) float64 {
	return z * (p[slope] + p[square]*z + p[asymmetry]*math.Abs(z))
}

// profile returns the model along number i, where the factors are f.
func (m *surrogate) profile(i int, f []float64) profile {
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

// addPenalty adds strength·(z - to)², up to a constant.
func (p *profile) addPenalty(to, strength float64) {
	p[slope] -= 2 * strength * to
	p[square] += strength
}

// lowest returns the best z from low to high.
func (p profile) lowest(low, high float64) float64 {
	best := low
	for _, z := range []float64{high, -p[slope] / (2 * (p[square] + p[asymmetry])), -p[slope] / (2 * (p[square] - p[asymmetry]))} {
		if low <= z && z <= high && p.at(z) < p.at(best) {
			best = z
		}
	}
	return best
}

// minimise returns the model's minimum within reach widths of from, by coordinate descent, with an augmented
// Lagrangian for the constraints. It changes neither the options nor the numbers that are fixed.
func (s *Search) minimise(m *surrogate, from point, reach float64, fixed map[int]bool) point {
	const (
		sweeps = 40 // for the multipliers to settle; each costs little beside a fit
		// A proximal term holds a number in place where the model is flat: a step of one width must gain this many standard errors.
		proximal  = 0.3
		minWeight = 0.01 // so that the proximal term also holds a curve's point that no run has used
	)
	x, active := slices.Clone(from), s.active(from)
	f := m.factors(x, active)
	constraints, partials := s.constraints(x)
	// The penalty on violations is about the model's mean curvature, so that neither dominates.
	penalty := m.standardError / (maxWidth * maxWidth)
	for _, i := range s.numbers {
		penalty += max(m.curvature(i), 0) / (m.widths[i] * m.widths[i]) / float64(len(s.numbers))
	}
	for range sweeps {
		for _, i := range s.numbers {
			// An inactive number may still have to move, so that an active one can satisfy a constraint.
			if fixed[i] || !active[i] && partials[i] == nil {
				continue
			}
			width := m.widths[i]
			z := func(position float64) float64 { return (position - m.origin[i]) / width }
			var p profile
			if active[i] {
				p = m.profile(i, f)
			}
			p.addPenalty(z(from[i]), proximal*m.standardError*max(m.weights[i], minWeight))
			for _, c := range partials[i] {
				if shifted := c.violation + c.multiplier; shifted > 0 && c.derivative != 0 {
					p.addPenalty(z(x[i]-shifted/c.derivative), penalty*math.Pow(c.derivative*width, 2))
				}
			}
			next := m.origin[i] + width*p.lowest(z(max(from[i]-reach*width, 0)), z(min(from[i]+reach*width, 1)))
			for _, c := range partials[i] {
				c.violation += c.derivative * (next - x[i])
			}
			if x[i] = min(max(next, 0), 1); active[i] {
				m.place(f, i, m.weights[i], x[i]-m.origin[i])
			}
		}
		// Augmented Lagrangian: raise each violated constraint's multiplier by its violation.
		for _, c := range constraints {
			c.multiplier = max(c.multiplier+c.violation, 0)
		}
	}
	return x
}
