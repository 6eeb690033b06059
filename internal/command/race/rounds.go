package race

import (
	"maps"
	"slices"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// MeanBySeed returns one pair for each seed, in rising order, with the mean scores of its heats.
// More heats on one test say nothing of other tests, so they must not count as more pairs.
// A side fails on a seed if it failed in any heat.
func MeanBySeed(pairs []stats.Pair) []stats.Pair {
	heats := make(map[contest.Seed][]stats.Pair)
	for _, pair := range pairs {
		heats[pair.A.Seed] = append(heats[pair.A.Seed], pair)
	}
	var means []stats.Pair
	for _, seed := range slices.Sorted(maps.Keys(heats)) {
		mean := heats[seed][0]
		for i, pair := range heats[seed][1:] {
			mean.A, mean.B = runningMean(mean.A, pair.A, i+2), runningMean(mean.B, pair.B, i+2)
		}
		means = append(means, mean)
	}
	return means
}

// runningMean returns the mean of n results, given that of all but the last.
func runningMean(mean, last result.Result, n int) result.Result {
	if last.Verdict != result.OK {
		return last
	}
	if mean.Verdict == result.OK {
		mean.Score += (last.Score - mean.Score) / float64(n)
	}
	return mean
}
