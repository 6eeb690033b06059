package store

import (
	"strings"
	"time"

	"quench/internal/results/result"
)

// Conditions returns those that all of a run's results share.
func (r Run) Conditions() result.Conditions {
	return conditionsOf(r.Problem, r.TimeLimit)
}

// Conditions returns those that all of a study's trials share.
func (s Setup) Conditions() result.Conditions {
	return conditionsOf(s.Tools, s.TimeLimit)
}

// conditionsOf takes the digests as they are stored: that of the tests, a space, and that of the tools.
func conditionsOf(digests string, limit time.Duration) result.Conditions {
	test, tools, _ := strings.Cut(digests, " ")
	return result.Conditions{Test: result.Digest(test), Tools: result.Digest(tools), TimeLimit: limit}
}
