package tune

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// strict is the confidence that a lead needs to end a race early, or to be believed against the search.
const strict = 0.99

// lookAtRace ends the race once its lead is beyond doubt. It first lets it take its least share of
// the budget, since a few pairs that prove a gain may all have missed a rare failure.
func (p *plan) lookAtRace() {
	n := len(p.race.pairs)
	if !p.race.endless() || float64(2*n) < leastRaceShare*float64(p.study.Spent.Runs+p.runsLeft()) || n%(1+n/50) != 0 {
		return
	}
	pairs := p.race.evidence(p.suspects)
	c := p.scale(pairs).Sequential(pairs, strict)
	p.race.won = p.race.won || c.Standing == stats.Better && c.FailedB <= c.FailedA
}

func (p *plan) scale(pairs []stats.Pair) stats.Scale {
	var defenders, challengers []result.Result
	for _, pair := range pairs {
		defenders, challengers = append(defenders, pair.A), append(challengers, pair.B)
	}
	return stats.NewScale(p.study.Goal, p.study.Scoring, defenders, challengers)
}

// compare weighs the challenger against the defender.
//
// A defender that now and then does very badly widens the interval by more than it adds to the lead, and
// would be saved by its own worst runs. So the race is judged again with the challenger's largest wins cut
// down. That can only understate the lead, and what it proves holds for the whole.
//
// It also reports whether the lead is clear at the strict confidence.
func (p *plan) compare(pairs []stats.Pair) (c stats.Comparison, sure bool) {
	scale := p.scale(pairs)
	c = scale.Compare(pairs)
	if p.race.won { // a race that stopped when it looked good needs an interval that allows for that
		if early := scale.Sequential(pairs, 0.95); early.Standing == stats.Better && early.Difference.Bounded() {
			return early, true
		}
	}
	sure = p.race.won || c.Difference.Clear(strict)
	if c.Standing == stats.Worse || len(pairs) < stats.FewestPairs {
		return c, sure
	}
	capped := capWins(pairs, p.study.Goal)
	modest := p.scale(capped).Compare(capped)
	if c.Standing == stats.Unclear && modest.Standing == stats.Better {
		if c.Standing = stats.Better; scale.Goal() == contest.Max {
			c.Difference.Low = modest.Difference.Low
		} else {
			c.Difference.High = modest.Difference.High
		}
	}
	return c, sure || modest.Standing == stats.Better && modest.Difference.Clear(strict)
}

// capWins improves the defender's scores where the challenger won by several times the usual difference.
func capWins(pairs []stats.Pair, goal contest.Goal) []stats.Pair {
	const usual, times = 0.75, 3
	var sizes []float64
	for _, p := range pairs {
		sizes = append(sizes, math.Abs(p.B.Score-p.A.Score))
	}
	slices.Sort(sizes)
	limit := times * sizes[int(usual*float64(len(sizes)))]
	capped := slices.Clone(pairs)
	for i, p := range pairs {
		if p.A.Verdict == result.OK && p.B.Verdict == result.OK && goal.Sign()*(p.B.Score-p.A.Score) > limit {
			capped[i].A.Score = p.B.Score - goal.Sign()*limit
		}
	}
	return capped
}

// verdict judges the race.
func (p *plan) verdict() store.Outcome {
	p.lookForSuspects()
	pairs := p.race.evidence(p.suspects)
	seeds := make([]contest.Seed, len(pairs))
	for i, pair := range pairs {
		seeds[i] = pair.A.Seed
	}
	c, sure := p.compare(pairs)
	sign := p.scale(pairs).Goal().Sign()
	o := store.Outcome{Race: c, Gain: c.Difference.Times(sign), Percent: c.Percent().Times(sign), Seeds: contest.FormatSeeds(slices.Compact(seeds))}

	// Failures that no fence explains strike whatever the values are, and are not the challenger's fault.
	flaky := p.failures >= 5 && len(p.search.LearnedConstraints) == 0
	doubtful := slices.ContainsFunc(p.race.pairs, func(pair stats.Pair) bool {
		return isSuspect(pair.B, p.suspects) && !isSuspect(pair.A, p.suspects)
	})
	switch {
	case doubtful || len(pairs) < min(stats.FewestPairs, len(p.race.evidence(nil))):
		o.Reason = "some scores in the race look like failures, which invalid_scores in " + contest.File + " should declare"
	case p.search.Updated > 0 && maps.Equal(p.search.Belief.Best, p.searched(p.study.Start)):
		o.Reason = "the search found nothing better than the current values"
	case len(pairs) < stats.FewestPairs:
		o.Reason = "the budget was too small to prove a gain"
	case c.FailedB > c.FailedA && (!flaky || c.Standing == stats.Worse):
		o.Reason = fmt.Sprintf("the new values failed on %d of %d seeds where the current ones did not", c.FailedB, len(pairs))
	case c.Standing == stats.Worse:
		o.Reason = "the new values lost the race"
	case c.Standing == stats.Unclear:
		o.Reason = "the race showed no clear difference"
	case !p.search.Belief.Signal && c.FailedA <= c.FailedB && !sure:
		o.Reason = "no parameter seemed to matter in the search, and the lead in the race is not clear at 99%"
	default:
		o.Adopted, o.Reason = true, "the new values won the race"
	}
	return o
}
