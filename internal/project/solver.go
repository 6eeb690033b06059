package project

import (
	"context"
	"errors"
	"fmt"

	"quench/internal/files/outfile"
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
	source, err := p.source(p.Params, free)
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
	source, err := p.source(p.Params, nil)
	if err != nil {
		return Solver{}, err
	}
	return Solver{Program: program, builder: source}, p.Problem.Prepare(ctx)
}

// Compile reports whether the solver compiles with these values as its constants.
func (p *Project) Compile(ctx context.Context, values params.Values) error {
	source, err := p.source(&params.Set{Space: p.Params.Space, Values: values}, nil)
	if err != nil {
		return err
	}
	return source.Compile(ctx, p.scratch)
}

// TypeChecker returns one that tries the solver with other versions of tuned/tuned.go, or nil if the
// solver does not import that package. It is quickest after a Build with the same free parameters.
func (p *Project) TypeChecker(ctx context.Context, free params.Space) (*build.TypeChecker, error) {
	source, err := p.source(p.Params, free)
	if err != nil {
		return nil, err
	}
	return source.TypeChecker(ctx, p.scratch, params.SourceFile)
}

// source returns the builder of the solver, with the generated constants as an overlay, so that no file is written.
func (p *Project) source(set *params.Set, free params.Space) (build.Go, error) {
	overlay, err := params.Generate(p.Config.Root, set, free, p.Config.TimeLimit)
	if err == nil && len(free) > 0 { // a study ends by writing the file, and should not find out only then
		err = outfile.CheckGenerated(p.Config.Path(params.SourceFile), overlay[params.SourceFile])
	}
	return build.Go{Dir: p.Config.Root, Package: []string{p.Config.Solver}, Tags: p.Config.Tags, Overlay: overlay, AsJudge: true}, err
}
