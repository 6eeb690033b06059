package tune

import (
	"fmt"
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

// strict is the confidence that a lead needs to end a race early, or to be believed against the search.
const strict = 0.99

// runsPerParameter is the least that a search needs.
const runsPerParameter = 5

func (s *scheduler) scale(pairs []stats.Pair) stats.Scale {
	var defenders, challengers []result.Result
	for _, pair := range pairs {
		defenders, challengers = append(defenders, pair.A), append(challengers, pair.B)
	}
	return stats.NewScale(s.study.Goal, s.study.Scoring, defenders, challengers)
}

// compare weighs the challenger against the defender.
//
// A defender that now and then does very badly widens the interval by more than it adds to the lead, and
// would be saved by its own worst runs. So the race is judged again with the challenger's largest wins cut
// down. That can only understate the lead, and what it proves holds for the whole.
//
// It also reports whether the lead is clear at the strict confidence.
func (s *scheduler) compare(pairs []stats.Pair) (c stats.Comparison, sure bool) {
	scale := s.scale(pairs)
	c = byScores(scale, pairs)
	if s.race.Decided() { // a race that stopped when it looked good needs an interval that allows for that
		if early := scale.Sequential(pairs, stats.RaceConfidence); early.Standing == stats.Better && early.Difference.Bounded() {
			return early, true
		}
	}
	sure = s.race.Decided() || c.Difference.Clear(strict)
	if c.Standing == stats.Worse || len(pairs) < stats.FewestPairs {
		return c, sure
	}
	capped := capWins(pairs, s.study.Goal)
	modest := byScores(s.scale(capped), capped)
	if c.Standing == stats.Unclear && modest.Standing == stats.Better {
		if c.Standing = stats.Better; scale.Goal() == contest.Max {
			c.Difference.Low = modest.Difference.Low
		} else {
			c.Difference.High = modest.Difference.High
		}
	}
	return c, sure || modest.Standing == stats.Better && modest.Difference.Clear(strict)
}

// byScores is [stats.Scale.Compare] without its demand that a lead be clear with the race's failures counted.
// A study has seen many more runs than its race, and weighs the failures by those: see likelyFailures.
func byScores(scale stats.Scale, pairs []stats.Pair) stats.Comparison {
	c := scale.Compare(pairs)
	if c.Standing == stats.Unclear && c.Difference.Clear(stats.RaceConfidence) && scale.Goal().Sign()*c.Difference.Mean > 0 {
		c.Standing = stats.Better
	}
	return c
}

// capWins winsorises one tail: it improves the defender's scores where the challenger won by
// several times the upper quartile of the differences.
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
func (s *scheduler) verdict() store.Outcome {
	s.lookForSuspects()
	heats := s.race.Pairs()
	pairs := s.evidence(s.withoutSuspects(heats))
	seeds := make([]contest.Seed, len(pairs))
	for i, pair := range pairs {
		seeds[i] = pair.A.Seed
	}
	slices.Sort(seeds)
	c, sure := s.compare(pairs)
	sign := s.scale(pairs).Goal().Sign()
	o := store.Outcome{Race: c, Gain: c.Difference.Times(sign), Percent: c.Percent().Times(sign), Seeds: contest.FormatSeeds(slices.Compact(seeds))}

	if o.Spread = s.scale(pairs).Spread(pairs); o.WithoutOutliers == c.Standing {
		o.Outliers, o.WithoutOutliers = 0, ""
	}

	// Failures that no learned constraint explains strike whatever the values are, and are not the challenger's fault.
	flaky := s.failures.searchFailures >= 5 && len(s.search.LearnedConstraints) == 0
	doubtful := slices.ContainsFunc(heats, func(pair stats.Pair) bool {
		return s.failures.isSuspect(pair.B) && !s.failures.isSuspect(pair.A)
	})
	if all := s.evidence(heats); c.Standing == stats.Better && len(s.withoutSuspects(heats)) < len(heats) {
		asScores, _ := s.compare(all) // the defender's may be true scores, and very good ones
		doubtful = doubtful || asScores.Standing != stats.Better
	}
	likely := s.likelyFailures(heats)
	switch {
	case doubtful || len(pairs) < min(stats.FewestPairs, len(s.evidence(heats))):
		o.Reason = "the race has no verdict, since " + result.SuspectWarning(s.failures.suspects)
	case s.foundNothing():
		o.Reason = "the search found nothing better than the current values"
	case len(pairs) < stats.FewestPairs && s.seeds.generated() && len(s.evidence(heats)) < len(heats):
		o.Reason = fmt.Sprintf("the %d seeds of the race have only %s; see that generate uses {seed}", len(heats), figure.Count(len(pairs), "distinct test"))
	case len(pairs) < stats.FewestPairs:
		o.Undecided, o.Reason = true, "the budget was too small to prove a gain"
	case c.FailedB > c.FailedA && (!flaky || c.Standing == stats.Worse):
		o.Reason = fmt.Sprintf("the new values failed on %d of %d seeds where the current ones did not", c.FailedB, len(pairs))
	case c.Standing == stats.Worse:
		o.Reason = "the new values lost the race"
	case c.Standing == stats.Unclear:
		o.Undecided, o.Reason = true, "the race showed no clear difference"
	case likely > 0 && outweighs(likely, c):
		o.Reason = fmt.Sprintf("by the failures in the search, the new values may fail on %.2g%% more of the tests, which costs more than they gain, "+
			"and the race did not rule that out", 100*likely)
	case !s.search.Belief.Signal && c.FailedA <= c.FailedB && !sure:
		o.Undecided, o.Reason = true, "no parameter seemed to matter in the search, and the lead in the race is not clear at 99%"
	case s.study.RacedOn && !sure && c.FailedA <= c.FailedB: // each look at 95% would be another chance to win by luck
		o.Undecided, o.Reason = true, "the lead is not clear at 99%, as it must be in a race that went on"
	default:
		o.Adopted, o.Reason = true, "the new values won the race"
	}
	// What so short a search found is not worth a longer race.
	o.Undecided = o.Undecided && s.study.Challenger != nil && s.failures.searchRuns >= runsPerParameter*len(s.study.Space)
	return o
}
