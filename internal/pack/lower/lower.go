// Package lower rewrites a program so that it compiles with an old Go, and means the same with every
// later one. What cannot be rewritten is refused with the release that it needs. [Plan] lists the passes.
package lower

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/monomorph"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A lowerer rewrites one declaration.
type lowerer struct {
	*codegen.Draft
	live   *treeshake.Live
	target goversion.Go
	errs   []error

	decl   *program.Decl
	info   *types.Info
	uses   *usage // made when first needed
	reused map[string]codegen.Text

	notInlined bool // it has been given go:noinline
}

// eachDecl calls edit for each live declaration, and returns what it has refused.
func eachDecl(draft *codegen.Draft, live *treeshake.Live, target goversion.Go, edit func(*lowerer)) error {
	var errs []error
	for _, decl := range live.Decls {
		l := &lowerer{Draft: draft, live: live, target: target, decl: decl, info: decl.Info(), reused: map[string]codegen.Text{}}
		edit(l)
		errs = append(errs, l.errs...)
	}
	return program.Join(errs)
}

// constructs rewrites the small things, each where it stands, and adds the helpers that the edits call on.
func constructs(draft *codegen.Draft, live *treeshake.Live, target goversion.Go) error {
	if target < goversion.Generics && live.Names(types.Universe.Lookup("any")) {
		draft.Additions = append(draft.Additions, draft.Format("type #any = interface{}"))
	}
	err := eachDecl(draft, live, target, func(l *lowerer) {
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
		return errors.Join(err, monomorph.SpellArguments(draft, live))
	}
	return err
}

func (l *lowerer) visit(node ast.Node, stack []ast.Node) bool {
	switch node := node.(type) {
	case *ast.Ident:
		l.breakAliasCycle(node, stack)
		l.iotaInFunction(node, stack)
		l.reassignedFunction(node)
	case *ast.TypeSpec:
		l.bracePointerConstraint(node)
		l.refuseSelfConstraint(node)
	case *ast.InterfaceType:
		l.flatten(node)
	case *ast.SelectorExpr:
		l.methodOfLiteral(node)
		l.methodValue(node, stack)
	case *ast.GenDecl:
		l.localConstants(node)
	case *ast.BasicLit:
		l.number(node)
	case *ast.BinaryExpr:
		l.cancellation(node)
		if node.Op == token.SHL || node.Op == token.SHR {
			l.shift(node.Y, stack)
		}
	case *ast.AssignStmt:
		l.aliasedLiteral(node)
		l.refuseDependentOK(node)
		if node.Tok == token.SHL_ASSIGN || node.Tok == token.SHR_ASSIGN {
			l.shift(node.Rhs[0], nil)
		}
	case *ast.CallExpr:
		l.builtin(node)
		l.conversion(node)
		l.calleeFirst(node, stack)
		l.calledLiteral(node.Fun, stack)
		l.intrinsicPair(node, stack)
	case *ast.FuncLit:
		l.nestedClosure(stack)
	case *ast.ForStmt:
		l.noteCounter(node)
		l.forLoop(node, newLoop(node, node.Body, stack))
	case *ast.RangeStmt:
		if isIterator(l.info, node) { // whose body becomes a function literal
			l.nestedClosure(stack)
			l.calledLiteral(node.X, stack)
		}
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

// function returns a function that does a job for type t, given its text after "func": a helper if
// the type is known outside the current declaration, or else a literal.
func (l *lowerer) function(job string, t types.Type, rest func() codegen.Text) codegen.Text {
	if isLocal(t) {
		return l.Format("func$1", rest())
	}
	return l.HelperFor(job, t, job+program.Describe(t), func(name codegen.Text) codegen.Text {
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
