package tune

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"quench/internal/results/result"
	"quench/internal/results/stats"
)

// A race rules out a rate of failure if so few failures would come of it less often than this.
const failureRisk = 0.05

// failureRates are the search's [search.Search.FailureRates] as of one of its updates.
type failureRates struct {
	update int
	within float64
	beyond []float64
}

func (s *scheduler) failureRates() failureRates {
	rates := &s.failures.rates
	if rates.update != s.search.Updated {
		rates.update = s.search.Updated
		rates.within, rates.beyond = s.search.FailureRates()
	}
	return *rates
}

// pairsForFailures returns how long a race must be to rule out each rate of failure that would undo the search's gain.
func (s *scheduler) pairsForFailures() float64 {
	rates, pairs := s.failureRates(), 0.0
	for _, rate := range append([]float64{rates.within}, rates.beyond...) {
		if 100*rate > max(s.search.Belief.Percent, 0) {
			pairs = max(pairs, -math.Log(failureRisk)/rate)
		}
	}
	return pairs
}

// likelyFailures returns on what share of the tests the challenger may fail where the defender would not.
//
// A short race easily misses a failure that the search met again and again. So the challenger is taken to fail as
// often as the search's runs around it did, unless the race rules that out. The same goes for the runs beyond each
// learned constraint, since rare failures show only roughly where they begin.
func (s *scheduler) likelyFailures(heats []stats.Pair) float64 {
	rates := s.failureRates()
	likely := unexplained(rates.within, s.evidence(heats))
	for _, rate := range rates.beyond {
		likely = max(likely, unexplained(rate, heats))
	}
	return likely
}

// unexplained returns by how much the challenger's rate of failure exceeds the defender's in some pairs.
// The challenger's is taken to be the given rate, unless the pairs rule that out.
func unexplained(rate float64, pairs []stats.Pair) float64 {
	var failedA, failedB, failedBoth float64
	for _, p := range pairs {
		if p.A.Verdict != result.OK {
			failedA++
		}
		if p.B.Verdict != result.OK {
			failedB++
		}
		if p.A.Verdict != result.OK && p.B.Verdict != result.OK {
			failedBoth++
		}
	}
	n := float64(max(len(pairs), 1))
	if failedB == failedBoth && 2*failedBoth >= rate*n {
		return 0 // those tests fail whatever the values are
	}
	if rate == 0 || (distuv.Binomial{N: n, P: rate}).CDF(failedB) < failureRisk {
		rate = failedB / n
	}
	return rate - failedA/n
}

// outweighs reports whether failing on a share of the tests, each time for a whole score, costs more than c gains.
func outweighs(share float64, c stats.Comparison) bool {
	return share*max(math.Abs(c.MeanA), math.Abs(c.MeanB)) > math.Abs(c.Difference.Mean)
}
