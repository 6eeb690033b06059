// Package language builds and packs a project's solver in whatever language it is written.
// [Of] is the one place that asks which that is.
package language

import (
	"context"
	"time"

	"quench/internal/files/snapshot"
	"quench/internal/pack"
	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Language does for one project's solver all that depends on the language. None of its methods changes a source file.
// Where one takes dir, that is a folder to work in, which the caller removes.
type Language interface {
	// Builder returns the builder of a variant, or an error if the language has no such variant.
	Builder(Variant) (build.Builder, error)
	// Compile reports whether a variant compiles.
	Compile(ctx context.Context, v Variant, dir string) error
	// Filter returns a quick test of whether the solver would compile with other values as its constants.
	// It is nil if nothing is quicker than Compile. The error is [ErrNoConstants] if the solver does not use them.
	Filter(ctx context.Context, v Variant, dir string) (func(params.Values) bool, error)
	// Sources returns the files that a variant is built from, by their paths from the project's root, without those that are generated.
	Sources(ctx context.Context, v Variant, dir string) (snapshot.Files, error)
	// Pack returns what packing would write now.
	Pack(context.Context, pack.Options) (*pack.Plan, error)
	// Generated returns the sources that hold a variant's constants, as they should be. A warning tells of one that is
	// left out, since something of the user's would be lost.
	Generated(Variant) (files []pack.File, warnings []string, err error)
	// Submitted returns the builder of a packed file, alone. It is nil where the judge's own compiler can be had instead.
	Submitted(name string, source []byte) build.Builder
}

// A Variant is what a build of the solver takes besides its source.
type Variant struct {
	Params    *params.Set   // the constants; nil if the project declares none
	Free      params.Space  // those that are variables instead, which each job's Constants set
	TimeLimit time.Duration // the value of the constant TimeLimit
	VarySeed  bool          // the constant Seed is a variable too, unless it is a parameter

	Instrument result.Instrument // to build into it
}

// Of returns the language of a project's solver.
func Of(c *contest.Config) Language {
	if c.Source != "" {
		return single{c}
	}
	return golang{c}
}
