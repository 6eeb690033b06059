package stats

import (
	"cmp"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A testKey tells tests apart: by their content where that is recorded, and otherwise by their seeds.
type testKey struct {
	content result.Digest
	seed    contest.Seed
}

// byTest groups items by the test of their result, in the order in which the tests first appear.
func byTest[T any](items []T, testOf func(T) (result.Digest, contest.Seed)) [][]T {
	var groups [][]T
	index := make(map[testKey]int, len(items))
	for _, item := range items {
		var key testKey
		if key.content, key.seed = testOf(item); key.content != "" {
			key.seed = 0
		}
		if _, seen := index[key]; !seen {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], item)
	}
	return groups
}

// Distinct returns one pair for each test, in the order in which they first appear, with the mean scores of its
// pairs. More runs on a test, or on its copy under another seed, say nothing of other tests, so they must
// not count as more pairs. A side fails on a test if it failed in any of them.
func Distinct(pairs []Pair) []Pair {
	groups := byTest(pairs, func(p Pair) (result.Digest, contest.Seed) { return cmp.Or(p.B.Test, p.A.Test), p.A.Seed })
	means := make([]Pair, len(groups))
	for i, copies := range groups {
		means[i] = copies[0]
		for k, p := range copies[1:] {
			means[i] = Pair{runningMean(means[i].A, p.A, k+2), runningMean(means[i].B, p.B, k+2)}
		}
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
