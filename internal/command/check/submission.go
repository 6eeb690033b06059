package check

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"quench/internal/pack"
	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

// A submission is a packed file on trial.
type submission struct {
	name     string // for messages
	root     string // a folder of the project or module that it was packed in
	source   []byte
	plan     *pack.Plan // what pack would write now; nil if that fails
	judge    contest.Judge
	limit    time.Duration
	compiler compiler
	builder  build.Builder // in place of compiler, where the project states how to build
	found    func(Finding)

	dir      string // where it is compiled and run
	built    build.Program
	runsHere bool
}

// A step makes one check. It fills in the finding's Detail and Warning, or says why it failed.
type step func(context.Context) (Finding, error)

// check takes a step, tells of its finding, and reports whether it passed.
func (s *submission) check(ctx context.Context, name string, try step) bool {
	finding, err := try(ctx)
	if ctx.Err() != nil {
		return false
	}
	if finding.Check, finding.Passed = name, err == nil; err != nil {
		finding.Detail = err.Error()
	}
	s.found(finding)
	return finding.Passed
}

func (s *submission) fits(context.Context) (Finding, error) {
	limit := s.judge.Limit
	size := limit.Size(s.source)
	switch {
	case limit.Max == 0:
		return Finding{Detail: fmt.Sprintf("%s %s, and there is no limit", figure.Int(size), limit.Unit)}, nil
	case !limit.Allows(s.source):
		return Finding{}, fmt.Errorf("%s has %s %s, which is %s over the limit of %s; pack --sizes shows where they go",
			s.name, figure.Int(size), limit.Unit, figure.Int(size-limit.Max), figure.Int(limit.Max))
	}
	return Finding{Detail: fmt.Sprintf("%s of %s %s", figure.Int(size), figure.Int(limit.Max), limit.Unit)}, nil
}

// machine runs the compiled submission in the judge's environment, with nothing of the shell's.
func (s *submission) machine() *dispatch.Local {
	return &dispatch.Local{Program: s.built, Dir: s.dir, Env: s.judge.Environ(), Sealed: true}
}

func (s *submission) job(seed contest.Seed, test []byte) dispatch.Job {
	return dispatch.Job{Seed: seed, Test: test, Limit: s.limit, Quota: s.judge.Quota}
}

// failure describes a result that is not OK.
func (s *submission) failure(res result.Result) error {
	switch {
	case res.Verdict == result.Crashed:
		res.Stderr = s.traced(res.Stderr)
	case res.Verdict == result.Late && !s.judge.Preempts():
		res.Reason += fmt.Sprintf("\nGo %s never preempts a loop, so on one core no timer or other goroutine can stop it; read the clock in the loop", s.judge.Go)
	}
	return errors.New(strings.TrimSpace(fmt.Sprintf("%s: %s\n%s", res.Verdict, res.Reason, res.Stderr)))
}

// measured describes a valid answer, after a word on its worth.
func (s *submission) measured(worth string, res result.Result) (f Finding) {
	if f.Detail = fmt.Sprintf("%s in %v of %v", worth, res.Time.Round(time.Millisecond), s.limit); res.Memory > 0 {
		f.Detail += fmt.Sprintf(", with %.1f MB", float64(res.Memory)/1e6)
		if limit := s.judge.Quota.Memory; limit > 0 {
			f.Detail += " of " + limit.String()
		}
	}
	if res.CPU > s.limit {
		f.Warning = fmt.Sprintf("it took %v of processor time (CPU), over the limit of %v, and some judges count that; "+
			"use fewer threads or goroutines or make less garbage, or stop sooner", res.CPU.Round(time.Millisecond), s.limit)
	}
	return f
}

// traced returns a panic or a compiler's message with the packages' own files, lines and names, if
// it is known what the submission was packed from.
func (s *submission) traced(message string) string {
	var tracer *pack.Tracer
	if s.plan != nil {
		tracer = s.plan.Tracer(s.source)
	}
	if tracer == nil {
		tracer = pack.Recall(s.root, s.source)
	}
	if tracer != nil {
		if traced, _, err := tracer.Trace(message); err == nil {
			return traced
		}
	}
	return message
}
