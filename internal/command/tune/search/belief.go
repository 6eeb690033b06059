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
	Noise      float64            `json:"noise"`   // the residual deviation of one run, in the same units
	Percent    float64            `json:"percent"` // Gain in percent of a typical score
	Importance map[string]float64 `json:"importance"`
	// Choices says by how many percent each option lags the best of its choice, each with its own numbers.
	// It lacks the choices that have an option of which nothing is known.
	Choices map[string][]float64 `json:"choices,omitempty"`
	Signal  bool                 `json:"signal"` // whether any parameter clearly matters
}

// A baseline is the point from which the gain is measured, with its own gain over the start.
// It is the start at first, and moves to the centre of the trust region when it gets too far for the model to predict.
type baseline struct {
	At   point   `json:"at"`
	Gain float64 `json:"gain"`
}

// clearEvidence is the log Bayes factor above which parameters clearly matter: odds of about 150 to 1.
const clearEvidence = 5

// updateBelief sets the Belief, once the trust region has moved to the model's minimum.
// gaps is the result of move, and percent turns a cost into a percentage.
func (s *Search) updateBelief(m *surrogate, gaps []float64, percent float64) {
	centre := s.centre(s.Region.Base)
	b := Belief{Best: s.answer(m, centre), Noise: m.residualDeviation, Signal: m.evidence > clearEvidence}
	b.Gain = s.Baseline.Gain + m.cost(s.Baseline.At) - m.cost(centre)
	if b.Percent = b.Gain * percent; s.distance(s.Baseline.At, s.active(s.Baseline.At)) > maxDistance/2 {
		s.Baseline = baseline{centre, b.Gain}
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

// adjustment is how far, in widths, numbers may move to make up for others that are rounded or put back.
const adjustment = 0.5

// answer turns the centre into values that a person would write: parameters that make no
// difference keep their start values, and no number has more digits than the runs can tell apart.
func (s *Search) answer(m *surrogate, centre point) params.Values {
	const resolution = 200 // steps in a width; rounding by one of them costs far less than a standard error
	x, fixed := s.revertNegligible(m, centre)
	for _, i := range s.numbers {
		if s.params[i].Int && !fixed[i] {
			x[i], fixed[i] = s.roundedPosition(x, i), true
		}
	}
	x = s.minimise(m, x, adjustment, fixed)
	best := s.values(x)
	for i, p := range s.params {
		if x[i] == s.initial[i] {
			best[p.Name] = s.start[p.Name]
		} else if s.counts[i] == 0 {
			best[p.Name] = shortest(p, x[i], m.widths[i]/resolution)
		}
	}
	return s.repair(best, s.Belief.Best)
}

// revertNegligible returns centre with the parameters that gain too little put back at their start values, and says which.
// The limit is on their total loss, and is tighter with more numbers: a real solver has dozens of
// small gains, none of them significant, that add up.
func (s *Search) revertNegligible(m *surrogate, centre point) (point, map[int]bool) {
	const (
		maxLoss = 0.8      // in standard errors, so less than the runs can resolve
		trusted = 2 * span // in widths: twice as far as any draw goes
	)
	x, active := slices.Clone(centre), s.active(centre)
	f, losses := m.factors(x, active), make([]float64, len(x))
	for _, i := range s.numbers {
		if p := m.profile(i, f); active[i] {
			z, initial := (x[i]-m.origin[i])/m.widths[i], (s.initial[i]-m.origin[i])/m.widths[i]
			x[i] = s.initial[i]
			loss := p.at(initial) - p.at(z) + (m.levelEffects(x) - m.levelEffects(centre))
			x[i] = centre[i]
			// The model cannot be trusted far from the runs, so a start out there is penalised even if it predicts no loss.
			losses[i] = max(loss, 0) + m.standardError*math.Pow(max(math.Abs(initial)-trusted, 0), 2)
		}
	}
	order := make([]int, len(x))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(losses[i], losses[j]) })
	_, partials := s.constraints(x)
	fixed, spare := make(map[int]bool), min(maxLoss, math.Pow(fewNumbers/float64(len(s.numbers)), 2))*m.standardError
	for _, i := range order {
		step := s.initial[i] - x[i]
		if s.counts[i] > 0 && active[i] || losses[i] > spare ||
			slices.ContainsFunc(partials[i], func(c partial) bool { return c.derivative*step > max(-c.violation, 0) }) {
			continue
		}
		for _, c := range partials[i] {
			c.violation += c.derivative * step
		}
		x[i], fixed[i], spare = s.initial[i], true, spare-losses[i]
	}
	return x, fixed
}

// roundedPosition rounds an integer parameter to the nearest value, or the other way if only that is feasible.
func (s *Search) roundedPosition(x point, i int) float64 {
	p, exact := s.params[i], x[i]
	defer func() { x[i] = exact }()
	value := p.At(exact)
	nearest := p.Position(value)
	if x[i] = nearest; !s.feasible(x) {
		if x[i] = p.Position(p.Nearest(value + math.Copysign(1, exact-nearest))); s.feasible(x) {
			return x[i]
		}
	}
	return nearest
}

// shortest returns the value with the fewest digits that lies within tolerance of a position.
func shortest(p params.Param, position, tolerance float64) float64 {
	const exactDigits = 17 // identify any float64
	exact := p.At(position)
	for digits := 1; digits < exactDigits && !p.Int && exact != p.Min && exact != p.Max; digits++ {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'g', digits, 64), 64)
		if x == p.Nearest(x) && math.Abs(p.Position(x)-position) <= tolerance {
			return p.Nearest(x)
		}
	}
	return exact
}
