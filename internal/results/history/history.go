// Package history is the read model of a project's store: its runs, the comparison of two, the
// scoreboard with each seed's best, and its studies. Whatever shows stored results reads them here,
// so that all views agree on which scores may be weighed against each other.
//
// It needs only the store: it builds nothing, runs no tool and writes nothing.
package history

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// A History is a store, read by the rules of a contest.
type History struct {
	Store   *store.Store
	Goal    contest.Goal
	Scoring contest.Scoring
	// Invalid are the scores that mean a failed answer, and Ambiguous those that may.
	Invalid, Ambiguous []float64
}

// New returns the history of a project, whose problem has the goal.
func New(db *store.Store, goal contest.Goal, c *contest.Config) History {
	return History{Store: db, Goal: goal, Scoring: c.Scoring, Invalid: c.InvalidScores, Ambiguous: c.AmbiguousScores()}
}

// Field returns the stored results that the contest's points depend on: none if scores are summed.
func (h History) Field() ([]result.Result, error) {
	if h.Scoring == contest.Sum {
		return nil, nil
	}
	return h.wholeField()
}

// wholeField is Field whatever the scoring is.
func (h History) wholeField() (field []result.Result, err error) {
	runs, err := h.Store.Field()
	for _, results := range runs {
		results, _ = h.Judged(results, nil)
		field = append(field, stats.ForField(results)...)
	}
	return field, err
}

// Scale returns the contest's scale, on which results are measured against field.
func (h History) Scale(field ...[]result.Result) stats.Scale {
	return stats.NewScale(h.Goal, h.Scoring, field...)
}

// A Run is a stored run with its results.
type Run struct {
	store.Run
	Results  []result.Result // one for each seed, in order, and without their Cases; see [stats.Averaged]
	All      []result.Result // the same, with each repeat as a result of its own
	Summary  stats.Summary
	Usage    Usage
	Rival    string             // the name of the run that it raced
	Outdated result.Differences // of its tests, its scorer or its time limit from those of later runs
}

// Runs returns the stored runs, oldest first.
func (h History) Runs() ([]*Run, error) {
	stored, err := h.Store.Runs()
	if err != nil {
		return nil, err
	}
	runs := make([]*Run, len(stored))
	for i, r := range stored {
		if runs[i], err = h.read(r); err != nil {
			return nil, err
		}
		if r.Against != 0 {
			rival, err := h.Store.RunByID(r.Against) // which may have been forgotten
			if err != nil {
				return nil, err
			}
			runs[i].Rival = rival.Name
		}
	}
	scale := h.Scale(resultsOf(runs)...)
	for _, r := range runs {
		if r.Summary = scale.Summarise(r.All); r.Instrument != "" {
			r.Summary = scale.With(stats.ForField(r.All)).Summarise(r.All)
		}
	}
	markOutdated(runs)
	return runs, nil
}

// read returns a run with what can be told from its own results.
func (h History) read(stored store.Run) (*Run, error) {
	results, err := h.Judged(h.Store.Totals(stored.ID))
	return &Run{Run: stored, Results: stats.Averaged(results, stats.EveryRepeat), All: results, Usage: usageOf(results)}, err
}

// resultsOf returns the results that bests and ranks are taken from.
func resultsOf(runs []*Run) [][]result.Result {
	results := make([][]result.Result, len(runs))
	for i, r := range runs {
		if r.Instrument == "" {
			results[i] = stats.ForField(r.All)
		}
	}
	return results
}

// markOutdated marks each run whose scorer or time limit is not the latest, or that has a test which is not
// the latest of its seed. A limit that was given for one run alone is never the latest. The runs are oldest first.
func markOutdated(runs []*Run) {
	tests := make(map[contest.Seed]result.Digest)
	var latest result.Conditions
	for _, run := range runs {
		for _, r := range run.Results {
			tests[r.Seed] = cmp.Or(r.Test, tests[r.Seed])
			latest.Tools = cmp.Or(r.Tools, latest.Tools)
			if !run.OwnLimit {
				latest.TimeLimit = cmp.Or(r.TimeLimit, latest.TimeLimit)
			}
		}
	}
	for _, run := range runs {
		for _, r := range run.Results {
			latest.Test = tests[r.Seed]
			run.Outdated = cmp.Or(run.Outdated, r.Conditions().Diff(latest).First())
		}
	}
}

// Usage is the most time and memory that any of some results took, and how many of them failed in each way.
type Usage struct {
	Count  int
	Failed map[result.Verdict]int
	Time   time.Duration
	CPU    time.Duration
	Memory int64
}

func usageOf(results []result.Result) Usage {
	u := Usage{Count: len(results), Failed: make(map[result.Verdict]int)}
	for _, r := range results {
		u.Time, u.CPU, u.Memory = max(u.Time, r.Time), max(u.CPU, r.CPU), max(u.Memory, r.Memory)
		if r.Verdict != result.OK {
			u.Failed[r.Verdict]++
		}
	}
	return u
}

// Failures returns how many of a run's results have no score.
func (r *Run) Failures() int {
	return len(r.All) - r.Summary.Verdicts[result.OK]
}

// Caveat says why the run cannot be weighed against the latest ones, or is empty if it can.
func (r *Run) Caveat() string {
	var clauses []string
	changed := r.Outdated
	if r.OwnLimit {
		clauses, changed = append(clauses, fmt.Sprint("at a time limit of ", r.TimeLimit)), changed&^result.OtherTimeLimit
	}
	if changed != 0 {
		clauses = append(clauses, fmt.Sprintf("from before %s changed", changed))
	}
	return strings.Join(clauses, ", ")
}

// WithCases reads a run's Results again, with their Cases.
func (h History) WithCases(r *Run) (err error) {
	r.All, err = h.Judged(h.Store.Results(r.ID))
	r.Results = stats.Averaged(r.All, stats.EveryRepeat)
	return err
}
