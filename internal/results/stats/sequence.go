package stats

import (
	"math"

	"quench/internal/settings/contest"
)

// caution is the precision of the prior on the gain, which is measured in standard deviations.
// More of it delays the earliest verdict, and so guards against a skew that few pairs cannot show.
const caution = 25

// RaceConfidence is that of the verdict of a run against another, and FewestRacePairs
// how many pairs [Scale.Sequential] then needs before scores can give one.
const (
	RaceConfidence  = 0.95
	FewestRacePairs = 15
)

// failureShare is the part of the risk of a false verdict that goes to the count of failures.
const failureShare = 0.2

// Sequential is [Scale.Compare] for a caller who adds pairs until the standing is clear, and may look
// after every one. The pairs must be in an order that does not depend on how they came out.
//
// The Difference is a confidence sequence: Lai's for Student's t, in the form that Wang and Ramdas
// give it, which holds the true mean at every look at once. It is not [Estimate.Bounded]
// over the first few pairs. It is exact only for normal differences, so a verdict must
// also win a bet that is fair whenever the solvers are equal. Thus equal solvers ever get a verdict
// with a probability of at most 1 - confidence, whatever their skew, tails, ties and failures are.
// It cannot allow for a disaster that has not happened yet, so stop only once it is [Comparison.Settled].
//
// One that fails clearly more often is the worse. Even where the Difference is clearly in its favour, one
// is not yet the better if it fails more than twice as often, or its lead is not clear with its failures counted.
func (s Scale) Sequential(pairs []Pair, confidence float64) Comparison {
	return s.tally(pairs).sequential(s.Goal(), 1-confidence)
}

// SettlingPairs is how many pairs it takes to meet, 24 times in 25, a failure that strikes one test in rareFailure.
const (
	SettlingPairs = 64
	rareFailure   = 20
)

// Settled reports whether a race may stop at this comparison by [Scale.Sequential]. It has a verdict, and
// the leader has run so often that a failure common enough to undo its lead would have shown. A failure costs
// a test's whole score, so a lead of 10% is undone by one in 10. No race waits for one rarer than rareFailure.
func (c Comparison) Settled() bool {
	lead := 0.0
	if percent := c.Percent(); percent.side() != 0 {
		lead = min(math.Abs(percent.Low), math.Abs(percent.High)) / 100
	}
	byFailures := clearlyMore(c.FailedA, c.FailedB) || clearlyMore(c.FailedB, c.FailedA)
	return c.Standing != Unclear && (byFailures || float64(c.Pairs)*max(lead*rareFailure, 1) >= SettlingPairs)
}

// TooShort reports whether a comparison by [Scale.Sequential] has no verdict because scores
// could not yet have given one, however far apart they are.
func (c Comparison) TooShort() bool {
	return c.Standing == Unclear && c.Difference.N < FewestRacePairs
}

func (t tally) sequential(goal contest.Goal, risk float64) Comparison {
	c, duels := t.Comparison, t.duels
	sequence := func(xs []float64) Estimate { return estimate(xs, sequenceMargin(len(xs), risk)) }
	c.Difference = sequence(duels.differences())
	lead := goal.Sign() * c.Difference.side()
	if duels.level() {
		lead = float64(c.Wins - c.FailedA - (c.Losses - c.FailedB))
	}
	if lead != 0 && !duels.bet().wins((1-failureShare)*risk) {
		c.Difference, lead = c.Difference.reachingZero(), 0
	}
	switch {
	case failureBet(c.FailedA, c.FailedB).wins(failureShare * risk):
		c.Standing = standingOf(float64(c.FailedA - c.FailedB))
	case lead > 0 && c.FailedB > 2*c.FailedA, lead < 0 && c.FailedA > 2*c.FailedB, !duels.level() && !t.outweighsFailures(lead, goal, sequence):
		c.Standing = Unclear
	default:
		c.Standing = standingOf(lead)
	}
	return c
}

// sequenceMargin returns the half-width of the confidence sequence after so many pairs, in standard deviations.
func sequenceMargin(pairs int, risk float64) float64 {
	n := float64(pairs)
	reach := (n + caution) * (1 - math.Pow(risk*risk*caution/(n+caution), 1/n))
	if reach >= n {
		return math.Inf(1)
	}
	return math.Sqrt(reach * (n - 1) / (n * (n - reach)))
}

// A wealth is the logarithm of what a gambler has made of 1 by betting on the winners of pairs.
// Between equal solvers each winner is a coin's toss, however far apart the two are, so
// by Ville's inequality the wealth ever reaches 1/risk with a probability of at most risk.
type wealth float64

func (w wealth) wins(risk float64) bool {
	return float64(w) >= -math.Log(risk)
}

// bet splits the money among gamblers who each stake a fixed share of theirs on one side. A duel
// pays in proportion to its difference, up to the mean size of those so far.
func (ds duels) bet() wealth {
	sizes, _ := normalised(ds.differences())
	var payoffs []float64
	total := 0.0
	for i, d := range ds {
		if d.lead == 0 {
			continue
		}
		total += math.Abs(sizes[i])
		payoff := d.lead
		if sizes[i] != 0 {
			payoff *= min(math.Abs(sizes[i])*float64(len(payoffs)+1)/total, 1)
		}
		payoffs = append(payoffs, payoff)
	}
	stakes := [...]float64{-0.8, -0.5, -0.3, -0.15, -0.05, 0.05, 0.15, 0.3, 0.5, 0.8}
	mean := 0.0
	for _, stake := range stakes {
		gained := 0.0
		for _, payoff := range payoffs {
			gained += math.Log1p(stake * payoff)
		}
		mean += math.Exp(gained) / float64(len(stakes))
	}
	return wealth(math.Log(mean))
}

// failureBet bets on which of the two it is when only one fails, with every stake from -1 to 1 alike.
// The mean of those is a beta function.
func failureBet(a, b int) wealth {
	logFactorial := func(n int) float64 {
		x, _ := math.Lgamma(float64(n + 1))
		return x
	}
	return wealth(float64(a+b)*math.Ln2 + logFactorial(a) + logFactorial(b) - logFactorial(a+b+1))
}
