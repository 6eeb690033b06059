// Package initorder keeps the order of initialisation when many packages become one.
//
// Within one package, Go initialises the first variable whose dependencies are done, again and again,
// and then runs the init functions. So if the packages are written in the order in which they start,
// their variables are initialised package by package, as before. What remains is that a package's
// init functions must run before the next package's variables: where that can matter, they are called
// from the initialiser of a blank variable at the package's end.
package initorder

import (
	"go/types"
	"slices"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/sideeffect"
	"quench/internal/pack/treeshake"
)

// A Step is the start-up of one package.
type Step struct {
	Pkg *program.Package
	// EarlyInit says that its init functions must run before the variables of later packages.
	EarlyInit bool
	// Sorted, if not nil, is the order in which its variables must be written, because old compilers
	// would find another, or so that they come after those of its embedded files.
	Sorted []*types.Initializer
	// Reads are the variables that its initialisers must read at run time.
	Reads []Read

	hasInit bool
	decodes bool             // it has an embedded file to decode before any initialiser can read it
	effect  sideeffect.Level // of its live variables
}

// Steps returns the steps of the program's start-up, in order. If decodes is set, embedded files get their
// values at start-up, rather than from the compiler.
func Steps(prog *program.Program, live *treeshake.Live, target goversion.Go, decodes bool) ([]*Step, error) {
	var steps []*Step
	for _, pkg := range prog.Packages {
		step := &Step{Pkg: pkg}
		for _, decl := range pkg.Decls {
			if live.Has(decl) {
				step.decodes = step.decodes || decodes && decl.Embed != nil
				step.hasInit = step.hasInit || decl.IsInit()
				step.effect = max(step.effect, sideeffect.Of(prog, decl))
			}
		}
		steps = append(steps, step)
	}
	if importsLeaveAChoice(steps) {
		if err := sortAsLinker(prog, steps); err != nil {
			return nil, err
		}
	}

	observed := false // by the variables of a later package
	for _, step := range slices.Backward(steps) {
		step.EarlyInit = step.hasInit && observed
		observed = observed || step.effect > sideeffect.None
	}
	acted, reads := false, &readFinder{prog, map[*program.Decl]bool{}}
	for _, step := range steps {
		step.guard(reads, live, target, acted)
		acted = acted || step.hasInit || step.effect == sideeffect.Acts
	}
	return steps, nil
}

// importsLeaveAChoice reports whether two packages work at start-up and neither imports the other.
func importsLeaveAChoice(steps []*Step) bool {
	after := map[string]int{} // the number of the last working package that each one is or imports
	working := 0
	for _, step := range steps {
		last := 0
		for _, path := range step.Pkg.Imports {
			last = max(last, after[path])
		}
		if step.hasInit || step.effect > sideeffect.None {
			if last < working {
				return true
			}
			working++
			last = working
		}
		after[step.Pkg.Path] = last
	}
	return false
}

// guard protects the step's variables from the compiler's own ideas. Acted says that an earlier step has effects.
func (s *Step) guard(reads *readFinder, live *treeshake.Live, target goversion.Go, acted bool) {
	if s.effect == sideeffect.None {
		return
	}
	var inits []*types.Initializer
	for _, init := range s.Pkg.Info.InitOrder {
		decl := reads.prog.DeclOf(init.Lhs[0])
		if !live.Has(decl) {
			continue
		}
		inits = append(inits, init)
		acted = acted || sideeffect.Of(reads.prog, decl) == sideeffect.Acts
		if acted {
			s.Reads = append(s.Reads, reads.in(s.Pkg.Info, init.Rhs)...)
		}
	}
	inSourceOrder := slices.IsSortedFunc(inits, func(a, b *types.Initializer) int { return int(a.Rhs.Pos() - b.Rhs.Pos()) })
	if s.decodes || target < goversion.ExactInitOrder && s.effect == sideeffect.Acts && !inSourceOrder {
		s.Sorted = inits
	}
}
