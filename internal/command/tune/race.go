package tune

import (
	"cmp"
	"slices"

	"quench/internal/command/tune/search"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A race sets the search's answer against the start values, both on one worker for each seed.
type race struct {
	supply
	next    contest.Seed // of an endless supply
	heats   int          // begun
	pairs   []stats.Pair // A is the defender
	waiting map[search.Block][]store.Trial
	won     bool // before its end
}

func (r *race) newHeat(start, challenger params.Values) *block {
	b := &block{seed: r.next, ready: []store.Trial{{Role: store.Defender, Values: start}, {Role: store.Challenger, Values: challenger}}}
	turn := r.heats
	if n := len(r.race); n > 0 {
		b.seed, turn = r.race[r.heats%n], r.heats%n+r.heats/n
	}
	// Going first may be an advantage, or the reverse.
	if r.next, r.heats = r.next+1, r.heats+1; turn%2 == 1 {
		slices.Reverse(b.ready)
	}
	return b
}

// add takes a trial of the race, and pairs it with its rival's if that has ended.
func (r *race) add(t store.Trial) {
	r.next = max(r.next, t.Seed+1)
	heat := search.Block{Seed: t.Seed, Worker: t.Worker}
	waiting := r.waiting[heat]
	if len(waiting) == 0 || waiting[0].Role == t.Role {
		r.waiting[heat] = append(waiting, t)
		return
	}
	pair := stats.Pair{A: waiting[0].Result, B: t.Result}
	if t.Role == store.Defender {
		pair.A, pair.B = pair.B, pair.A
	}
	r.waiting[heat], r.pairs = waiting[1:], append(r.pairs, pair)
	r.heats = max(r.heats, len(r.pairs))
}

// evidence returns the pairs in the order of their seeds, without those that have one of the scores
// in suspects. Heats on one file that was held back make one pair: more of them say nothing of other files.
func (r *race) evidence(suspects []float64) []stats.Pair {
	pairs := slices.DeleteFunc(slices.Clone(r.pairs), func(p stats.Pair) bool {
		return isSuspect(p.A, suspects) || isSuspect(p.B, suspects)
	})
	slices.SortStableFunc(pairs, func(a, b stats.Pair) int { return cmp.Compare(a.A.Seed, b.A.Seed) })
	if r.shared() {
		return pairs
	}
	var merged []stats.Pair
	heats := 0.0
	for _, p := range pairs {
		if len(merged) == 0 || merged[len(merged)-1].A.Seed != p.A.Seed {
			merged, heats = append(merged, p), 1
			continue
		}
		heats++
		last := &merged[len(merged)-1]
		last.A, last.B = average(last.A, p.A, heats), average(last.B, p.B, heats)
	}
	return merged
}

// average returns the mean of n results, given that of all but the last. It fails if any did.
func average(mean, last result.Result, n float64) result.Result {
	if last.Verdict != result.OK {
		return last
	}
	if mean.Verdict == result.OK {
		mean.Score += (last.Score - mean.Score) / n
	}
	return mean
}

func isSuspect(r result.Result, suspects []float64) bool {
	return r.Verdict == result.OK && slices.Contains(suspects, r.Score)
}
