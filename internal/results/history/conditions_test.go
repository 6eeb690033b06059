package history

import (
	"slices"
	"strings"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// timed returns a run of a solver that searches for a second, with each result changed by edit.
func timed(name string, score float64, edit func(*result.Result)) fixture {
	f := scored(name, 1, slices.Repeat([]float64{score}, 10)...)
	for i := range f.results {
		r := &f.results[i]
		r.TimeLimit, r.Worker, r.Machine, r.Build, r.Jobs = 2*time.Second, "vm", "one", "go1.26", 2
		serve(r, 1)
		edit(r)
	}
	return f
}

func serve(r *result.Result, share float64) {
	r.Served, r.CPU = share, time.Duration(share*float64(time.Second))
}

func TestNoVerdictAtAnotherSpeed(t *testing.T) {
	same := func(*result.Result) {}
	noisy := func(phase contest.Seed) func(*result.Result) {
		return func(r *result.Result) { serve(r, []float64{0.3, 0.9}[(r.Seed+phase)%2]) }
	}
	for _, test := range []struct {
		name  string
		a, b  func(*result.Result)
		cause string
	}{
		{"alike", same, same, ""},
		{"noise on both", noisy(0), noisy(1), ""},
		{"starved", same, func(r *result.Result) { serve(r, 0.5) }, "starved of processor time: they got 100% and 50%"},
		{"starved on half the seeds", noisy(0), same, "starved"},
		{"other jobs", same, func(r *result.Result) { r.Jobs = 1 }, "--jobs 2 and --jobs 1"},
		{"a clone", same, func(r *result.Result) { r.Machine = "two" }, "different machines of one name"},
		{"another compiler", same, func(r *result.Result) { r.Build = "go1.27" }, `"go1.26" and "go1.27"`},
	} {
		h := historyOf(t, contest.Max, contest.Sum, timed("a", 10, test.a), timed("b", 20, test.b))
		runs := must(h.Runs())
		c := must(h.Compare(runs[0].Run, runs[1].Run, 0))
		if refused := test.cause != ""; c.Confounded != refused || (c.Standing == stats.Better) == refused || !strings.Contains(c.Cause, test.cause) {
			t.Errorf("%s: %s, because %q", test.name, c.Standing, c.Cause)
		}
		if c := must(h.Compare(runs[0].Run, runs[1].Run, result.OtherSpeed)); c.Standing != stats.Better {
			t.Errorf("%s, declared harmless: %s", test.name, c.Standing)
		}
	}
}

func TestAnotherTimeLimitIsAnotherProblem(t *testing.T) {
	h := historyOf(t, contest.Max, contest.Relative,
		timed("long", 20, func(r *result.Result) { r.TimeLimit = time.Minute }), timed("short", 10, func(*result.Result) {}))
	runs := must(h.Runs())
	if runs[0].Outdated != result.OtherTimeLimit || runs[1].Outdated != 0 || runs[1].Summary.Total != 1000 {
		t.Errorf("they are outdated by %q and %q, and the later has %v points", runs[0].Outdated, runs[1].Outdated, runs[1].Summary.Total)
	}
	if c := must(h.Compare(runs[0].Run, runs[1].Run, 0)); c.Standing != stats.Unclear || c.Change != result.OtherTimeLimit {
		t.Errorf("got %s, after a change of %q", c.Standing, c.Change)
	}
	if c := must(h.Compare(runs[0].Run, runs[1].Run, result.OtherProblem)); c.Standing != stats.Worse || c.MeanB != 50 {
		t.Errorf("declared harmless: got %+v", c.Comparison)
	}
}
