// Package lower rewrites a program so that it compiles with an old Go, and means the same with every
// later one. What cannot be rewritten is refused with the release that it needs. [Plan] lists the passes.
package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/monomorph"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

type lowerer struct {
	*codegen.Draft
	live   *treeshake.Live
	target goversion.Go
	errs   []error

	typed map[string]*typeutil.Map // each helper's *codegen.Symbol, by its job and its type

	// The declaration being rewritten.
	decl   *program.Decl
	info   *types.Info
	uses   *usage // made when first needed
	reused map[string]codegen.Text
}

func newLowerer(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) *lowerer {
	return &lowerer{Draft: draft, live: live, target: target, typed: map[string]*typeutil.Map{}}
}

// eachDecl makes each live declaration the current one, and calls edit.
func (l *lowerer) eachDecl(edit func()) {
	for _, decl := range l.live.Decls {
		l.decl, l.info, l.uses, l.reused = decl, decl.Info(), nil, map[string]codegen.Text{}
		edit()
	}
}

// constructs rewrites the small things, each where it stands, and adds the helpers that the edits call on.
func constructs(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	l := newLowerer(draft, live, target)
	if target < goversion.Generics && live.Names(types.Universe.Lookup("any")) {
		l.Additions = append(l.Additions, l.Format("type #any = interface{}"))
	}
	l.eachDecl(func() {
		if spec, ok := l.decl.Node.(*ast.ValueSpec); ok && l.decl.Group.Tok == token.CONST {
			valued := spec
			if l.decl.Repeats != nil {
				valued = l.decl.Repeats.Node.(*ast.ValueSpec)
			}
			l.constants(spec, valued)
		}
		ast.PreorderStack(l.decl.Node, nil, l.visit)
	})
	if target >= goversion.Generics && target < goversion.Inference {
		l.errs = append(l.errs, monomorph.SpellArguments(draft, live))
	}
	return program.Join(l.errs)
}

func (l *lowerer) visit(node ast.Node, stack []ast.Node) bool {
	switch node := node.(type) {
	case *ast.Ident:
		l.breakAliasCycle(node, stack)
		l.iotaInFunction(node, stack)
	case *ast.TypeSpec:
		l.bracePointerConstraint(node)
		l.refuseSelfConstraint(node)
	case *ast.InterfaceType:
		l.flatten(node)
	case *ast.SelectorExpr:
		l.methodOfLiteral(node)
		l.refuseEarlyFaults(node)
	case *ast.GenDecl:
		l.localConstants(node)
	case *ast.BasicLit:
		l.number(node)
	case *ast.BinaryExpr:
		l.refuseEarlyFaults(node)
		if node.Op == token.SHL || node.Op == token.SHR {
			l.shift(node.Y, stack)
		}
	case *ast.AssignStmt:
		if node.Tok == token.SHL_ASSIGN || node.Tok == token.SHR_ASSIGN {
			l.shift(node.Rhs[0], nil)
		}
	case *ast.CallExpr:
		l.builtin(node)
		l.conversion(node)
	case *ast.ForStmt:
		l.noteCounter(node)
		l.forLoop(node, newLoop(node, node.Body, stack))
	case *ast.RangeStmt:
		l.noteCounter(node)
		l.rangeLoop(node, newLoop(node, node.Body, stack))
	}
	return true
}

func (l *lowerer) refuse(pos token.Pos, what string, since goversion.Go) {
	l.errs = append(l.errs, l.Prog.TooNewf(pos, "%s", l.target.Needs(what, since)))
}

// spell returns t as it is written, for the rewriting of the code at pos.
func (l *lowerer) spell(t types.Type, pos token.Pos) codegen.Text {
	text, err := l.Type(t)
	l.cannotSpell(err, pos)
	return text
}

func (l *lowerer) cannotSpell(err error, pos token.Pos) {
	if err != nil {
		l.errs = append(l.errs, l.Prog.TooNewf(pos, "this cannot be rewritten for Go %s and later, as %v; convert it to a type that has a name here", l.target, err))
	}
}

// invent returns a new local name.
func (l *lowerer) invent(name string) codegen.Text { return l.Invent(name, l.decl).Text() }

// reuse returns a local name that is used only next to where it is declared, so one serves many loops.
func (l *lowerer) reuse(name string) codegen.Text {
	if l.reused[name] == nil {
		l.reused[name] = l.invent(name)
	}
	return l.reused[name]
}

// shared returns the name of the helper that does a job for type t. The first time, declare writes it.
func (l *lowerer) shared(job string, t types.Type, name string, declare func(name codegen.Text) codegen.Text) codegen.Text {
	if l.typed[job] == nil {
		l.typed[job] = new(typeutil.Map)
	}
	symbol, ok := l.typed[job].At(t).(*codegen.Symbol)
	if !ok {
		symbol = l.Invent(name, nil)
		l.typed[job].Set(t, symbol)
		text := declare(symbol.Text())
		l.Additions = append(l.Additions, text)
	}
	return symbol.Text()
}

// helper returns the name of a helper that serves all types. The first time, declare writes it.
func (l *lowerer) helper(name string, declare func(name codegen.Text) codegen.Text) codegen.Text {
	return l.shared(name, types.Typ[types.Invalid], name, declare)
}

// function returns a function that does a job for type t, given its text after "func": a helper if
// the type is known outside the current declaration, or else a literal.
func (l *lowerer) function(job string, t types.Type, rest func() codegen.Text) codegen.Text {
	if isLocal(t) {
		return l.Format("func$1", rest())
	}
	return l.shared(job, t, job+program.Describe(t), func(name codegen.Text) codegen.Text {
		return l.Format("func $1$2", name, rest())
	})
}

// isLocal reports whether t mentions a type parameter, or a type declared in a function.
func isLocal(t types.Type) bool {
	return program.Mentions(t, func(t types.Type) bool {
		named, ok := t.(*types.Named)
		return program.IsTypeParam(t) || ok && named.Obj().Pkg() != nil && !program.IsGlobal(named.Obj())
	})
}
