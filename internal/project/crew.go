package project

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"quench/internal/runner/remote"
	"quench/internal/runner/run"
)

// Machines says where the solver runs.
type Machines struct {
	Jobs    int             // how many runs this machine takes at once
	Network *remote.Network // where workers join; nil for none, and then nothing listens
}

// Dispatch runs a plan's jobs with the solver on the machines.
func (p *Project) Dispatch(ctx context.Context, plan run.Plan, solver Solver, machines Machines, observer Observer) error {
	var crew run.Crew
	if machines.Jobs > 0 {
		tester, err := p.Problem.Tester(ctx)
		if err != nil {
			return err
		}
		crew.Workers = []run.Worker{solver.worker(func(program run.Program) run.Worker {
			return &run.Local{Program: program, Dir: p.Config.Root, Limit: p.Config.TimeLimit, Jobs: machines.Jobs, Tester: tester}
		})}
	}
	if machines.Network != nil {
		task := remote.Task{
			Build: func(ctx context.Context, target run.Platform) (run.Program, error) {
				return p.port(ctx, solver, target)
			},
			Tester: p.Problem.PackTester,
			Limit:  p.Config.TimeLimit,
			Dir:    filepath.Join(p.scratch, "nats"),
		}
		if solver.Rival != (run.Program{}) {
			task.Rival, task.RivalMark = solver.rivalFor, RivalMark
		}
		coordinator, err := remote.Coordinate(ctx, *machines.Network, task, observer.Notef)
		if err != nil {
			return err
		}
		defer coordinator.Close()
		crew.Joining = coordinator.Joining()
	}
	return run.Dispatch(ctx, plan, p.Problem, crew)
}

// port builds the solver for a worker's platform. That may be hours after the first build, so it
// builds for this machine again too, to be sure that the source is still the same.
func (p *Project) port(ctx context.Context, solver Solver, target run.Platform) (run.Program, error) {
	if target == run.Host() {
		return solver.Program, nil
	}
	program, err := solver.source.Build(ctx, target, p.scratch)
	if err != nil {
		return program, err
	}
	again, err := solver.source.Build(ctx, run.Host(), p.scratch)
	if err == nil && again.Hash != solver.Hash {
		err = errors.New("the solver's source has changed since the coordinator started, so it cannot be built for " + target.String())
	}
	return program, err
}

// rivalFor returns the rival for a worker's platform. Its source is not kept, so it cannot be built for another.
func (s Solver) rivalFor(_ context.Context, target run.Platform) (run.Program, error) {
	if target != run.Host() {
		return run.Program{}, fmt.Errorf("the earlier run's build is for %s, and the worker is %s; --against needs workers of the coordinator's kind", run.Host(), target)
	}
	return s.Rival, nil
}
