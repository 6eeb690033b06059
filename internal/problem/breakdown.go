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
//   - it has lapsed maxLapses times, and never given a score.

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
	// maxLapses is how often a tool that has never given a score may hang or print nothing.
	maxLapses = 3
	// controlTries allows for a scorer that is random by nature.
	controlTries = 3
)

// A refusal is an invalid answer to which a tool gave no score at all.
type refusal struct{ *contest.InvalidError }

func (r refusal) Unwrap() error { return r.InvalidError }

// refuse makes an answer invalid for a tool's trouble with it. A lapse is a trouble that may well be the tool's own.
func (t *tool) refuse(trouble string, lapse bool, said string) (contest.Score, error) {
	text := fmt.Sprintf("the %s %s%s%s", t.role, trouble, t.advice(), said)
	switch {
	case exhausted.MatchString(text) || missing.MatchString(text):
		return contest.Score{}, t.breakdown(text)
	case lapse && t.lapses.Add(1) >= maxLapses && !t.scored.Load():
		return contest.Score{}, t.config.Fault(t.key, "no answer has got a score; %s", text)
	}
	return contest.Score{}, refusal{&contest.InvalidError{Reason: text}}
}

func (t *tool) breakdown(text string) error {
	return t.config.Fault(t.key, "%s\nthat is a fault of the %s or of this machine, and no verdict on the answer; mend it, and give the same command again", text, t.role)
}

// scoreSoundly is score, but it believes a refusal only if the scorer then passes the control, and refuses again.
func (t *tool) scoreSoundly(ctx context.Context, c call) (contest.Score, error) {
	score, err := t.score(ctx, c)
	if _, refused := errors.AsType[refusal](err); refused && t.control.Load() != nil {
		if err := t.tryControl(ctx); err != nil {
			return contest.Score{}, err
		}
		score, err = t.score(ctx, c)
	}
	if err == nil {
		t.control.Store(&c)
	}
	return score, err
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
