package project

import (
	"context"
	"fmt"
	"path/filepath"

	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/machine"
	"quench/internal/runner/remote"
)

// Machines says where the solver runs.
type Machines struct {
	Jobs    int             // how many runs this machine takes at once
	Network *remote.Network // where workers join; nil for none, and then nothing listens
}

// Dispatch runs a plan's jobs with the solver on the machines.
func (p *Project) Dispatch(ctx context.Context, plan dispatch.Plan, solver Solver, machines Machines, observer Observer) error {
	pool := dispatch.Pool{Quota: p.Config.Quota()}
	if machines.Jobs > 0 {
		tester, err := p.Problem.Tester(ctx)
		if err != nil {
			return err
		}
		local := &dispatch.Local{Program: solver.Program, Rival: solver.Rival, Dir: p.Config.Root, Jobs: machines.Jobs, Machine: machine.ID(), Tester: tester}
		pool.Workers = []dispatch.Worker{local}
	}
	if machines.Network != nil {
		known, err := p.Store.Machines()
		if err != nil {
			return err
		}
		task := remote.Task{
			Build: func(ctx context.Context, target build.Platform) (build.Program, error) {
				return build.Port(ctx, solver.builder, solver.Program, target, p.scratch)
			},
			Tester:   p.Problem.PackTester,
			Machines: known,
			Dir:      filepath.Join(p.scratch, "nats"),
		}
		if solver.Rival != (build.Program{}) {
			task.Rival = func(ctx context.Context, target build.Platform) (build.Program, error) {
				return solver.rivalFor(ctx, target, p.scratch)
			}
		}
		coordinator, err := remote.Coordinate(ctx, *machines.Network, task, observer.Notef)
		if err != nil {
			return err
		}
		defer coordinator.Close()
		pool.Joining = coordinator.Joining()
	}
	return dispatch.Run(ctx, plan, p.Problem, p.Config.TimeLimit, pool)
}

// rivalFor returns the rival for a worker's platform. One that was restored cannot be built for another.
func (s Solver) rivalFor(ctx context.Context, target build.Platform, dir string) (build.Program, error) {
	if s.rivalBuilder != nil {
		return build.Port(ctx, s.rivalBuilder, s.Rival, target, dir)
	}
	if target != build.Host() {
		return build.Program{}, fmt.Errorf("the earlier run's build is for %s, and the worker is %s; --against needs workers of the coordinator's kind", build.Host(), target)
	}
	return s.Rival, nil
}
