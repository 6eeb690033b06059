package run

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// An Examiner is a Problem that can tell more about a run than its score.
type Examiner interface {
	contest.Problem
	// Describe fills in the Features, Test and Tools of a result on this test.
	Describe(ctx context.Context, test []byte, r *result.Result) error
	// ReadTester is Score for an Exit that has a Tester.
	ReadTester(Exit) (contest.Score, error)
	// Isolated reports whether its tools are sure to share no files, so that they may overlap even with one job at a time.
	Isolated() bool
}

// Attempt has a worker run the solver on the test of a seed, and grades that.
func Attempt(ctx context.Context, problem contest.Problem, w Worker, seed contest.Seed, test []byte, env []string) (result.Result, error) {
	exit, err := w.Solve(ctx, test, append(slices.Clip(env), fmt.Sprint(seedEnv, seed)))
	if err != nil {
		return result.Result{}, err
	}
	r, err := Grade(ctx, problem, test, exit)
	r.Seed, r.Worker = seed, w.Name()
	return r, err
}

// Grade judges how a solver ended on a test file, leaving Seed and Worker for the caller to fill in.
// An error means that the problem could not judge the answer.
func Grade(ctx context.Context, problem contest.Problem, input []byte, exit Exit) (result.Result, error) {
	r := result.Result{
		Verdict: result.OK, Time: exit.Time, CPU: exit.CPU, Memory: exit.Memory,
		Stderr: exit.Stderr, Data: exit.Data, Answer: exit.Stdout, Log: exit.Log,
	}
	if exit.Tester != nil {
		r.Picture = exit.Tester.Picture
	}
	if examiner, ok := problem.(Examiner); ok {
		if err := examiner.Describe(ctx, input, &r); err != nil {
			return result.Result{}, err
		}
	}
	switch {
	case exit.Flooded:
		r.Verdict, r.Reason = result.Invalid, fmt.Sprintf("stopped for printing more than %d MiB", MaxOutput>>20)
	case exit.Late:
		r.Verdict, r.Reason = result.Late, fmt.Sprintf("over the time limit after %v", exit.Time.Round(time.Millisecond))
	case exit.Failure != "":
		r.Verdict, r.Reason = result.Crashed, exit.Failure+testersView(exit.Tester)
	default:
		score, err := score(ctx, problem, input, exit)
		if invalid, ok := errors.AsType[*contest.InvalidError](err); ok {
			r.Verdict, r.Reason = result.Invalid, invalid.Reason
		} else if err != nil {
			return result.Result{}, err
		} else {
			r.Score, r.Cases = score.Total, score.Cases
		}
	}
	return r, nil
}

func score(ctx context.Context, problem contest.Problem, input []byte, exit Exit) (contest.Score, error) {
	if examiner, ok := problem.(Examiner); ok && exit.Tester != nil {
		return examiner.ReadTester(exit)
	}
	return problem.Score(ctx, input, exit.Stdout)
}

// testersView ends the reason of a crash, which often follows from a move at which the tester hung up.
func testersView(tester *TesterExit) string {
	if tester == nil || len(bytes.TrimSpace(tester.Log)) == 0 {
		return ""
	}
	return "; the tester said: " + strings.ToValidUTF8(clip(string(bytes.TrimSpace(tester.Log)), causeBytes), "\ufffd")
}
