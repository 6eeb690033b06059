package history

import (
	"cmp"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// fewSeeds is the number of shared seeds below which luck could put a run in the lead.
const fewSeeds = 5

// A Scoreboard ranks the runs that have results, and had no instrument.
type Scoreboard struct {
	Entries []*Entry    // the leader first
	Scale   stats.Scale // the contest's
	OfBest  stats.Scale // in percent of each seed's best, whatever the contest's scoring is

	readings readings
}

// An Entry is a run on a scoreboard.
type Entry struct {
	*Run
	Rank     int         // from 1
	ToLeader *Comparison // of their own results, or of a race between them if those share too few seeds
	Race     *Comparison // nil unless it was run against another
}

// Scoreboard ranks the stored runs.
func (h History) Scoreboard() (*Scoreboard, error) {
	runs, err := h.Runs()
	if err != nil {
		return nil, err
	}
	runs = slices.DeleteFunc(runs, func(r *Run) bool { return len(r.Results) == 0 || r.Instrument != "" })
	b := &Scoreboard{readings: h.readings(resultsOf(runs)...), OfBest: stats.NewScale(h.Goal, contest.Relative, resultsOf(runs)...)}
	b.Scale = b.readings.asScores
	for _, r := range runs {
		e := &Entry{Run: r}
		if r.Against != 0 {
			rivals, err := h.Judged(h.Store.Rivals(r.ID))
			if err != nil {
				return nil, err
			}
			e.Race = &Comparison{B: r.Run, ResultsA: rivals, ResultsB: r.All, Raced: true}
			e.Race.pair(0)
			e.Race.weigh(b.readings.with(stats.ForField(rivals)))
		}
		b.Entries = append(b.Entries, e)
	}
	h.rank(b.Entries, b.Scale)
	for i, e := range b.Entries {
		e.Rank, e.ToLeader = i+1, b.toLeader(e)
	}
	return b, nil
}

// toLeader compares an entry with the leader. A race draws its own sample of the seeds, so the two may share few.
func (b *Scoreboard) toLeader(e *Entry) *Comparison {
	leader := b.Entries[0]
	own := b.Compare(leader.Run, e.Run)
	switch {
	case own.Pairs >= stats.FewestRacePairs:
	case e.Against == leader.ID && e.Race.Difference.Bounded():
		return e.Race
	case leader.Against == e.ID && leader.Race.Difference.Bounded():
		c := &Comparison{A: leader.Run.Run, B: e.Run.Run, ResultsA: leader.All, ResultsB: leader.Race.ResultsA, Raced: true}
		c.pair(0)
		c.weigh(b.readings.with(stats.ForField(c.ResultsB)))
		return c
	}
	return own
}

// Compare is [History.Compare] on the Results of two of the scoreboard's runs, which need have no seed in common.
func (b *Scoreboard) Compare(first, second *Run) *Comparison {
	c := &Comparison{A: first.Run, B: second.Run, ResultsA: first.All, ResultsB: second.All}
	c.pair(0)
	c.weigh(b.readings)
	return c
}

// A lead is how far a run is ahead of the base run on the seeds that they share.
type lead struct {
	percent float64 // in points
	score   float64 // tells runs apart where points cannot: beside a best of 0, every score earns the same
	seeds   int
}

// rank sorts the entries, those that fail least first; an ambiguous score counts as a failure here. Means over
// different seeds cannot be compared, so each run is weighed against the longest on the seeds that they share, or
// else through its races. One that cannot be weighed comes after those that can, and one from before the tests or
// the scorer changed comes last. An order is no verdict, so seeds count here whichever workers ran them.
func (h History) rank(entries []*Entry, scale stats.Scale) {
	if len(entries) == 0 {
		return
	}
	valid, scored := make(map[*Entry]int), make(map[*Entry]int) // results, and as many seeds as those make
	for _, e := range entries {
		for _, r := range e.All {
			if r.Verdict == result.OK && !r.Scored(h.Ambiguous) {
				valid[e]++
			}
		}
		scored[e] = valid[e] * len(e.Results) / len(e.All)
	}
	base := slices.MaxFunc(entries, func(a, b *Entry) int {
		return cmp.Or(compareBools(a.Outdated == 0, b.Outdated == 0), cmp.Compare(scored[a], scored[b]), cmp.Compare(a.ID, b.ID))
	})
	sign, raw := scale.Goal().Sign(), stats.NewScale(h.Goal, contest.Sum)
	leads := make(map[store.RunID]*lead) // nil for a run that cannot be weighed
	for _, e := range entries {
		pairs := alikeIn(result.OtherProblem, stats.Pairs(base.Results, e.Results))
		if c := scale.Compare(pairs); c.Difference.N >= min(fewSeeds, scored[base]) {
			leads[e.ID] = &lead{percent: sign * c.Percent().Mean, score: h.Goal.Sign() * raw.Compare(pairs).Difference.Mean, seeds: c.Difference.N}
		}
	}
	followRaces(entries, leads, sign)
	failedShare := func(e *Entry) float64 { return float64(len(e.All)-valid[e]) / float64(len(e.All)) }
	slices.SortFunc(entries, func(a, b *Entry) int {
		leadA, leadB := cmp.Or(leads[a.ID], &lead{}), cmp.Or(leads[b.ID], &lead{})
		return cmp.Or(
			compareBools(a.Outdated != 0, b.Outdated != 0),
			compareBools(leads[a.ID] == nil, leads[b.ID] == nil),
			cmp.Compare(failedShare(a), failedShare(b)),
			cmp.Compare(leadB.percent, leadA.percent),
			cmp.Compare(leadB.score, leadA.score),
			cmp.Compare(leadB.seeds, leadA.seeds), // of equals, the longer: the other's mean may be of easier seeds
			cmp.Compare(sign*b.Summary.Mean.Mean, sign*a.Summary.Mean.Mean),
			cmp.Compare(b.ID, a.ID))
	})
}

// followRaces gives a lead to each run that lacks one, and that a chain of races joins to a run that has one.
func followRaces(entries []*Entry, leads map[store.RunID]*lead, sign float64) {
	for known := -1; known < len(leads); {
		known = len(leads)
		for _, e := range entries {
			if e.Race == nil || e.Race.Difference.N < fewSeeds {
				continue
			}
			gain, seeds := sign*e.Race.Percent().Mean, e.Race.Difference.N
			switch own, rival := leads[e.ID], leads[e.Against]; {
			case own == nil && rival != nil:
				leads[e.ID] = &lead{percent: rival.percent + gain, seeds: seeds}
			case own != nil && rival == nil:
				leads[e.Against] = &lead{percent: own.percent - gain, seeds: seeds}
			}
		}
	}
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
