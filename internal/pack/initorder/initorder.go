// Package initorder keeps the order of initialisation when many packages become one.
//
// Within one package, Go initialises the first variable whose dependencies are done, again and again,
// and then runs the init functions. So if the packages are written in the order in which they start,
// their variables are initialised package by package, as before. What remains is that a package's
// init functions must run before the next package's variables: where that can matter, they are called
// from the initialiser of a blank variable at the package's end.
package initorder

import (
	"go/ast"
	"go/token"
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
	// would find another.
	Sorted []*types.Initializer
	// Reads are the variables in its initialisers that must be read at run time. Old compilers copy a
	// variable's first value while compiling, although an earlier initialiser may change it.
	Reads []ast.Expr

	hasInit bool
	effect  sideeffect.Level // of its live variables
}

// Steps returns the steps of the program's start-up, in order.
func Steps(prog *program.Program, live *treeshake.Live, target goversion.Go) ([]*Step, error) {
	var steps []*Step
	for _, pkg := range prog.Packages {
		step := &Step{Pkg: pkg}
		for _, decl := range pkg.Decls {
			if live.Has(decl) {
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
	if target < goversion.ExactInitOrder {
		acted := false
		for _, step := range steps {
			step.guard(prog, live, acted)
			acted = acted || step.hasInit || step.effect == sideeffect.Acts
		}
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

// guard protects the step's variables from old compilers. Acted says that an earlier step has effects.
func (s *Step) guard(prog *program.Program, live *treeshake.Live, acted bool) {
	if s.effect == sideeffect.None {
		return
	}
	var inits []*types.Initializer
	for _, init := range s.Pkg.Info.InitOrder {
		decl := prog.DeclOf(init.Lhs[0])
		if !live.Has(decl) {
			continue
		}
		inits = append(inits, init)
		acted = acted || sideeffect.Of(prog, decl) == sideeffect.Acts
		if acted {
			s.findReads(prog, init.Rhs)
		}
	}
	inSourceOrder := slices.IsSortedFunc(inits, func(a, b *types.Initializer) int { return int(a.Rhs.Pos() - b.Rhs.Pos()) })
	if s.effect == sideeffect.Acts && !inSourceOrder {
		s.Sorted = inits
	}
}

// findReads looks where a compiler looks for values that it can work out itself.
func (s *Step) findReads(prog *program.Program, expr ast.Expr) {
	var name *ast.Ident
	var parts []ast.Expr
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		name = expr
	case *ast.SelectorExpr:
		name = expr.Sel
	case *ast.CompositeLit:
		parts = expr.Elts
	case *ast.KeyValueExpr:
		parts = []ast.Expr{expr.Value}
	case *ast.CallExpr:
		if s.Pkg.Info.Types[expr].Value == nil {
			parts = expr.Args
		}
	case *ast.UnaryExpr:
		if lit, ok := ast.Unparen(expr.X).(*ast.CompositeLit); ok && expr.Op == token.AND {
			parts = lit.Elts
		}
	}
	for _, part := range parts {
		s.findReads(prog, part)
	}
	if v, ok := s.Pkg.Info.Uses[name].(*types.Var); ok {
		if decl := prog.DeclOf(v); decl != nil && (len(decl.Values()) > 0 || decl.Embed != nil) {
			s.Reads = append(s.Reads, expr)
		}
	}
}
