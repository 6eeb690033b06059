// Package polyfill adds to a program the parts of the standard library that the judge's Go lacks.
//
// For each such standard package it makes a shim package: an excerpt of the source in the user's Go,
// with only the newer declarations and their helpers. Later passes treat it like the program's own
// packages. Every older name in a shim refers to the judge's library, so a polyfilled io.ReadAll takes
// the judge's io.Reader. Where Go's source depends on the runtime or on private state, a declaration
// from the folder override replaces it. If there is none, the name has no polyfill, and the final
// check of the packed file refuses it.
//
// The program is then type-checked again, against facades: packages that hold a shim's names beside the
// judge's. Its text changes only by call rewrites. A call of a newer method becomes a call of a function,
// since a shim cannot add a method to the judge's type. A call of an old function that would misread
// its format or its digits goes to an override.
package polyfill

import (
	"go/ast"
	"strings"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A Judge is what decides which parts of the library are polyfilled.
type Judge struct {
	Go        goversion.Go
	Also32Bit bool
	Sorts     []Sort // those that are polyfilled, though the judge has them
}

// For returns prog with what its live code needs and the judge lacks, and the live part of that.
// It returns its arguments if nothing is needed.
func (c *Cache) For(prog *program.Program, live *treeshake.Live, judge Judge) (*program.Program, *treeshake.Live, error) {
	if !prog.Std.IsNewer(judge.Go) {
		return prog, live, nil
	}
	lib := newLibrary(prog, judge)
	needs := lib.needsOf(live)
	if len(needs.names) == 0 && len(needs.rewrites) == 0 {
		return prog, live, nil
	}
	lib.wanted, lib.order = lib.wants(needs), importOrder(prog, needs.rewrites)
	lib = c.take(lib)
	if err := lib.gather(); err != nil {
		return nil, nil, err
	}
	polyfilled, err := lib.rebind(live, needs)
	if err != nil {
		return nil, nil, err
	}
	for _, sort := range judge.Sorts {
		if path, name, _ := strings.Cut(sort.Name, "."); !lib.has(path, strings.ReplaceAll(name, ".", "")) {
			return nil, nil, prog.TooNewf(sort.Pos, "%s orders ties otherwise on the judge's Go %s, and pack cannot polyfill that of Go %s; use a stable sort", sort.Name, judge.Go, prog.Std.Version)
		}
	}
	c.put(lib)
	if live, err = treeshake.Reachable(polyfilled); err != nil {
		return nil, nil, err
	}
	return polyfilled, live, refuseBodiless(polyfilled, live, judge.Go)
}

// refuseBodiless refuses the live methods of polyfilled types whose bodies could not be polyfilled.
func refuseBodiless(prog *program.Program, live *treeshake.Live, target goversion.Go) error {
	var errs []error
	for _, decl := range live.Decls {
		if fn, ok := decl.Node.(*ast.FuncDecl); ok && fn.Body == nil && decl.File.Pkg.IsShim {
			errs = append(errs, prog.TooNewf(live.Why(Entry(live, decl)).Pos,
				"%s needs a newer Go than the judge's %s, and pack has no polyfill for it; do without it or raise --go", decl.Name(), target))
		}
	}
	return program.Join(errs)
}

// Entry returns the polyfilled declaration that the program itself uses, and that keeps decl, which is
// polyfilled and live.
func Entry(live *treeshake.Live, decl *program.Decl) *program.Decl {
	for by := live.Why(decl).By; by != nil && by.File.Pkg.IsShim; by = live.Why(by).By {
		decl = by
	}
	return decl
}
