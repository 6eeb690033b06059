package project

import (
	"context"
	"errors"
	"fmt"

	"quench/internal/results/store"
	"quench/internal/runner/build"
)

// Restore is Build for the solver that a stored run had, whatever has become of its source.
func (p *Project) Restore(ctx context.Context, r store.Run) (Solver, error) {
	data, err := p.Store.Build(r.Program)
	if errors.Is(err, store.ErrNotKept) {
		return Solver{}, fmt.Errorf("the build of %s is %w, as only the last %d are, and none from before quench kept any; "+
			"go back to its source, and run that again", r.Name, err, store.KeptBuilds)
	} else if err != nil {
		return Solver{}, err
	}
	// It runs from a copy, which lies where a fresh build does and cannot be forgotten meanwhile.
	program, err := build.Install(data, p.scratch)
	if err != nil {
		return Solver{}, err
	}
	source, err := p.source(p.Params, nil)
	if err != nil {
		return Solver{}, err
	}
	return Solver{Program: program, builder: source}, p.Problem.Prepare(ctx)
}
