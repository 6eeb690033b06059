package check

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"quench/internal/textfile"
	"quench/pkg/contest"
	"quench/pkg/problem"
	"quench/pkg/run"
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

// samples returns none if the tester would pass over them, and make a test of its own.
func (s *submission) samples() []string {
	if s.config.TesterMakesTests() {
		return nil
	}
	return s.config.Samples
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
	machine := &run.Local{Program: run.Program{Path: s.program()}, Dir: s.dir, Limit: s.config.TimeLimit, Tester: tester}
	result, err := run.Attempt(ctx, s.problem, machine, seed, test, plainRuntime)
	if err != nil {
		return Finding{}, err
	}
	s.results = append(s.results, run.Result{Verdict: result.Verdict, Score: result.Score})
	if result.Verdict == run.Crashed {
		result.Stderr = s.traced(result.Stderr)
	}
	if result.Verdict != run.OK {
		return Finding{}, errors.New(strings.TrimSpace(fmt.Sprintf("%s: %s\n%s", result.Verdict, result.Reason, result.Stderr)))
	}
	return measured(result, s.config.TimeLimit), nil
}

// measured describes a valid answer.
func measured(result run.Result, limit time.Duration) (f Finding) {
	took := result.Time.Round(time.Millisecond).String()
	if limit > 0 {
		took += " of " + limit.String()
	}
	if f.Detail = fmt.Sprintf("scores %.16g in %s", result.Score, took); result.Memory > 0 {
		f.Detail += fmt.Sprintf(", with %.1f MB", float64(result.Memory)/1e6)
	}
	if limit > 0 && result.CPU > limit {
		f.Warning = fmt.Sprintf("it took %v of processor time (CPU), over the limit of %v, and some judges count that; "+
			"use fewer goroutines or make less garbage, or stop sooner", result.CPU.Round(time.Millisecond), limit)
	}
	return f
}
