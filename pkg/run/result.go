package run

import (
	"context"
	"errors"
	"fmt"
	"time"

	"quench/pkg/contest"
)

// A Verdict is a judge's word on one run.
type Verdict string

// The verdicts.
const (
	OK      Verdict = "ok"
	Invalid Verdict = "invalid"
	Late    Verdict = "late"
	Crashed Verdict = "crashed"
)

// A Result is one run of a solver on one test file.
type Result struct {
	Seed    contest.Seed
	Verdict Verdict
	Reason  string         // why the verdict is not OK
	Score   float64        // 0 unless the verdict is OK
	Cases   []contest.Case // the parts of Score, if the problem gives them
	Time    time.Duration
	Memory  int64  // the peak, in bytes
	Stderr  string // its end
	Worker  string // where it ran
}

// Grade judges how a solver ended on a test file, leaving Seed and Worker for the caller to fill in.
// An error means that the problem could not judge the answer.
func Grade(ctx context.Context, problem contest.Problem, input []byte, exit Exit) (Result, error) {
	r := Result{Verdict: OK, Time: exit.Time, Memory: exit.Memory, Stderr: exit.Stderr}
	switch {
	case exit.Flooded:
		r.Verdict, r.Reason = Invalid, fmt.Sprintf("stopped for printing more than %d MiB", maxOutput>>20)
	case exit.Late:
		r.Verdict, r.Reason = Late, fmt.Sprintf("over the time limit after %v", exit.Time.Round(time.Millisecond))
	case exit.Failure != "":
		r.Verdict, r.Reason = Crashed, exit.Failure
	default:
		score, err := problem.Score(ctx, input, exit.Stdout)
		if invalid, ok := errors.AsType[*contest.InvalidError](err); ok {
			r.Verdict, r.Reason = Invalid, invalid.Reason
		} else if err != nil {
			return Result{}, err
		} else {
			r.Score, r.Cases = score.Total, score.Cases
		}
	}
	return r, nil
}
