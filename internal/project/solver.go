package project

import (
	"context"
	"errors"
	"fmt"

	"quench/internal/files/snapshot"
	"quench/internal/language"
	"quench/internal/results/store"
	"quench/internal/runner/build"
	"quench/internal/settings/params"
)

// A Solver is a build of the project's solver for this machine.
type Solver struct {
	build.Program
	Rival   build.Program  // another build, for the jobs that ask for it; zero if there is none
	Sources snapshot.Files // of Program, if it comes from BuildWithSources
	// The builders are for workers of other platforms. A Rival that was restored has none.
	builder, rivalBuilder build.Builder
}

// WithRival returns s with another fresh build as its Rival.
func (s Solver) WithRival(other Solver) Solver {
	s.Rival, s.rivalBuilder = other.Program, other.builder
	return s
}

// Build builds the solver with the current values, whatever tuned/tuned.go holds, and the problem's tools.
// The parameters in free become variables, to be set by each job's Constants.
func (p *Project) Build(ctx context.Context, free params.Space) (Solver, error) {
	return p.BuildVariant(ctx, p.Variant(free))
}

// BuildVariant is Build for any variant of the solver.
func (p *Project) BuildVariant(ctx context.Context, v language.Variant) (Solver, error) {
	source, err := p.language().Builder(v)
	if err != nil {
		return Solver{}, err
	}
	program, err := source.Build(ctx, build.Host(), p.scratch)
	if _, refused := errors.AsType[*build.Error](err); refused && (len(v.Free) > 0 || v.VarySeed) {
		if err := p.language().Compile(ctx, p.Variant(nil), p.scratch); err != nil {
			return Solver{}, err
		}
		if v.VarySeed {
			return Solver{}, fmt.Errorf("%w\nunder --repeat Seed is a variable, so it cannot stand where the compiler needs a constant; use a variable there", err)
		}
		return Solver{}, fmt.Errorf("%w\nwhile it is tuned a parameter is a variable, so it cannot stand where the compiler needs a constant; "+
			"use a variable or a dynamic array there, or hold the parameter with --except, and do not --set it", err)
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
	source, err := p.language().Builder(p.VariantOf(r))
	if err != nil {
		return Solver{}, err
	}
	return Solver{Program: program, builder: source}, p.Problem.Prepare(ctx)
}

// Compile reports whether the solver compiles with these values as its constants.
func (p *Project) Compile(ctx context.Context, values params.Values) error {
	v := p.Variant(nil)
	v.Params = &params.Set{Space: p.Params.Space, Values: values}
	return p.language().Compile(ctx, v, p.scratch)
}

// Filter is [language.Language.Filter] for the solver with these free parameters.
func (p *Project) Filter(ctx context.Context, free params.Space) (func(params.Values) bool, error) {
	return p.language().Filter(ctx, p.Variant(free), p.scratch)
}

func (p *Project) language() language.Language { return language.Of(p.Config) }

// Variant describes the solver with the current values.
func (p *Project) Variant(free params.Space) language.Variant {
	return language.Variant{Params: p.Params, Free: free, TimeLimit: p.Config.TimeLimit}
}

// VariantOf describes the solver with the current values, as a run needs it.
func (p *Project) VariantOf(r store.Run) language.Variant {
	v := p.Variant(nil)
	v.TimeLimit, v.VarySeed, v.Instrument = r.TimeLimit, r.Repeats > 1, r.Instrument
	return v
}
