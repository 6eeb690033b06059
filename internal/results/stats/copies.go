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

func keyOf(content result.Digest, seed contest.Seed) testKey {
	if content != "" {
		return testKey{content: content}
	}
	return testKey{seed: seed}
}

// Distinct returns one pair for each test, in the order in which they first appear, with the mean scores of its
// pairs. More runs on a test, or on its copy under another seed, say nothing of other tests, so they must
// not count as more pairs. A side fails on a test if it failed in any of them.
func Distinct(pairs []Pair) []Pair {
	type entry struct{ index, copies int }
	means, seen := make([]Pair, 0, len(pairs)), make(map[testKey]entry, len(pairs))
	for _, p := range pairs {
		key := keyOf(cmp.Or(p.B.Test, p.A.Test), p.A.Seed)
		e := seen[key]
		if e.copies++; e.copies == 1 {
			e.index, means = len(means), append(means, p)
		} else {
			mean := &means[e.index]
			mean.A, mean.B = runningMean(mean.A, p.A, e.copies), runningMean(mean.B, p.B, e.copies)
		}
		seen[key] = e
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
