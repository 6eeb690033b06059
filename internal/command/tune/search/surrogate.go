package search

import (
	"cmp"
	"math"
	"slices"
)

// A surrogate is the surrogate model: it predicts how costs differ within a group, as a sum of effects.
// The package's doc gives its equation.
//
// Each term of an effect is the product of two factors. A number gives three factors: its offset z from
// the origin in widths, z², and z·|z|, which lets the cost rise faster on one side. An option gives one.
// All are zero where their parameter is inactive, and those of a curve's point are scaled by its weight.
type surrogate struct {
	*space
	origin  point     // the mean of the runs
	widths  []float64 // the units of z
	squares []float64 // the mean of z², which is subtracted from its factor
	shares  []float64 // of each option, among the runs in which its choice is active; subtracted likewise
	uses    []float64 // how many runs had each option
	weights []float64 // of each number in the contest: 1, but for the points of a curve
	effects []*effect
	tables  []*table
	coupled [][]coupling // the terms that have each factor; computed on first use

	runs              int     // that it was fitted to
	heavyTailed       bool    // whether outliers are significantly more often bad than good
	residualDeviation float64 // the standard deviation of a run's cost about the model
	standardError     float64 // of a slope: the smallest difference in cost that the runs can resolve
	evidence          float64 // the log Bayes factor against a model with no effects
}

// A factor is an index into the list that surrogate.factors returns.
type factor int

const (
	one factor = iota
	weightRatio
	firstFactor
)

// The factors of a number, in order.
const (
	slope = iota
	square
	asymmetry
	shapes
)

func (m *surrogate) ofNumber(i, shape int) factor { return firstFactor + factor(shapes*i+shape) }
func (m *surrogate) numberOf(f factor) int        { return int(f-firstFactor) / shapes }
func (m *surrogate) ofOption(k int) factor        { return m.ofNumber(len(m.params), k) }

// A term is the product of two factors.
type term [2]factor

// A kind is the form of an effect. Effects of one kind share a prior.
type kind int

const (
	mainEffect   kind = iota // of one number: a parabola that may be asymmetric
	varyingSlope             // of a number, in proportion to the group's weight ratio
	optionEffect             // of one option
	numberPair               // the interaction of two numbers
	numberOption             // the change in a number's slope and curvature under one option
	optionPair               // the interaction of two options
	kinds
)

// An effect is up to three terms that are fitted together.
type effect struct {
	kind         kind
	terms        []term
	coefficients vector
	// For a main effect, these are the z of the start and of the middle of the range, and the unit of z in positions.
	initial, middle, width float64
	asymmetryPrior         float64 // the prior deviation of its asymmetry, as a share of its curvature
}

// newSurrogate returns a model with the effects of single parameters, yet to be fitted.
// The main effects come first, in the order of s.numbers.
func (s *Search) newSurrogate(data dataset) *surrogate {
	const asymmetryPrior = 0.2 // a minimum is expected to be only mildly asymmetric
	n := len(s.params)
	m := &surrogate{space: s.space, runs: len(data.runs), origin: s.centre(s.Region.Base), widths: slices.Clone(s.Region.Widths), squares: make([]float64, n)}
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
		e := m.add(mainEffect, term{m.ofNumber(i, slope), one}, term{m.ofNumber(i, square), one}, term{m.ofNumber(i, asymmetry), one})
		e.initial, e.middle, e.width = m.z(i, s.initial[i]), m.z(i, 0.5), m.widths[i]
		// Two options' parabolas, side by side, would be mistaken for one that is asymmetric.
		if !s.Region.separates(i) {
			e.asymmetryPrior = asymmetryPrior
		}
	}
	for _, i := range s.numbers {
		m.add(varyingSlope, term{m.ofNumber(i, slope), weightRatio})
	}
	for k, o := range s.options {
		if m.shares[k] = m.uses[k] / max(runs[o.choice], 1); s.needsEffects(o) {
			m.add(optionEffect, term{m.ofOption(k), one})
		}
	}
	m.weighCurvePoints(data)
	return m
}

// z returns the offset of a position of number i from the origin, in widths.
func (m *surrogate) z(i int, position float64) float64 { return (position - m.origin[i]) / m.widths[i] }

// needsEffects reports whether an option gets effects. Of two options, the first is the reference level and gets none.
func (s *space) needsEffects(o option) bool {
	return o.index > 0 || s.counts[o.choice] > 2
}

func (m *surrogate) add(kind kind, terms ...term) *effect {
	m.effects = append(m.effects, &effect{kind: kind, terms: terms})
	return m.effects[len(m.effects)-1]
}

// weighCurvePoints sets each number's weight in the contest as a whole.
// For a point of a curve that is its mean share in the curve, over the features that were seen.
func (m *surrogate) weighCurvePoints(data dataset) {
	m.weights = make([]float64, len(m.params))
	total := 0.0
	for _, group := range data.groups {
		contestWeight := group.contestWeight * float64(len(group.costs))
		total += contestWeight
		for c, curve := range m.curves {
			for _, i := range curve {
				m.weights[i] += contestWeight * m.weightAt(i, group.parts[0].features[c])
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
func (m *surrogate) weightAt(i int, feature float64) float64 {
	if math.IsNaN(feature) {
		return 1
	}
	return m.params[i].Point.Weight(feature)
}

// maxInteracting is the most numbers that get interactions.
const maxInteracting = 12

// addInteractions gives effects to the pairs among the parameters that matter most.
// Effects for all pairs would outnumber the runs.
func (m *surrogate) addInteractions() {
	const maxOptions = 24 // with the numbers, at most 66 + 288 + 276 effects
	importance := m.importance()
	numbers := slices.SortedStableFunc(slices.Values(m.numbers), func(i, j int) int { return cmp.Compare(importance[j], importance[i]) })
	numbers = numbers[:min(len(numbers), maxInteracting)]
	options := slices.SortedStableFunc(slices.Values(m.options), func(a, b option) int { return cmp.Compare(importance[b.choice], importance[a.choice]) })
	options = slices.DeleteFunc(options, func(o option) bool { return !m.needsEffects(o) })
	options = options[:min(len(options), maxOptions)]

	for a, i := range numbers {
		for _, j := range numbers[:a] {
			if m.params[i].Declared() != m.params[j].Declared() {
				m.add(numberPair, term{m.ofNumber(i, slope), m.ofNumber(j, slope)})
			}
		}
	}
	for a, o := range options {
		own := m.ofOption(m.first[o.choice] + o.index)
		for _, i := range numbers {
			m.add(numberOption, term{m.ofNumber(i, slope), own}, term{m.ofNumber(i, square), own})
		}
		for _, other := range options[:a] {
			if other.choice != o.choice {
				m.add(optionPair, term{own, m.ofOption(m.first[other.choice] + other.index)})
			}
		}
	}
}

// factors returns the factors at x for the contest as a whole.
func (m *surrogate) factors(x point, active []bool) []float64 {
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
func (m *surrogate) place(f []float64, i int, weight, offset float64) {
	z := offset / m.widths[i]
	f[m.ofNumber(i, slope)] = weight * z
	f[m.ofNumber(i, square)] = weight * (z*z - m.squares[i])
	f[m.ofNumber(i, asymmetry)] = weight * z * math.Abs(z)
}

// adaptToPart turns the factors of a run into those of one of its parts. Where a curve's feature is known,
// the solver used only the curve's value there, so that value is credited to the points on either side.
func (m *surrogate) adaptToPart(f []float64, x *sample, p part) {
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

// cost predicts the cost at x, up to a constant.
func (m *surrogate) cost(x point) float64 {
	f, sum := m.factors(x, m.active(x)), 0.0
	for _, e := range m.effects {
		for k, t := range e.terms {
			sum += e.coefficients[k] * f[t[0]] * f[t[1]]
		}
	}
	return sum + m.levelEffects(x)
}

// levelEffects returns the part of the cost at x that the tables hold.
func (m *surrogate) levelEffects(x point) (sum float64) {
	for _, t := range m.tables {
		sum += t.at(m.space, x)
	}
	return sum
}

// curvature returns the coefficient of z² for number i: what a step of one width from its optimum costs.
func (m *surrogate) curvature(i int) float64 {
	k, _ := slices.BinarySearch(m.numbers, i)
	return m.effects[k].coefficients[square]
}

// importance returns the variance in cost that each parameter causes alone.
func (m *surrogate) importance() []float64 {
	const reach = 0.2 // every number varies by this share of its range, so that they can be compared
	variances := make([]float64, len(m.params))
	for k, i := range m.numbers {
		c, z := m.effects[k].coefficients, reach/m.widths[i]
		variances[i] = m.weights[i] * (math.Pow(c[slope]*z, 2) + 2*math.Pow(c[square]*z*z, 2))
	}
	for _, e := range m.effects {
		if e.kind == optionEffect {
			choice := m.options[e.terms[0][0]-m.ofOption(0)].choice
			share := 1 / float64(m.counts[choice])
			variances[choice] += e.coefficients[0] * e.coefficients[0] * share * (1 - share)
		}
	}
	return variances
}

func (m *surrogate) finite() bool {
	sum := m.cost(m.origin) + 1/m.standardError + m.residualDeviation + m.evidence
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}
