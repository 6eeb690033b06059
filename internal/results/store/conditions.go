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

// Machines returns the machine that last had each worker's name, in a run or a study.
func (s *Store) Machines() (map[string]result.Digest, error) {
	columns := func(r *result.Result) []any { return []any{&r.Worker, &r.Machine, new(int64)} }
	latest, err := list(s, columns, `SELECT worker, machine, max(created) FROM (
		SELECT worker, machine, created FROM results JOIN runs ON runs.id = run UNION ALL
		SELECT worker, machine, created FROM trials JOIN studies ON studies.id = study
	) WHERE machine != '' GROUP BY worker`)
	machines := make(map[string]result.Digest)
	for _, r := range latest {
		machines[r.Worker] = r.Machine
	}
	return machines, err
}
