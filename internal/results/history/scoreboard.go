package history

import (
	"cmp"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// fewSeeds is the number of shared seeds below which luck could put a run in the lead.
const fewSeeds = 5

// A Scoreboard ranks the runs that have results.
type Scoreboard struct {
	Entries []*Entry    // the leader first
	Scale   stats.Scale // the contest's
	OfBest  stats.Scale // in percent of each seed's best, whatever the contest's scoring is
}

// An Entry is a run on a scoreboard.
type Entry struct {
	*Run
	Rank     int         // from 1
	ToLeader *Comparison // of their own results, even if one raced the other
	Race     *Comparison // nil unless it was run against another
}

// Scoreboard ranks the stored runs.
func (h History) Scoreboard() (*Scoreboard, error) {
	runs, err := h.Runs()
	if err != nil {
		return nil, err
	}
	runs = slices.DeleteFunc(runs, func(r *Run) bool { return len(r.Results) == 0 })
	b := &Scoreboard{Scale: h.Scale(resultsOf(runs)...), OfBest: stats.NewScale(h.Goal, contest.Relative, resultsOf(runs)...)}
	runs = ranked(runs, b.Scale, h.Goal)
	for i, r := range runs {
		e := &Entry{Run: r, Rank: i + 1, ToLeader: b.Compare(runs[0], r)}
		if r.Against != 0 {
			rivals, err := h.Store.Rivals(r.ID)
			if err != nil {
				return nil, err
			}
			e.Race = &Comparison{B: r.Run, ResultsA: rivals, ResultsB: r.Results, Raced: true}
			e.Race.pair(0)
			e.Race.weigh(b.Scale.With(rivals))
		}
		b.Entries = append(b.Entries, e)
	}
	return b, nil
}

// Compare is [History.Compare] on the Results of two of the scoreboard's runs, which need have no seed in common.
func (b *Scoreboard) Compare(first, second *Run) *Comparison {
	c := &Comparison{A: first.Run, B: second.Run, ResultsA: first.Results, ResultsB: second.Results}
	c.pair(0)
	c.weigh(b.Scale)
	return c
}

// A lead is how far a run is ahead of the base run on the seeds that they share.
type lead struct {
	percent float64 // in points
	score   float64 // tells runs apart where points cannot: beside a best of 0, every score earns the same
	seeds   int
	tooFew  bool // seeds are shared, so the other fields are 0
}

// ranked sorts the runs, those that fail least first. Means over different seeds cannot be compared,
// so each run is weighed against the longest on the seeds that they share. One that shares too few
// comes after those that can be weighed, and one from before the tests or the scorer changed comes last.
// An order is no verdict, so seeds count here whichever workers ran them.
func ranked(runs []*Run, scale stats.Scale, goal contest.Goal) []*Run {
	if len(runs) == 0 {
		return nil
	}
	scored := func(r *Run) int { return r.Summary.Verdicts[result.OK] }
	base := slices.MaxFunc(runs, func(a, b *Run) int {
		return cmp.Or(compareBools(a.Outdated == 0, b.Outdated == 0), cmp.Compare(scored(a), scored(b)), cmp.Compare(a.ID, b.ID))
	})
	sign, raw := scale.Goal().Sign(), stats.NewScale(goal, contest.Sum)
	leads := make(map[*Run]lead)
	for _, r := range runs {
		pairs := alikeIn(result.OtherProblem, stats.Pairs(base.Results, r.Results))
		if c := scale.Compare(pairs); c.Difference.N < min(fewSeeds, scored(base)) {
			leads[r] = lead{tooFew: true}
		} else {
			leads[r] = lead{percent: sign * c.Percent().Mean, score: goal.Sign() * raw.Compare(pairs).Difference.Mean, seeds: c.Difference.N}
		}
	}
	failedShare := func(r *Run) float64 { return float64(r.Failures()) / float64(len(r.Results)) }
	return slices.SortedFunc(slices.Values(runs), func(a, b *Run) int {
		return cmp.Or(
			compareBools(a.Outdated != 0, b.Outdated != 0),
			compareBools(leads[a].tooFew, leads[b].tooFew),
			cmp.Compare(failedShare(a), failedShare(b)),
			cmp.Compare(leads[b].percent, leads[a].percent),
			cmp.Compare(leads[b].score, leads[a].score),
			cmp.Compare(leads[b].seeds, leads[a].seeds), // of equals, the longer: the other's mean may be of easier seeds
			cmp.Compare(sign*b.Summary.Mean.Mean, sign*a.Summary.Mean.Mean),
			cmp.Compare(b.ID, a.ID))
	})
}

// compareBools puts false before true.
func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
