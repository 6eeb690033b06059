package check

import (
	"context"
	"slices"
	"strconv"

	"quench/internal/files/textfile"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// seeds returns those that were asked for, or if that is nil, one that has a test.
func (s *entry) seeds(asked []contest.Seed) ([]contest.Seed, error) {
	const usual = 1
	switch finite := s.problem.Seeds(); {
	case asked != nil || !s.config.HasTests():
		return asked, s.problem.CheckSeeds(asked)
	case len(finite) > 0 && !slices.Contains(finite, usual):
		return finite[:1], nil
	}
	return []contest.Seed{usual}, nil
}

func (s *entry) answersSample(path string) step {
	return func(ctx context.Context) (Finding, error) {
		test, err := textfile.ReadFile(s.config.Path(path), problem.MaxFile)
		if err != nil {
			return Finding{}, s.config.Fault("samples", "%v", err)
		}
		return s.answers(ctx, 0, textfile.DecodeMarked(test))
	}
}

func (s *entry) answersSeed(seed contest.Seed) step {
	return func(ctx context.Context) (Finding, error) {
		test, err := s.problem.Generate(ctx, seed)
		if err != nil {
			return Finding{}, err
		}
		return s.answers(ctx, seed, test)
	}
}

// answers runs the compiled submission on a test, under the contest's tester if it has one.
func (s *entry) answers(ctx context.Context, seed contest.Seed, test []byte) (Finding, error) {
	tester, err := s.problem.Tester(ctx)
	if err != nil {
		return Finding{}, err
	}
	machine := s.machine()
	if machine.Tester = tester; tester != nil {
		tester.AwaitsExit = s.judge.AwaitsExit()
	}
	res, err := dispatch.Attempt(ctx, s.problem, machine, s.job(seed, test))
	if err != nil {
		return Finding{}, err
	}
	s.results = append(s.results, result.Result{Verdict: res.Verdict, Score: res.Score})
	if res.Verdict != result.OK {
		return Finding{}, s.failure(res)
	}
	return s.measured("scores "+strconv.FormatFloat(res.Score, 'f', -1, 64), res), nil
}
