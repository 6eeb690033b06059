package report

import (
	"cmp"
	"math"
	"slices"

	"quench/internal/pages/chart"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// fewSeeds is the number of shared seeds below which luck could put a run in the lead.
const fewSeeds = 5

// A scoreboard ranks the runs.
type scoreboard struct {
	Entries  []*entry // the leader first
	Decimals int      // of points
	scale    stats.Scale
	reach    float64 // the largest difference from the leader that is drawn, in percent
}

// An entry is a run with at least one result.
type entry struct {
	store.Run
	Usage    usage
	Rank     int
	Summary  stats.Summary
	ToLeader stats.Comparison
	Outdated stats.Change // what has changed since
	Race     *race        // nil unless it was run against another
	results  []result.Result
}

// A race is how a run stood against the earlier build that it took turns with.
type race struct {
	Rival string
	stats.Comparison
}

// newScoreboard takes the entries oldest first.
func newScoreboard(entries []*entry, goal contest.Goal, scoring contest.Scoring) scoreboard {
	scale := stats.NewScale(goal, scoring, resultsOf(entries)...)
	for i, change := range stats.Outdated(resultsOf(entries)...) {
		e := entries[i]
		e.Summary, e.Outdated = scale.Summarise(e.results), change
	}
	board := scoreboard{Entries: ranked(entries, scale, goal), scale: scale}
	largest := 0.0
	for i, e := range board.Entries {
		e.Rank = i + 1
		e.ToLeader = scale.Compare(sharedSeeds(board.Entries[0], e))
		if e.Outdated == stats.NoChange {
			largest = max(largest, math.Abs(e.Summary.Mean.Mean))
		}
		percent := e.ToLeader.Percent()
		board.reach = max(board.reach, -percent.Low, percent.High)
	}
	board.Decimals = decimalsFor(largest, 5)
	return board
}

func resultsOf(entries []*entry) [][]result.Result {
	results := make([][]result.Result, len(entries))
	for i, e := range entries {
		results[i] = e.results
	}
	return results
}

// sharedSeeds pairs b's results with a's, where they had the same test and scorer.
// It costs little when b is short, however long a is.
func sharedSeeds(a, b *entry) []stats.Pair {
	var pairs []stats.Pair
	for _, r := range b.results {
		if i, ok := slices.BinarySearchFunc(a.results, r.Seed, func(r result.Result, s contest.Seed) int { return cmp.Compare(r.Seed, s) }); ok {
			if pair := (stats.Pair{A: a.results[i], B: r}); pair.Change() == stats.NoChange {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// ranked sorts the runs, those that fail least first. Means over different seeds cannot be compared,
// so each run is weighed against the longest on the seeds that they share. One that shares too few
// comes after those that can be weighed, and one from before the tests or the scorer changed comes last.
func ranked(entries []*entry, scale stats.Scale, goal contest.Goal) []*entry {
	outdated := func(e *entry) int { return min(len(e.Outdated), 1) }
	base := slices.MaxFunc(entries, func(a, b *entry) int {
		return cmp.Or(outdated(b)-outdated(a), cmp.Compare(a.Summary.Verdicts[result.OK], b.Summary.Verdicts[result.OK]), cmp.Compare(a.ID, b.ID))
	})
	// Beside a best of 0 every score earns the same, and only the scores themselves tell runs apart.
	lead, rawLead, raw := make(map[*entry]float64), make(map[*entry]float64), stats.NewScale(goal, contest.Sum)
	weighedSeeds := make(map[*entry]int)
	for _, e := range entries {
		lead[e] = math.Inf(-1)
		pairs := sharedSeeds(base, e)
		if c := scale.Compare(pairs); c.Difference.N >= min(fewSeeds, base.Summary.Verdicts[result.OK]) {
			lead[e] = scale.Goal().Sign() * c.Percent().Mean
			rawLead[e] = goal.Sign() * raw.Compare(pairs).Difference.Mean
			weighedSeeds[e] = c.Difference.N
		}
	}
	unweighed := func(e *entry) int {
		if math.IsInf(lead[e], -1) {
			return 1
		}
		return 0
	}
	sign := scale.Goal().Sign()
	return slices.SortedFunc(slices.Values(entries), func(a, b *entry) int {
		return cmp.Or(
			outdated(a)-outdated(b),
			cmp.Compare(unweighed(a), unweighed(b)),
			cmp.Compare(a.Usage.failedShare(), b.Usage.failedShare()),
			cmp.Compare(lead[b], lead[a]),
			cmp.Compare(rawLead[b], rawLead[a]),
			cmp.Compare(weighedSeeds[b], weighedSeeds[a]), // of equals, the longer: the other's mean may be of easier seeds
			cmp.Compare(sign*b.Summary.Mean.Mean, sign*a.Summary.Mean.Mean),
			cmp.Compare(b.ID, a.ID))
	})
}

// plotted returns the runs that the plots have room for: the leader, and the latest of the
// others. Scores from before a change of the tests or the scorer do not belong on the same axis.
func (b scoreboard) plotted() []*entry {
	others := slices.SortedFunc(slices.Values(b.Entries[1:]), func(a, b *entry) int { return cmp.Compare(b.ID, a.ID) })
	others = slices.DeleteFunc(others, func(e *entry) bool { return e.Outdated != stats.NoChange })
	return append([]*entry{b.Entries[0]}, others[:min(len(others), len(chart.Series)-1)]...)
}

// Place says where a difference from the leader lies on the scoreboard's axis, from -50 to 50.
func (b scoreboard) Place(percent float64) float64 {
	if b.reach == 0 {
		return 0
	}
	return math.Round(500*(percent/b.reach)) / 10
}

// Margin returns half the width of the interval of the mean.
func (e *entry) Margin() float64 {
	return e.Summary.Mean.High - e.Summary.Mean.Mean
}
