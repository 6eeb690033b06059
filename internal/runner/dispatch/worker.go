package dispatch

import (
	"context"
	"errors"
	"slices"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/probe"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// A Worker is a machine that runs the solver.
type Worker interface {
	Name() string // unique among the workers that are present
	Slots() int   // how many runs it takes at once
	// Solve runs a job. If the worker goes away, it returns ErrLost.
	Solve(context.Context, Job) (tester.Outcome, error)
	// Gone reports whether the worker has gone away. One that returns is a new Worker.
	Gone() bool
}

// ErrLost is the answer of a Worker that has gone away.
var ErrLost = errors.New("the worker has gone")

// A Pool is the workers at hand, and a source of others that join later, which may be nil.
type Pool struct {
	Workers []Worker
	Joining <-chan Worker
	Quota   contest.Quota // what each allows a run
}

// LocalName is the name of the Local worker.
const LocalName = "local"

// Local is the Worker that runs programs on this machine.
type Local struct {
	Program build.Program
	Rival   build.Program // zero outside a race
	Dir     string
	Env     []string // added to this process's environment
	Sealed  bool     // the solver inherits no variable from this process
	Jobs    int
	Machine result.Digest
	Tester  *tester.Tester // starts the program, unless it is nil
}

func (l *Local) Name() string { return LocalName }
func (l *Local) Slots() int   { return l.Jobs }
func (l *Local) Gone() bool   { return false }

// plainRuntime takes the user's settings of Go's runtime away from a solver, as a judge has none.
var plainRuntime = []string{"GODEBUG=", "GOGC=", "GOMAXPROCS=", "GOMEMLIMIT=", "GOTRACEBACK="}

// Solve runs a job, and again if this process was paused meanwhile.
func (l *Local) Solve(ctx context.Context, job Job) (tester.Outcome, error) {
	program := l.Program
	if job.Build == Rival {
		program = l.Rival
	}
	solver := process.Command{Args: program.Args(), Dir: l.Dir, Env: slices.Concat(plainRuntime, l.Env), Stdin: job.Test, Limit: job.Limit}
	solver.Sealed, solver.MemoryLimit, solver.OutputLimit = l.Sealed, int64(job.Quota.Memory), int64(job.Quota.Output)
	if len(job.Constants) > 0 {
		solver.Env = append(solver.Env, job.Constants.Environ()...)
	}
	outcome, err := process.Undisturbed(func() (tester.Outcome, error) {
		if job.Probed {
			return l.execProbed(ctx, solver, job)
		}
		return l.exec(ctx, solver, job)
	})
	outcome.Machine, outcome.Build = l.Machine, program.Settings
	return outcome, err
}

func (l *Local) exec(ctx context.Context, solver process.Command, job Job) (tester.Outcome, error) {
	switch {
	case l.Tester == nil:
		exit, err := process.Exec(ctx, solver)
		return tester.Outcome{Exit: exit}, err
	case job.Recorded:
		return l.Tester.Record(ctx, solver, job.Seed, !job.Probed)
	}
	return l.Tester.Run(ctx, solver, job.Seed)
}

func (l *Local) execProbed(ctx context.Context, solver process.Command, job Job) (outcome tester.Outcome, err error) {
	report, err := probe.Collect(func(setting string) (err error) {
		solver.Env = append(slices.Clip(solver.Env), setting)
		outcome, err = l.exec(ctx, solver, job)
		return err
	})
	outcome.Probe = report
	return outcome, err
}
