package tune

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"quench/internal/results/result"
	"quench/internal/results/store"
)

// A study stops after this many failures in a row: hopelessRuns at its start, or brokenRuns later.
const hopelessRuns, brokenRuns = 32, 200

var errAllFailed = errors.New("runs in a row failed")

// A failureLog follows the trials that failed, and the scores that look like undeclared failures.
type failureLog struct {
	searchRuns, searchFailures int
	streak                     int // failures since the last success
	last                       result.Result
	rates                      failureRates

	suspect  func([]result.Result) []float64 // as in environment
	scores   []result.Result                 // of all trials, with no more than their seeds, verdicts and scores
	suspects []float64                       // the scores that are taken for failures
}

func (f *failureLog) add(t store.Trial) {
	f.scores = append(f.scores, result.Result{Seed: t.Seed, Verdict: t.Verdict, Score: t.Score})
	if t.Role == store.Search {
		f.searchRuns++
	}
	if t.Verdict == result.OK {
		f.streak = 0
		return
	}
	f.streak, f.last = f.streak+1, t.Result
	if t.Role == store.Search {
		f.searchFailures++
	}
}

// neverSucceeded reports whether the latest trial failed, and so did every one of the search.
func (f *failureLog) neverSucceeded() bool {
	return f.streak > 0 && f.searchFailures == f.searchRuns
}

// hopeless reports whether so many trials in a row have failed that the study must stop.
func (f *failureLog) hopeless() bool {
	return f.streak >= brokenRuns || f.streak >= hopelessRuns && f.neverSucceeded()
}

func (f *failureLog) streakError() error {
	text := fmt.Sprintf("the last, on seed %d, was %s: %s", f.last.Seed, f.last.Verdict, f.last.Reason)
	if stderr := strings.TrimSpace(f.last.Stderr); stderr != "" {
		text += "\nthe solver's standard error ended with:\n" + stderr
	}
	return fmt.Errorf("the study stops, because %d %w; %s", f.streak, errAllFailed, text)
}

func (f *failureLog) isSuspect(r result.Result) bool {
	return r.Scored(f.suspects)
}

// lookForSuspects has the search avoid the scores that look like undeclared failures. Once seen, they stay suspect.
func (s *scheduler) lookForSuspects() {
	f := &s.failures
	found := slices.DeleteFunc(f.suspect(f.scores), func(score float64) bool { return slices.Contains(f.suspects, score) })
	if len(found) > 0 {
		s.observer.Notef("warning: %s", result.SuspectWarning(found))
		f.suspects = append(f.suspects, found...)
	}
	s.search.Disqualify(f.suspects)
}
