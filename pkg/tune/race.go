package tune

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"quench/pkg/contest"
	"quench/pkg/params"
	"quench/pkg/run"
	"quench/pkg/stats"
	"quench/pkg/store"
)

// leastPairs is the fewest seeds on which a race can be won.
const leastPairs = 3

// A race sets the search's answer against the start values, both on one worker for each seed.
type race struct {
	next                   contest.Seed
	defenders, challengers []run.Result
}

func (r *race) newHeat(start, challenger params.Values) *block {
	b := &block{seed: r.next, ready: []store.Trial{{Role: store.Defender, Values: start}, {Role: store.Challenger, Values: challenger}}}
	// Going first may be an advantage, or the reverse.
	if r.next++; r.next%2 == 0 {
		slices.Reverse(b.ready)
	}
	return b
}

func (r *race) add(t store.Trial) {
	r.next = max(r.next, t.Seed+1)
	if t.Role == store.Defender {
		r.defenders = append(r.defenders, t.Result)
	} else {
		r.challengers = append(r.challengers, t.Result)
	}
}

// verdict judges the race.
func (p *plan) verdict() store.Outcome {
	pairs := stats.Pairs(p.race.defenders, p.race.challengers)
	slices.SortFunc(pairs, func(a, b stats.Pair) int { return cmp.Compare(a.A.Seed, b.A.Seed) })
	seeds := make([]contest.Seed, len(pairs))
	for i, pair := range pairs {
		seeds[i] = pair.A.Seed
	}
	scale := stats.NewScale(p.study.Goal, p.study.Scoring, p.race.defenders, p.race.challengers)
	c, sign := scale.Compare(pairs), scale.Goal().Sign()
	o := store.Outcome{Race: c, Gain: c.Difference.Times(sign), Percent: c.Percent().Times(sign), Seeds: contest.FormatSeeds(seeds)}

	// Failures that no fence explains strike whatever the values are, and are not the challenger's fault.
	flaky := p.failures >= 5 && len(p.search.Fences) == 0
	switch {
	case p.search.Updated > 0 && maps.Equal(p.search.Belief.Best, p.searched(p.study.Start)):
		o.Reason = "the search found nothing better than the current values"
	case len(pairs) < leastPairs:
		o.Reason = "the budget was too small to prove a gain"
	case c.FailedB > c.FailedA && (!flaky || c.Standing == stats.Worse):
		o.Reason = fmt.Sprintf("the new values failed on %d of %d seeds where the current ones did not", c.FailedB, len(pairs))
	case c.Standing == stats.Worse:
		o.Reason = "the new values lost the race"
	case c.Standing == stats.Unclear:
		o.Reason = "the race showed no clear difference"
	case !p.search.Belief.Signal && c.FailedA <= c.FailedB && !c.Difference.Clear(0.99):
		o.Reason = "no parameter seemed to matter in the search, and the lead in the race is not clear at 99%"
	default:
		o.Adopted, o.Reason = true, "the new values won the race"
	}
	return o
}
