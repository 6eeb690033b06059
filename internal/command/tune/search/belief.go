package search

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"quench/internal/settings/params"
)

// A Belief is the search's answer for now.
type Belief struct {
	Best       params.Values      `json:"best"`
	Gain       float64            `json:"gain"`    // Best's estimated lead over the start, in the units of the model
	Noise      float64            `json:"noise"`   // the deviation of one run, likewise
	Percent    float64            `json:"percent"` // Gain in percent of a typical score
	Importance map[string]float64 `json:"importance"`
	// Choices says by how many percent each option lags the best of its choice, each with its own numbers.
	// It lacks the choices that have an option of which nothing is known.
	Choices map[string][]float64 `json:"choices,omitempty"`
	Signal  bool                 `json:"signal"` // whether any parameter clearly matters
}

// A landmark is the place from which the gain is measured, with its own lead over the start.
// It is the start until that lies where the model no longer holds.
type landmark struct {
	At   point   `json:"at"`
	Gain float64 `json:"gain"`
}

// clearEvidence is the logarithm of the odds at which parameters clearly matter.
const clearEvidence = 5

// believe draws the answer from a model that has moved the region on from before.
func (s *Search) believe(m *model, gaps []float64, percent float64) {
	centre := s.centre(s.Region.Base)
	b := Belief{Best: s.answer(m, centre), Noise: m.noise, Signal: m.evidence > clearEvidence}
	b.Gain = s.Landmark.Gain + m.cost(s.Landmark.At) - m.cost(centre)
	if b.Percent = b.Gain * percent; s.remoteness(s.Landmark.At, s.active(s.Landmark.At)) > horizon/2 {
		s.Landmark = landmark{centre, b.Gain}
	}

	importance := m.importance()
	total := floats.Sum(importance)
	b.Importance = make(map[string]float64, len(s.params))
	for i, p := range s.params {
		if b.Importance[p.Name] = 0; b.Signal && total > 0 {
			b.Importance[p.Name] = importance[i] / total
		}
		if p.Options() == nil {
			continue
		}
		lags := floats.ScaleTo(make([]float64, s.counts[i]), percent, gaps[s.first[i]:][:s.counts[i]])
		if floats.HasNaN(lags) {
			lags = s.Belief.Choices[p.Name]
		}
		if lags != nil {
			if b.Choices == nil {
				b.Choices = make(map[string][]float64)
			}
			b.Choices[p.Name] = lags
		}
	}
	s.Belief = b
}

// answer turns the centre into values that a person would write: parameters that make no
// difference keep their start values, and no number has more digits than the runs can tell apart.
func (s *Search) answer(m *model, centre point) params.Values {
	x, fixed := s.homeward(m, centre)
	for _, i := range s.numbers {
		if s.params[i].Int && !fixed[i] {
			x[i], fixed[i] = s.wholePosition(x, i), true
		}
	}
	x = s.descend(m, x, 0.5, fixed)
	best := s.values(x)
	for i, p := range s.params {
		if x[i] == s.home[i] {
			best[p.Name] = s.start[p.Name]
		} else if s.counts[i] == 0 {
			best[p.Name] = shortest(p, x[i], m.widths[i]/200)
		}
	}
	return s.mend(best, s.Belief.Best)
}

// homeward returns centre with the parameters that are not worth moving back at the start, and tells which those are.
// The limit is on what they forgo together: a real solver has dozens of small gains, none of them sure, and they add up.
// So it is the tighter, the more numbers there are.
func (s *Search) homeward(m *model, centre point) (point, map[int]bool) {
	x, active := slices.Clone(centre), s.active(centre)
	f, losses := m.factors(x, active), make([]float64, len(x))
	for _, i := range s.numbers {
		if p := m.profile(i, f); active[i] {
			z, home := (x[i]-m.origin[i])/m.widths[i], (s.home[i]-m.origin[i])/m.widths[i]
			// Far from the runs, a floor that looks flat may have met a wall.
			losses[i] = max(p.at(home)-p.at(z), 0) + m.doubt*math.Pow(max(math.Abs(home)-2*span, 0), 2)
		}
	}
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(losses[i], losses[j]) })
	_, contacts := s.walls(x)
	fixed, spare := make(map[int]bool), min(0.8, math.Pow(12/float64(len(s.numbers)), 2))*m.doubt
	for _, i := range order {
		step := s.home[i] - x[i]
		if s.counts[i] > 0 && active[i] || losses[i] > spare ||
			slices.ContainsFunc(contacts[i], func(c contact) bool { return c.rate*step > max(-c.excess, 0) }) {
			continue
		}
		for _, c := range contacts[i] {
			c.excess += c.rate * step
		}
		x[i], fixed[i], spare = s.home[i], true, spare-losses[i]
	}
	return x, fixed
}

// wholePosition rounds an integer parameter to the nearest value, or to the other side if that is over a fence.
func (s *Search) wholePosition(x point, i int) float64 {
	p, exact := s.params[i], x[i]
	defer func() { x[i] = exact }()
	value := p.At(exact)
	nearest := p.Position(value)
	if x[i] = nearest; !s.safe(x) {
		if x[i] = p.Position(p.Nearest(value + math.Copysign(1, exact-nearest))); s.safe(x) {
			return x[i]
		}
	}
	return nearest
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
