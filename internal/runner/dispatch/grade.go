package dispatch

import (
	"bytes"
	"cmp"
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
	g, err := attempt(ctx, problem, w, job)
	return g.Result, err
}

// A grade is a result, with the Confirm of its [contest.InvalidError] if it has one.
type grade struct {
	result.Result
	confirm func(context.Context) (contest.Score, error)
}

func attempt(ctx context.Context, problem Problem, w Worker, job Job) (grade, error) {
	exit, err := w.Solve(ctx, job)
	if err != nil {
		return grade{}, err
	}
	r := result.Result{
		Seed: job.Seed, Repeat: job.Repeat, Worker: w.Name(), Machine: exit.Machine, Jobs: w.Slots(), TimeLimit: job.Limit, Build: exit.Build,
		Time: exit.Time, CPU: exit.CPU, Served: exit.Served, Memory: exit.Memory,
		Stderr: exit.Stderr, Data: exit.Data, Answer: exit.Stdout, Log: exit.Log, Dialogue: exit.Dialogue, Probe: exit.Probe,
	}
	if exit.Tester != nil {
		r.Picture = exit.Tester.Picture
	}
	if err := problem.Describe(ctx, job.Test, &r); err != nil {
		return grade{}, err
	}
	if r.Verdict, r.Reason = Conduct(job, exit); r.Verdict != result.OK {
		return grade{Result: r}, nil
	}
	return grade{Result: r}.scored(score(ctx, problem, job.Test, exit))
}

// scored returns the grade with the scorer's word on its answer.
func (g grade) scored(score contest.Score, err error) (grade, error) {
	if invalid, ok := errors.AsType[*contest.InvalidError](err); ok {
		g.Verdict, g.Reason, g.confirm = result.Invalid, invalid.Reason, invalid.Confirm
		return g, nil
	} else if err != nil {
		return grade{}, err
	}
	g.Verdict, g.Reason, g.Score, g.Cases = result.OK, "", score.Total, score.Cases
	return g, nil
}

// Conduct returns the verdict on how a job's run ended, whatever its answer, and the reason if that is not OK.
func Conduct(job Job, exit tester.Outcome) (result.Verdict, string) {
	quota := job.Quota
	if exit.Tester != nil && exit.Tester.Idle {
		quota.Memory, quota.CountsCPU = 0, false // the measures are the tester's
	}
	switch {
	case exit.Flooded:
		return result.OutputLimit, fmt.Sprintf("stopped for printing more than %v", cmp.Or(quota.Output, process.MaxOutput))
	case quota.Memory > 0 && exit.Memory > int64(quota.Memory):
		return result.MemoryLimit, fmt.Sprintf("over the memory limit of %v, with %.1f MB", quota.Memory, float64(exit.Memory)/1e6)
	case exit.Late:
		return result.Late, fmt.Sprintf("over the time limit after %v", exit.Time.Round(time.Millisecond))
	case exit.Failure != "":
		return result.Crashed, exit.Failure + testerComment(exit.Tester)
	case quota.CountsCPU && job.Limit > 0 && exit.CPU > job.Limit:
		return result.Late, fmt.Sprintf("over the time limit with %v of processor time, which the judge counts", exit.CPU.Round(time.Millisecond))
	}
	return result.OK, ""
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
