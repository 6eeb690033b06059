// Package supply gives a program what the judge's standard library lacks, as packages of its own, which
// the later passes shake and lower like any other.
//
// For each standard package in question it makes a twin: an excerpt of the source in the user's Go,
// with only the newer declarations and their helpers. Every older name in a twin means the judge's own,
// so a supplied io.ReadAll takes the judge's io.Reader. Where Go's source leans on the runtime or on
// private state, a stand-in from the folder standin takes its place, or else the name is not supplied,
// and the final check of the packed file refuses it.
//
// The program is then type-checked again, against facades that hold the twins' names beside the judge's.
// Its text changes only where a method, which no twin can add to the judge's type, becomes a function,
// and where an old function would misread its format or its digits.
package supply

import (
	"go/ast"

	"quench/internal/pack/program"
	"quench/internal/pack/release"
	"quench/internal/pack/shake"
)

// A Judge is what decides which parts of the library are supplied.
type Judge struct {
	Go        release.Go
	Also32Bit bool
}

// For returns prog with what its live code needs and the judge lacks, and the live part of that.
// It returns its arguments if nothing is needed.
func For(prog *program.Program, live *shake.Live, judge Judge) (*program.Program, *shake.Live, error) {
	if !prog.Std.IsNewer(judge.Go) {
		return prog, live, nil
	}
	lib := newLibrary(prog, judge)
	needs := lib.needsOf(live)
	if len(needs.names) == 0 && len(needs.detours) == 0 {
		return prog, live, nil
	}
	if err := lib.gather(needs); err != nil {
		return nil, nil, err
	}
	supplied, err := lib.rebind(live, needs)
	if err != nil {
		return nil, nil, err
	}
	if live, err = shake.Reachable(supplied); err != nil {
		return nil, nil, err
	}
	return supplied, live, refuseHollow(supplied, live, judge.Go)
}

// refuseHollow refuses the live methods of supplied types whose bodies could not be supplied.
func refuseHollow(prog *program.Program, live *shake.Live, target release.Go) error {
	var errs []error
	for _, decl := range live.Decls {
		if fn, ok := decl.Node.(*ast.FuncDecl); ok && fn.Body == nil && decl.File.Pkg.Supplied {
			errs = append(errs, prog.Errorf(live.Why(Entry(live, decl)).Pos,
				"%s needs a newer Go than the judge's %s, and pack cannot supply it; do without it or raise --go", decl.Name(), target))
		}
	}
	return program.Join(errs)
}

// Entry returns the supplied declaration that the program itself uses, and that keeps decl, which is
// supplied and live.
func Entry(live *shake.Live, decl *program.Decl) *program.Decl {
	for by := live.Why(decl).By; by != nil && by.File.Pkg.Supplied; by = live.Why(by).By {
		decl = by
	}
	return decl
}
