package tune

import (
	"maps"
	"slices"

	"quench/internal/command/race"
	"quench/internal/results/stats"
	"quench/internal/results/store"
)

// chooseChallenger ends the search. Its best guess then races the start values.
func (s *scheduler) chooseChallenger() {
	s.updateSearch()
	s.clock.typical, s.clock.last = s.inRace(s.clock.typical), s.inRace(s.clock.last)
	s.study.Challenger = s.study.Origin()
	maps.Copy(s.study.Challenger, s.search.Belief.Best)
}

func (s *scheduler) nextInRace(worker string, workers []string) (runningTrial, bool) {
	budget := race.Unlimited
	if s.study.Budget.Runs > 0 {
		budget = s.study.Budget.Runs - s.study.Spent.Runs
	}
	entry, ok := s.race.Next(worker, workers, budget)
	if !ok {
		return runningTrial{}, false
	}
	trial := store.Trial{Role: store.Defender, Values: searched(s.study, s.study.Start)}
	if entry.Side == race.Challenger {
		trial = store.Trial{Role: store.Challenger, Values: searched(s.study, s.study.Challenger)}
	}
	trial.Seed = entry.Seed
	return runningTrial{Trial: trial, entry: entry}, true
}

// decidedEarly is the race's stopping rule: the challenger's lead is beyond doubt. The race first takes its
// least share of the budget, since a few pairs that prove a gain may all have missed a rare failure.
// A race that went on also stops once it is lost, since all the new budget is its own.
// On a finite set it never stops early, since later heats change the pairs of the earlier ones.
func (s *scheduler) decidedEarly(heats []stats.Pair) bool {
	if s.race.Decided() {
		return true
	}
	if _, total := s.raceRuns(); !s.seeds.generated() || float64(2*len(heats)) < leastRaceShare*total {
		return false
	}
	pairs := s.evidence(s.withoutSuspects(heats))
	c := s.scale(pairs).Sequential(pairs, strict)
	won := c.Standing == stats.Better && c.FailedB <= c.FailedA && !outweighs(s.likelyFailures(heats), c)
	return won || s.study.RacedOn && c.Standing == stats.Worse
}

// withoutSuspects leaves out the heats in which either score looks like an undeclared failure.
func (s *scheduler) withoutSuspects(heats []stats.Pair) []stats.Pair {
	return slices.DeleteFunc(slices.Clone(heats), func(p stats.Pair) bool { return s.failures.isSuspect(p.A) || s.failures.isSuspect(p.B) })
}

// evidence returns the pairs that the heats count as. The heats on one test make one pair,
// unless the inputs are too few to hold any back: that race claims nothing about other tests.
func (s *scheduler) evidence(heats []stats.Pair) []stats.Pair {
	if s.seeds.shared() {
		return heats
	}
	return stats.Distinct(heats)
}
