package dispatch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// A Problem makes the tests of jobs, and scores their outcomes.
type Problem interface {
	contest.Problem
	// Describe fills in the File, Features, Test and Tools of a result on this test.
	Describe(ctx context.Context, test []byte, r *result.Result) error
	// ReadTester is Score for an outcome that has a Tester.
	ReadTester(tester.Outcome) (contest.Score, error)
}

// Attempt has a worker run a job, whose Test and Limit are set, and grades the outcome.
// A wrong answer is a verdict. An error means that the solver could not be run, or its answer not judged.
func Attempt(ctx context.Context, problem Problem, w Worker, job Job) (result.Result, error) {
	exit, err := w.Solve(ctx, job)
	if err != nil {
		return result.Result{}, err
	}
	r := result.Result{
		Seed: job.Seed, Worker: w.Name(), Machine: exit.Machine, Jobs: w.Slots(), TimeLimit: job.Limit, Build: exit.Build,
		Verdict: result.OK, Time: exit.Time, CPU: exit.CPU, Served: exit.Served, Memory: exit.Memory,
		Stderr: exit.Stderr, Data: exit.Data, Answer: exit.Stdout, Log: exit.Log,
	}
	if exit.Tester != nil {
		r.Picture = exit.Tester.Picture
	}
	if err := problem.Describe(ctx, job.Test, &r); err != nil {
		return result.Result{}, err
	}
	switch {
	case exit.Flooded:
		r.Verdict, r.Reason = result.Invalid, fmt.Sprintf("stopped for printing more than %d MiB", process.MaxOutput>>20)
	case exit.Late:
		r.Verdict, r.Reason = result.Late, fmt.Sprintf("over the time limit after %v", exit.Time.Round(time.Millisecond))
	case exit.Failure != "":
		r.Verdict, r.Reason = result.Crashed, exit.Failure+testerComment(exit.Tester)
	default:
		score, err := score(ctx, problem, job.Test, exit)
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

func score(ctx context.Context, problem Problem, input []byte, exit tester.Outcome) (contest.Score, error) {
	if exit.Tester != nil {
		return problem.ReadTester(exit)
	}
	return problem.Score(ctx, input, exit.Stdout)
}

// testerComment returns what the tester printed, to end the reason of a crash.
// A solver often crashes only because the tester rejected a move and closed the pipe.
func testerComment(own *tester.Exit) string {
	const shown = 500 // bytes
	if own == nil || len(bytes.TrimSpace(own.Log)) == 0 {
		return ""
	}
	return "; the tester said: " + strings.ToValidUTF8(process.Clip(string(bytes.TrimSpace(own.Log)), shown), "\ufffd")
}
