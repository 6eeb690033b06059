package project

import (
	"context"
	"errors"
	"fmt"

	"quench/internal/language"
	"quench/internal/results/store"
	"quench/internal/runner/build"
	"quench/internal/settings/params"
)

// A Solver is a build of the project's solver for this machine.
type Solver struct {
	build.Program
	Rival   build.Program // an earlier build, for the jobs that ask for it; zero if there is none
	builder build.Builder // of Program, for workers of other platforms
}

// Build builds the solver with the current values, whatever tuned/tuned.go holds, and the problem's tools.
// The parameters in free become variables, to be set by each job's Constants.
func (p *Project) Build(ctx context.Context, free params.Space) (Solver, error) {
	source, err := p.language().Builder(p.variant(free))
	if err != nil {
		return Solver{}, err
	}
	program, err := source.Build(ctx, build.Host(), p.scratch)
	if _, refused := errors.AsType[*build.Error](err); refused && len(free) > 0 {
		if err := p.Compile(ctx, p.Params.Values); err != nil {
			return Solver{}, err
		}
		return Solver{}, fmt.Errorf("%w\nwhile it is tuned a parameter is a variable, so it cannot stand where Go needs a constant; "+
			"use var or make there, or hold the parameter with --only", err)
	}
	if err != nil {
		return Solver{}, err
	}
	return Solver{Program: program, builder: source}, p.Problem.Prepare(ctx)
}

// Restore is Build for the solver that a stored run had, whatever has become of its source.
func (p *Project) Restore(ctx context.Context, r store.Run) (Solver, error) {
	if r.Imported != "" {
		return Solver{}, fmt.Errorf("%s has no build, since only its scores were imported; make a plain run, and `compare` the two", r.Name)
	}
	data, err := p.Store.Build(r.Program)
	if errors.Is(err, store.ErrNotKept) {
		return Solver{}, fmt.Errorf("the build of %s is %w in %s; go back to its source, and run that again", r.Name, err, store.Dir)
	} else if err != nil {
		return Solver{}, err
	}
	// It runs from a copy, which lies where a fresh build does and cannot be forgotten meanwhile.
	program, err := build.Install(data, p.scratch)
	if err != nil {
		return Solver{}, err
	}
	source, err := p.language().Builder(p.variant(nil))
	if err != nil {
		return Solver{}, err
	}
	return Solver{Program: program, builder: source}, p.Problem.Prepare(ctx)
}

// Compile reports whether the solver compiles with these values as its constants.
func (p *Project) Compile(ctx context.Context, values params.Values) error {
	v := p.variant(nil)
	v.Params = &params.Set{Space: p.Params.Space, Values: values}
	return p.language().Compile(ctx, v, p.scratch)
}

// Filter is [language.Language.Filter] for the solver with these free parameters.
func (p *Project) Filter(ctx context.Context, free params.Space) (func(params.Values) bool, error) {
	return p.language().Filter(ctx, p.variant(free), p.scratch)
}

func (p *Project) language() language.Language { return language.Of(p.Config) }

// variant describes the solver with the current values.
func (p *Project) variant(free params.Space) language.Variant {
	return language.Variant{Params: p.Params, Free: free, Instrument: p.Instrument, TimeLimit: p.Config.TimeLimit}
}
