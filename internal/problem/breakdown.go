package problem

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"quench/internal/settings/contest"
)

// A tool may refuse a wrong answer by failing, so a failure alone does not say which of the two is at fault.
// It is the tool, and the command stops with nothing stored for that answer, if
//
//   - the system's own words for a missing file or resource are among what it printed;
//   - it also fails on the control, which is the last answer that it gave a score; or
//   - it gives no score to any answer, and lapses, or refuses the kept answers that had one, or ignores the answer.
//
// Package dispatch holds back the refusals that come before the first score, so that later answers can be the control.

var (
	// exhausted matches the system's words for a resource that has run out.
	exhausted = regexp.MustCompile(`(?i)no space left on device|not enough space on the disk|disk quota exceeded|` +
		`read-only file system|too many open files|cannot allocate memory|no usable temporary directory`)
	// missing matches those of the system, a shell, Python, Node and Java for a part of a tool that is not there.
	missing = regexp.MustCompile(`(?i)no such file|cannot find the (file|path) specified|exit status 12[67]\b|permission denied|` +
		`error while loading shared libraries|ModuleNotFoundError|ImportError|cannot find module|` +
		`unable to access jarfile|could not find or load main class`)
)

const (
	// maxLapses is how often a tool that has never given a score may lapse. Each hang costs a tool_time_limit.
	maxLapses = 3
	// controlTries allows for a scorer that is random by nature.
	controlTries = 3
)

// A refusal is an invalid answer to which a tool gave no score at all.
type refusal struct {
	*contest.InvalidError
	lapse bool // the tool hung, or is a tester and printed nothing
}

func (r refusal) Unwrap() error { return r.InvalidError }

// refuse makes an answer invalid for a tool's trouble with it.
func (t *tool) refuse(trouble string, lapse bool, said string) (contest.Score, error) {
	text := fmt.Sprintf("the %s %s%s%s", t.role, trouble, t.advice(), said)
	r := refusal{&contest.InvalidError{Reason: text}, lapse}
	switch {
	case exhausted.MatchString(text) || missing.MatchString(text):
		return contest.Score{}, t.breakdown(text)
	case lapse && t.lapses.Add(1) >= maxLapses && !t.scored.Load():
		return contest.Score{}, t.unproven(r, "")
	}
	return contest.Score{}, r
}

func (t *tool) breakdown(text string) error {
	return t.config.Fault(t.key, "%s\nthat is a fault of the %s or of this machine, and no verdict on the answer; mend it, and give the same command again", text, t.role)
}

// unproven stops the command at a refusal by a tool that has never given a score. Evidence is what else speaks against it.
func (t *tool) unproven(r refusal, evidence string) error {
	return t.config.Fault(t.key, "no answer has got a score; %s\nthe %s may be broken%s, so that is no verdict on the answer; "+
		"mend it, or the solver if the answer is really wrong, and give the same command again", r.Reason, t.role, evidence)
}

// scoreSoundly is score, but it believes a refusal only if the scorer is then seen to work, and refuses again.
// Until the scorer's first score, it leaves that check to the refusal's Confirm.
func (t *tool) scoreSoundly(ctx context.Context, c call) (contest.Score, error) {
	score, err := t.score(ctx, c)
	r, refused := errors.AsType[refusal](err)
	if !refused {
		return score, err
	}
	confirm := func(ctx context.Context) (contest.Score, error) {
		if err := t.checkScorer(ctx, c, r); err != nil {
			return contest.Score{}, err
		}
		return t.score(ctx, c)
	}
	if t.control.Load() != nil {
		return confirm(ctx)
	}
	r.Confirm = confirm
	return score, r
}

// checkScorer returns an error unless the scorer that refused a call is seen to work.
func (t *tool) checkScorer(ctx context.Context, c call, r refusal) error {
	switch {
	case t.control.Load() != nil:
		return t.tryControl(ctx)
	case r.lapse:
		return t.unproven(r, "")
	case t.readsAnswers.Load():
		return nil
	}
	if tried, err := t.tryKept(ctx); err != nil || t.control.Load() != nil {
		return err
	} else if tried {
		return t.unproven(r, " (it also refuses the kept answers that had a score)")
	}
	if ignored, err := t.ignoresAnswer(ctx, c); err != nil {
		return err
	} else if ignored {
		return t.unproven(r, " (it does just the same when the answer's file is missing)")
	}
	t.readsAnswers.Store(true)
	return nil
}

func (t *tool) tryControl(ctx context.Context) error {
	for try := 1; ; try++ {
		_, err := t.score(ctx, *t.control.Load())
		invalid, failed := errors.AsType[*contest.InvalidError](err)
		if !failed {
			return err
		} else if try == controlTries {
			return t.breakdown("on an answer that it scored before, " + invalid.Reason)
		}
	}
}

// ignoresAnswer reports whether the scorer does the same without the answer's file as with it, and prints no verdict.
// Words on standard output count as one, since a crash is reported on standard error.
// It is run with the file both before and after, since its words may have the time of day in them.
func (t *tool) ignoresAnswer(ctx context.Context, c call) (bool, error) {
	var words [3]string
	for i, absent := range [...]string{"", "out", ""} {
		c.absent = absent
		exit, _, err := t.run(ctx, c)
		if err != nil || len(exit.Stdout) > 0 {
			return false, err
		}
		words[i] = t.trouble(exit) + printed(exit)
	}
	return words[1] == words[0] || words[1] == words[2], nil
}

// doubtLapse has a tester's lapse stand only if the tester gives a score on another test.
func (t *tool) doubtLapse(err error) {
	if r, refused := errors.AsType[refusal](err); refused && r.lapse && !t.scored.Load() {
		r.Confirm = func(context.Context) (contest.Score, error) {
			if !t.scored.Load() {
				return contest.Score{}, t.unproven(r, "")
			}
			return contest.Score{}, r
		}
	}
}
