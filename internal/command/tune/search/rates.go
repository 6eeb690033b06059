package search

import "slices"

// FailureRates returns the share of the runs that failed within the learned constraints,
// where the search's answer lies, and the same beyond each of them.
func (s *Search) FailureRates() (within float64, beyond []float64) {
	runs, rates := make([]int, 1+len(s.LearnedConstraints)), make([]float64, 1+len(s.LearnedConstraints))
	for _, x := range s.outcomes() {
		region := 1 + slices.IndexFunc(s.LearnedConstraints, func(c learnedConstraint) bool { return c.violation(x.at) > 0 })
		if runs[region]++; x.failed {
			rates[region]++
		}
	}
	for region := range rates {
		rates[region] /= float64(max(runs[region], 1))
	}
	return rates[0], rates[1:]
}
