// Package lower rewrites a program so that it compiles with an old Go, and means the same with every
// later one. What cannot be rewritten is refused with the release that it needs.
package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/release"
	"quench/pkg/pack/internal/shake"
)

type lowerer struct {
	*code.Draft
	live   *shake.Live
	target release.Go
	errs   []error

	typed map[string]*typeutil.Map // each helper's *code.Symbol, by its job and its type

	// The declaration in hand.
	decl   *program.Decl
	info   *types.Info
	uses   *usage // made when first needed
	reused map[string]code.Text
}

// For edits the live code for Go target, and adds the helpers that the edits call on.
func For(draft *code.Draft, live *shake.Live, target release.Go) error {
	l := &lowerer{Draft: draft, live: live, target: target, typed: map[string]*typeutil.Map{}}
	if target < release.Generics && live.Names(types.Universe.Lookup("any")) {
		l.Additions = append(l.Additions, l.Format("type #any = interface{}"))
	}
	for _, decl := range live.Decls {
		l.decl, l.info, l.uses, l.reused = decl, decl.Info(), nil, map[string]code.Text{}
		if spec, ok := decl.Node.(*ast.ValueSpec); ok && decl.Group.Tok == token.CONST {
			valued := spec
			if decl.Repeats != nil {
				valued = decl.Repeats.Node.(*ast.ValueSpec)
			}
			l.constants(spec, valued)
		}
		ast.PreorderStack(decl.Node, nil, l.visit)
	}
	return program.Join(l.errs)
}

func (l *lowerer) visit(node ast.Node, stack []ast.Node) bool {
	switch node := node.(type) {
	case *ast.FuncType:
		l.refuseGenerics(node.TypeParams)
	case *ast.TypeSpec:
		l.refuseGenerics(node.TypeParams)
		l.refuseLocalType(node)
		l.refuseSelfConstraint(node)
	case *ast.GenDecl:
		l.localConstants(node)
	case *ast.BasicLit:
		l.number(node)
	case *ast.BinaryExpr:
		if node.Op == token.SHL || node.Op == token.SHR {
			l.shift(node.Y)
		}
	case *ast.AssignStmt:
		if node.Tok == token.SHL_ASSIGN || node.Tok == token.SHR_ASSIGN {
			l.shift(node.Rhs[0])
		}
	case *ast.CallExpr:
		l.builtin(node)
		l.refuseMixedConstants(node)
	case *ast.ForStmt:
		l.noteCounter(node)
		l.forLoop(node, newLoop(node, node.Body, stack))
	case *ast.RangeStmt:
		l.noteCounter(node)
		l.rangeLoop(node, newLoop(node, node.Body, stack))
	}
	return true
}

func (l *lowerer) refuseGenerics(params *ast.FieldList) {
	if params != nil && l.target < release.Generics {
		l.refuse(params.Pos(), fmt.Sprintf("generic code, such as the type parameters of %s,", l.decl.Name()), release.Generics)
	}
}

// refuseLocalType knows a limit of the first compilers with generics that the type checker has forgotten.
func (l *lowerer) refuseLocalType(spec *ast.TypeSpec) {
	if spec == l.decl.Node || l.target < release.Generics || l.target >= release.LocalGenericTypes {
		return
	}
	fn, ok := l.decl.Objects[0].(*types.Func)
	if spec.TypeParams != nil || ok && fn.Signature().TypeParams().Len()+fn.Signature().RecvTypeParams().Len() > 0 {
		l.refuse(spec.Pos(), "a type that is declared in a function, where either is generic,", release.LocalGenericTypes)
	}
}

func (l *lowerer) refuse(pos token.Pos, what string, since release.Go) {
	l.errs = append(l.errs, l.Prog.Errorf(pos, "%s", l.target.Needs(what, since)))
}

// spell returns t as it is written, for the rewriting of the code at pos.
func (l *lowerer) spell(t types.Type, pos token.Pos) code.Text {
	text, err := l.Type(t)
	if err != nil {
		l.errs = append(l.errs, l.Prog.Errorf(pos, "this cannot be rewritten for Go %s and later, as %v; convert it to a type that has a name here", l.target, err))
	}
	return text
}

// invent returns a new local name.
func (l *lowerer) invent(name string) code.Text { return l.Invent(name, l.decl).Text() }

// reuse returns a local name that is used only next to where it is declared, so one serves many loops.
func (l *lowerer) reuse(name string) code.Text {
	if l.reused[name] == nil {
		l.reused[name] = l.invent(name)
	}
	return l.reused[name]
}

// shared returns the name of the helper that does a job for type t. The first time, declare writes it.
func (l *lowerer) shared(job string, t types.Type, name string, declare func(name code.Text) code.Text) code.Text {
	if l.typed[job] == nil {
		l.typed[job] = new(typeutil.Map)
	}
	symbol, ok := l.typed[job].At(t).(*code.Symbol)
	if !ok {
		symbol = l.Invent(name, nil)
		l.typed[job].Set(t, symbol)
		text := declare(symbol.Text())
		l.Additions = append(l.Additions, text)
	}
	return symbol.Text()
}

// function returns a function that does a job for type t, given its text after "func": a helper if
// the type is known outside the declaration in hand, or else a literal.
func (l *lowerer) function(job string, t types.Type, rest func() code.Text) code.Text {
	if isLocal(t) {
		return l.Format("func$1", rest())
	}
	return l.shared(job, t, job+describe(t), func(name code.Text) code.Text {
		return l.Format("func $1$2", name, rest())
	})
}

// isLocal reports whether t mentions a type parameter, or a type declared in a function.
func isLocal(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.TypeParam:
		return true
	case *types.Named:
		if t.Obj().Pkg() != nil && !program.IsGlobal(t.Obj()) {
			return true
		}
	}
	for _, part := range program.Parts(t) {
		if isLocal(part) {
			return true
		}
	}
	return false
}

// describe returns a word for t, for the name of a helper.
func describe(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return program.Title(t.Name())
	case *types.Named:
		return program.Title(t.Obj().Name())
	case *types.Slice:
		return describe(t.Elem()) + "Slice"
	case *types.Map:
		return describe(t.Key()) + "Map"
	}
	return ""
}
