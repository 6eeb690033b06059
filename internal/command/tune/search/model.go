package search

import (
	"cmp"
	"math"
	"slices"
)

// A model explains how costs differ within cells, as a sum of effects.
//
// Each term of an effect is the product of two factors. A number gives three factors: its offset z from
// the origin in widths, z², and z·|z|, which lets a valley be steeper on one side. An option gives one.
// All are zero where their parameter does not matter, and a point of a curve counts by its weight.
type model struct {
	*space
	origin  point     // the mean of the runs
	widths  []float64 // the units of z
	squares []float64 // the mean of z², which its factor leaves out
	shares  []float64 // of each option, among the runs in which its choice matters; left out likewise
	uses    []float64 // of each option, in runs
	weights []float64 // of each number in the contest: 1, but for the points of a curve
	effects []*effect
	coupled [][]coupling // the terms of each factor, once they are fitted and have been needed

	runs     int     // that it was fitted to
	brittle  bool    // whether runs are far more often much worse than it says than much better
	noise    float64 // the deviation of a run from the model
	doubt    float64 // the standard error of a slope
	evidence float64 // the logarithm of the odds that any parameter matters
}

// A factor is an index into the list that model.factors returns.
type factor int

const (
	one factor = iota
	tilt
	firstFactor
)

// The factors of a number, in order.
const (
	slope = iota
	square
	lean
	shapes
)

func (m *model) ofNumber(i, shape int) factor { return firstFactor + factor(shapes*i+shape) }
func (m *model) numberOf(f factor) int        { return int(f-firstFactor) / shapes }
func (m *model) ofOption(k int) factor        { return m.ofNumber(len(m.params), k) }

// A term is the product of two factors.
type term [2]factor

// A kind is the form of an effect. Effects of one kind share a prior.
type kind int

const (
	valley   kind = iota // of one number
	drift                // of a number's slope with the tilt
	level                // of one option
	cross                // of two numbers, whose valley runs askew to the axes
	ownSlope             // of a number under one option, with its own steepness too
	pairing              // of two options
	kinds
)

// An effect is up to three terms that are fitted together.
type effect struct {
	kind         kind
	terms        []term
	coefficients vector
	// For a valley, these are the z of the start and of the middle of the range, and the unit of z in positions.
	home, middle, width float64
	leeway              float64 // how far a valley may be expected to lean, as a share of its steepness
}

// newModel returns a model with the effects of single parameters, yet to be fitted. The valleys come first.
func (s *Search) newModel(data dataset) *model {
	n := len(s.params)
	m := &model{space: s.space, runs: len(data.runs), origin: s.centre(s.Region.Base), widths: slices.Clone(s.Region.Widths), squares: make([]float64, n)}
	m.uses, m.shares = make([]float64, len(s.options)), make([]float64, len(s.options))
	runs := make([]float64, n)
	for _, x := range data.runs {
		for i, active := range x.active {
			if !active {
				continue
			}
			if runs[i]++; s.counts[i] > 0 {
				m.uses[s.picked(x.at, i)]++
				continue
			}
			before := x.at[i] - m.origin[i]
			m.origin[i] += before / runs[i]
			m.squares[i] += before * (x.at[i] - m.origin[i])
		}
	}
	for _, i := range s.numbers {
		m.squares[i] /= max(runs[i], 1) * m.widths[i] * m.widths[i]
		e := m.add(valley, term{m.ofNumber(i, slope), one}, term{m.ofNumber(i, square), one}, term{m.ofNumber(i, lean), one})
		e.home, e.middle, e.width = m.z(i, s.home[i]), m.z(i, 0.5), m.widths[i]
		// The valleys of two options, side by side, would pass for one that leans.
		if !s.Region.parts(i) {
			e.leeway = 0.2
		}
	}
	for _, i := range s.numbers {
		m.add(drift, term{m.ofNumber(i, slope), tilt})
	}
	for k, o := range s.options {
		if m.shares[k] = m.uses[k] / max(runs[o.choice], 1); s.telling(o) {
			m.add(level, term{m.ofOption(k), one})
		}
	}
	m.aim(data)
	return m
}

// z returns the offset of a position of number i from the origin, in widths.
func (m *model) z(i int, position float64) float64 { return (position - m.origin[i]) / m.widths[i] }

// telling reports whether an option needs effects. Of two, the first is only the absence of the second.
func (s *space) telling(o option) bool {
	return o.index > 0 || s.counts[o.choice] > 2
}

func (m *model) add(kind kind, terms ...term) *effect {
	m.effects = append(m.effects, &effect{kind: kind, terms: terms})
	return m.effects[len(m.effects)-1]
}

// aim finds the weights of the contest as a whole.
func (m *model) aim(data dataset) {
	m.weights = make([]float64, len(m.params))
	total := 0.0
	for _, cell := range data.cells {
		stake := cell.stake * float64(len(cell.costs))
		total += stake
		for c, curve := range m.curves {
			for _, i := range curve {
				m.weights[i] += stake * m.weightAt(i, cell.parts[0].features[c])
			}
		}
	}
	for i, p := range m.params {
		if m.weights[i] /= total; !p.OnCurve() {
			m.weights[i] = 1
		}
	}
}

// weightAt returns the share of point i in its curve, or 1 if the feature is unknown.
func (m *model) weightAt(i int, feature float64) float64 {
	if math.IsNaN(feature) {
		return 1
	}
	return m.params[i].Point.Weight(feature)
}

// addInteractions gives effects to the pairs among the parameters that matter most.
// Effects for all pairs would outnumber the runs.
func (m *model) addInteractions() {
	const mostNumbers, mostOptions = 12, 24
	importance := m.importance()
	numbers := slices.SortedStableFunc(slices.Values(m.numbers), func(i, j int) int { return cmp.Compare(importance[j], importance[i]) })
	numbers = numbers[:min(len(numbers), mostNumbers)]
	options := slices.SortedStableFunc(slices.Values(m.options), func(a, b option) int { return cmp.Compare(importance[b.choice], importance[a.choice]) })
	options = slices.DeleteFunc(options, func(o option) bool { return !m.telling(o) })
	options = options[:min(len(options), mostOptions)]

	for a, i := range numbers {
		for _, j := range numbers[:a] {
			if m.params[i].Declared() != m.params[j].Declared() {
				m.add(cross, term{m.ofNumber(i, slope), m.ofNumber(j, slope)})
			}
		}
	}
	for a, o := range options {
		own := m.ofOption(m.first[o.choice] + o.index)
		for _, i := range numbers {
			m.add(ownSlope, term{m.ofNumber(i, slope), own}, term{m.ofNumber(i, square), own})
		}
		for _, other := range options[:a] {
			if other.choice != o.choice {
				m.add(pairing, term{own, m.ofOption(m.first[other.choice] + other.index)})
			}
		}
	}
}

// flattenSaddles limits each pair's effect to what keeps the two in a valley. A fluke
// between two gentle ones would otherwise make a saddle, down which the region would run away.
func (m *model) flattenSaddles() {
	for _, e := range m.effects {
		if e.kind == cross {
			i, j := m.numberOf(e.terms[0][0]), m.numberOf(e.terms[0][1])
			limit := 1.7 * math.Sqrt(max(m.steepness(i), 0)*max(m.steepness(j), 0)) // at 2, its floor is level
			e.coefficients[0] = min(max(e.coefficients[0], -limit), limit)
		}
	}
}

// factors returns the factors at x for the contest as a whole.
func (m *model) factors(x point, active []bool) []float64 {
	f := make([]float64, m.ofOption(len(m.options)))
	f[one] = 1
	for _, i := range m.numbers {
		if active[i] {
			m.place(f, i, m.weights[i], x[i]-m.origin[i])
		}
	}
	for k, o := range m.options {
		if active[o.choice] {
			if f[m.ofOption(k)] = -m.shares[k]; o.in(x) {
				f[m.ofOption(k)]++
			}
		}
	}
	return f
}

// place sets the factors of number i, for an offset from the origin in positions.
func (m *model) place(f []float64, i int, weight, offset float64) {
	z := offset / m.widths[i]
	f[m.ofNumber(i, slope)] = weight * z
	f[m.ofNumber(i, square)] = weight * (z*z - m.squares[i])
	f[m.ofNumber(i, lean)] = weight * z * math.Abs(z)
}

// narrow turns the factors of a run into those of one of its parts. Where a curve's feature
// is known, only the value there was in play, and it speaks of the points on either side.
func (m *model) narrow(f []float64, x *sample, p part) {
	for c, curve := range m.curves {
		if !x.active[curve[0]] {
			continue
		}
		feature, moved := p.features[c], 0.0
		for _, i := range curve {
			moved += m.weightAt(i, feature) * (x.at[i] - m.origin[i]) * m.extents[i]
		}
		for _, i := range curve {
			offset := x.at[i] - m.origin[i]
			if !math.IsNaN(feature) && m.extents[i] > 0 {
				offset = moved / m.extents[i]
			}
			m.place(f, i, m.weightAt(i, feature), offset)
		}
	}
}

// cost predicts the cost at x, but for a constant.
func (m *model) cost(x point) float64 {
	f, sum := m.factors(x, m.active(x)), 0.0
	for _, e := range m.effects {
		for k, t := range e.terms {
			sum += e.coefficients[k] * f[t[0]] * f[t[1]]
		}
	}
	return sum
}

// steepness returns what a step of one width from the floor of a number's valley costs.
func (m *model) steepness(i int) float64 {
	k, _ := slices.BinarySearch(m.numbers, i)
	return m.effects[k].coefficients[square]
}

// importance returns how much the cost varies with each parameter alone, over equal shares of their ranges.
func (m *model) importance() []float64 {
	const reach = 0.2
	variances := make([]float64, len(m.params))
	for k, i := range m.numbers {
		c, z := m.effects[k].coefficients, reach/m.widths[i]
		variances[i] = m.weights[i] * (math.Pow(c[slope]*z, 2) + 2*math.Pow(c[square]*z*z, 2))
	}
	for _, e := range m.effects {
		if e.kind == level {
			choice := m.options[e.terms[0][0]-m.ofOption(0)].choice
			share := 1 / float64(m.counts[choice])
			variances[choice] += e.coefficients[0] * e.coefficients[0] * share * (1 - share)
		}
	}
	return variances
}

func (m *model) finite() bool {
	sum := m.cost(m.origin) + 1/m.doubt + m.noise + m.evidence
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
