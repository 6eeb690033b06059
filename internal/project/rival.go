package project

import (
	"context"
	"slices"

	"quench/internal/runner/run"
)

// RivalMark, in the Env of a job, has it run a solver's Rival in its place. Neither program sees it.
const RivalMark = "QUENCH_RIVAL=1"

// worker returns the worker that newWorker makes for the solver, and that also runs its rival if it has one.
func (s Solver) worker(newWorker func(run.Program) run.Worker) run.Worker {
	if s.Rival == (run.Program{}) {
		return newWorker(s.Program)
	}
	return &twoSided{newWorker(s.Program), newWorker(s.Rival)}
}

// twoSided is one machine that has two programs.
type twoSided struct {
	run.Worker
	rival run.Worker
}

func (w *twoSided) Solve(ctx context.Context, input []byte, env []string) (run.Exit, error) {
	if i := slices.Index(env, RivalMark); i >= 0 {
		return w.rival.Solve(ctx, input, slices.Concat(env[:i], env[i+1:]))
	}
	return w.Worker.Solve(ctx, input, env)
}
