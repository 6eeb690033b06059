package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"quench/internal/files/textfile"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// plainRuntime takes the user's settings of Go's runtime away from the submission, as the judge has none.
var plainRuntime = []string{"GODEBUG=", "GOGC=", "GOMAXPROCS=", "GOMEMLIMIT=", "GOTRACEBACK="}

// seeds returns those that were asked for, or if that is nil, one that has a test.
func (s *submission) seeds(asked []contest.Seed) ([]contest.Seed, error) {
	const usual = 1
	switch finite := s.problem.Seeds(); {
	case asked != nil || !s.config.HasTests():
		return asked, s.problem.CheckSeeds(asked)
	case len(finite) > 0 && !slices.Contains(finite, usual):
		return finite[:1], nil
	}
	return []contest.Seed{usual}, nil
}

func (s *submission) answersSample(path string) step {
	return func(ctx context.Context) (Finding, error) {
		test, err := textfile.ReadFile(s.config.Path(path), problem.MaxFile)
		if err != nil {
			return Finding{}, s.config.Fault("samples", "%v", err)
		}
		return s.answers(ctx, 0, textfile.DecodeMarked(test))
	}
}

func (s *submission) answersSeed(seed contest.Seed) step {
	return func(ctx context.Context) (Finding, error) {
		test, err := s.problem.Generate(ctx, seed)
		if err != nil {
			return Finding{}, err
		}
		return s.answers(ctx, seed, test)
	}
}

// answers runs the compiled submission on a test, under the contest's tester if it has one.
func (s *submission) answers(ctx context.Context, seed contest.Seed, test []byte) (Finding, error) {
	tester, err := s.problem.Tester(ctx)
	if err != nil {
		return Finding{}, err
	}
	machine := &dispatch.Local{Program: build.Program{Path: s.program()}, Dir: s.dir, Env: plainRuntime, Tester: tester}
	res, err := dispatch.Attempt(ctx, s.problem, machine, dispatch.Job{Seed: seed, Test: test, Limit: s.config.TimeLimit})
	if err != nil {
		return Finding{}, err
	}
	s.results = append(s.results, result.Result{Verdict: res.Verdict, Score: res.Score})
	if res.Verdict == result.Crashed {
		res.Stderr = s.traced(res.Stderr)
	}
	if res.Verdict != result.OK {
		return Finding{}, errors.New(strings.TrimSpace(fmt.Sprintf("%s: %s\n%s", res.Verdict, res.Reason, res.Stderr)))
	}
	return measured(res, s.config.TimeLimit), nil
}

// measured describes a valid answer.
func measured(res result.Result, limit time.Duration) (f Finding) {
	if f.Detail = fmt.Sprintf("scores %.16g in %v of %v", res.Score, res.Time.Round(time.Millisecond), limit); res.Memory > 0 {
		f.Detail += fmt.Sprintf(", with %.1f MB", float64(res.Memory)/1e6)
	}
	if res.CPU > limit {
		f.Warning = fmt.Sprintf("it took %v of processor time (CPU), over the limit of %v, and some judges count that; "+
			"use fewer goroutines or make less garbage, or stop sooner", res.CPU.Round(time.Millisecond), limit)
	}
	return f
}
