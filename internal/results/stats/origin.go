package stats

import (
	"cmp"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Change is what keeps two results on one seed from being compared. It reads as the subject of a sentence.
type Change string

// The changes.
const (
	NoChange    Change = ""
	TestChange  Change = "the tests"
	ToolsChange Change = "the scorer"
)

// Change says whether the two results had different tests, or were scored by different tools.
// A result from before those were recorded goes with any other.
func (p Pair) Change() Change {
	return originOf(p.A).change(originOf(p.B))
}

// An origin is what made a result, besides the solver.
type origin struct {
	test, tools result.Digest
}

func originOf(r result.Result) origin {
	return origin{r.Test, r.Tools}
}

func (o origin) change(other origin) Change {
	differ := func(a, b result.Digest) bool { return a != b && a != "" && b != "" }
	switch {
	case differ(o.test, other.test):
		return TestChange
	case differ(o.tools, other.tools):
		return ToolsChange
	}
	return NoChange
}

// Outdated says what has changed since each of the runs, which are oldest first: whether the latest
// had another scorer, or the latest on one of its seeds had another test.
func Outdated(runs ...[]result.Result) []Change {
	tests := make(map[contest.Seed]result.Digest)
	var tools result.Digest
	for _, results := range runs {
		for _, r := range results {
			tests[r.Seed], tools = cmp.Or(r.Test, tests[r.Seed]), cmp.Or(r.Tools, tools)
		}
	}
	changes := make([]Change, len(runs))
	for i, results := range runs {
		for _, r := range results {
			changes[i] = cmp.Or(changes[i], originOf(r).change(origin{tests[r.Seed], tools}))
		}
	}
	return changes
}
