package project

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"quench/internal/files/snapshot"
	"quench/internal/language"
	"quench/internal/results/store"
	"quench/internal/runner/build"
	"quench/internal/runner/workdir"
	"quench/internal/settings/params"
)

// BuildWithSources is BuildVariant, and also reads the solver's Sources. If those cannot be had, it warns.
func (p *Project) BuildWithSources(ctx context.Context, v language.Variant, observer Observer) (Solver, error) {
	const attempts = 3
	// The compiler reads the files itself, so they are known to be what it read only if they are the same before and after.
	before, _ := language.Snapshot(ctx, p.Config, v.Params, p.scratch) // the build, or the second reading, tells of a fault
	for attempt := 1; ; attempt++ {
		solver, err := p.BuildVariant(ctx, v)
		if err != nil {
			return solver, err
		}
		after, fault := language.Snapshot(ctx, p.Config, v.Params, p.scratch)
		if fault == nil && after.Equal(before) {
			solver.Sources = after
			return solver, nil
		} else if fault == nil && attempt == attempts {
			fault = errors.New("they changed during each build")
		}
		if fault != nil {
			observer.Notef("warning: this run's sources are not kept, so it cannot be packed later: %v", fault)
			return solver, ctx.Err()
		}
		before = after
	}
}

// sources returns those that the stored run of a name was built from.
func (p *Project) sources(name string) (store.Run, snapshot.Files, error) {
	r, err := p.Store.Run(name)
	if err != nil {
		return r, nil, err
	}
	files, err := p.sourcesOf(r)
	return r, files, err
}

// sourcesOf is sources for a run that may have been forgotten.
func (p *Project) sourcesOf(r store.Run) (snapshot.Files, error) {
	if r.Imported != "" {
		return nil, fmt.Errorf("%s has no sources, since only its scores were imported", r.Name)
	}
	files, err := p.Store.Sources(r.ID)
	if errors.Is(err, store.ErrNotKept) {
		err = fmt.Errorf("the sources of %s are %w: it was stored by an earlier release of quench, or `run` warned of that", r.Name, err)
		if r.Commit != "" {
			err = fmt.Errorf("%w; its git commit was %s", err, r.Commit)
		}
	}
	return files, err
}

// Constants returns the space and the values that a stored run had.
func (p *Project) Constants(r store.Run) (*params.Set, error) {
	files, err := p.sourcesOf(r)
	if err != nil {
		return nil, err
	}
	set, err := params.FromFiles(files)
	if errors.Is(err, params.ErrNoSpace) {
		err = fmt.Errorf("%s had no constants, since there was no %s then", r.Name, params.SpaceFile)
	}
	return set, err
}

// CheckOut writes out the solver that the stored run of a name had, away from the project's own sources.
func (p *Project) CheckOut(ctx context.Context, name string) (*language.Checkout, error) {
	r, files, err := p.sources(name)
	if err != nil {
		return nil, err
	}
	return language.CheckOut(ctx, p.Config, name, files, p.Store.CheckoutDir(r.ID))
}

// Diff is [language.Diff] from the stored run of a name to another, or to today's solver if other is empty.
func (p *Project) Diff(ctx context.Context, name, other string) ([]byte, error) {
	first, old, err := p.sources(name)
	if err != nil {
		return nil, err
	}
	var later snapshot.Files
	second := store.Run{Name: "today", TimeLimit: p.Config.TimeLimit}
	if other != "" {
		second, later, err = p.sources(other)
	} else {
		later, err = p.todaysSources(ctx)
	}
	if err != nil {
		return nil, err
	}
	var limits []byte
	if first.TimeLimit != second.TimeLimit {
		limits = fmt.Appendf(nil, "%s: %v in %s, %v in %s\n", params.LimitName, first.TimeLimit, name, second.TimeLimit, second.Name)
	}
	diff, err := language.Diff(name, old, second.Name, later)
	return append(limits, diff...), err
}

// todaysSources needs no more than [OpenStored] gives.
func (p *Project) todaysSources(ctx context.Context) (snapshot.Files, error) {
	constants, err := params.Load(p.Config.Root)
	if err != nil && !errors.Is(err, params.ErrNoSpace) {
		return nil, err
	}
	dir, err := workdir.Temp("quench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	return language.Snapshot(ctx, p.Config, constants, dir)
}

// Rebuild builds the solver that a stored run had, from its kept sources, with the time limit and the repeats of another run.
func (p *Project) Rebuild(ctx context.Context, earlier, like store.Run) (Solver, error) {
	files, err := p.sourcesOf(earlier)
	if err != nil {
		return Solver{}, err
	}
	checkout, err := language.CheckOut(ctx, p.Config, earlier.Name, files, filepath.Join(p.scratch, "checkout"))
	if err != nil {
		return Solver{}, err
	}
	v := p.VariantOf(like)
	if v.Params, err = params.FromFiles(files); err != nil && !errors.Is(err, params.ErrNoSpace) {
		return Solver{}, err
	}
	builder, err := language.Of(checkout.Config).Builder(v)
	if err != nil {
		return Solver{}, err
	}
	program, err := builder.Build(ctx, build.Host(), p.scratch)
	return Solver{Program: program, builder: builder}, err
}
