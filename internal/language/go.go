package language

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"

	"quench/internal/files/outfile"
	"quench/internal/files/snapshot"
	"quench/internal/observe"
	"quench/internal/pack"
	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/probe"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// ErrNoConstants tells that a Go solver ignores its parameters.
var ErrNoConstants = errors.New("does not import the package in tuned/, so its constants can have no effect")

// golang is the Language of a solver that is a Go package.
type golang struct {
	config *contest.Config
}

func (g golang) Builder(v Variant) (build.Builder, error) {
	builder, err := g.builder(v)
	switch v.Instrument {
	case result.Profiled:
		return probe.Profiled{Go: builder}, err
	case result.Observed:
		return observe.Builder{Go: builder}, err
	}
	return builder, err
}

// builder has the generated constants as an overlay, so that no file is written.
func (g golang) builder(v Variant) (build.Go, error) {
	c := g.config
	overlay, err := params.Generate(c.Root, v.Params, v.Free, params.Builtins{TimeLimit: v.TimeLimit, VarySeed: v.VarySeed})
	if err == nil && len(v.Free) > 0 { // a study ends by writing the file, and should not find out only then
		err = outfile.CheckGenerated(c.Path(params.SourceFile), overlay[params.SourceFile])
	}
	return build.Go{Dir: c.Root, Package: []string{c.Solver}, Tags: c.Tags, Overlay: overlay, AsJudge: true}, err
}

func (g golang) Compile(ctx context.Context, v Variant, dir string) error {
	builder, err := g.builder(v)
	if err != nil {
		return err
	}
	return builder.Compile(ctx, dir)
}

// Filter is quickest after a build of the same variant.
func (g golang) Filter(ctx context.Context, v Variant, dir string) (func(params.Values) bool, error) {
	builder, err := g.builder(v)
	if err != nil {
		return nil, err
	}
	checker, err := builder.TypeChecker(ctx, dir, params.SourceFile)
	if err != nil {
		return nil, err
	} else if checker == nil {
		return nil, fmt.Errorf("%s %w", g.config.Solver, ErrNoConstants)
	}
	return func(values params.Values) bool {
		source, err := (&params.Set{Space: v.Params.Space, Values: values}).Source(nil)
		return err == nil && checker.Accepts(source)
	}, nil
}

func (g golang) Sources(ctx context.Context, v Variant, dir string) (snapshot.Files, error) {
	builder, err := g.builder(v)
	if err != nil {
		return nil, err
	}
	return builder.Sources(ctx, dir)
}

func (g golang) Pack(ctx context.Context, opt pack.Options) (*pack.Plan, error) {
	return pack.NewPlan(ctx, g.config, g.config.Solver, opt)
}

// Generated gives no files to a project without the folder tuned, which has not asked for them.
func (g golang) Generated(v Variant) (files []pack.File, warnings []string, err error) {
	c := g.config
	if _, err := os.Stat(c.Path(params.Dir)); err != nil {
		return nil, nil, nil
	}
	sources, err := params.Generate(c.Root, v.Params, nil, params.Builtins{TimeLimit: v.TimeLimit})
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		if err := outfile.CheckGenerated(c.Path(name), sources[name]); err != nil {
			warnings = append(warnings, err.Error())
		} else {
			files = append(files, pack.File{Path: c.Path(name), Data: sources[name]})
		}
	}
	return files, warnings, err
}

func (golang) Submitted(string, []byte) build.Builder { return nil }
