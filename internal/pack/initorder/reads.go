package initorder

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// A Read is a mention of a variable that the compiler must not replace with the variable's first value.
//
// Within one package, static initialisation does that to "var b = a", although start-up code may have
// changed a by then. Before Go 1.22 it always does. Later releases look for such code, but overlook some
// of it once it is inlined, such as a store through a pointer. None of them sees through *&a.
type Read struct {
	ast.Expr
	IsReceiver bool // a method is selected from it
}

// A readFinder looks where static initialisation looks for values, and finds each Read once.
type readFinder struct {
	prog    *program.Program
	entered map[*program.Decl]bool
}

func (f *readFinder) in(info *types.Info, exprs ...ast.Expr) (reads []Read) {
	for _, expr := range exprs {
		if f.hasFirstValue(info, expr) {
			reads = append(reads, Read{Expr: expr})
		}
		switch expr := ast.Unparen(expr).(type) {
		case *ast.CompositeLit:
			reads = append(reads, f.in(info, expr.Elts...)...)
		case *ast.KeyValueExpr:
			reads = append(reads, f.in(info, expr.Value)...)
		case *ast.UnaryExpr:
			if lit, ok := ast.Unparen(expr.X).(*ast.CompositeLit); ok && expr.Op == token.AND {
				reads = append(reads, f.in(info, lit)...)
			}
		case *ast.CallExpr:
			if info.Types[expr].Value == nil {
				reads = append(append(reads, f.in(info, expr.Args...)...), f.inCallee(info, expr)...)
			}
		}
	}
	return reads
}

// inCallee follows a call as inlining does, from Go 1.21 on: the function's result stands in its place.
func (f *readFinder) inCallee(info *types.Info, call *ast.CallExpr) (reads []Read) {
	switch fun := ast.Unparen(call.Fun).(type) {
	case *ast.FuncLit:
		return f.inResult(info, fun.Body)
	case *ast.SelectorExpr:
		if sel := info.Selections[fun]; sel != nil && sel.Kind() == types.MethodVal && !program.IsAbstract(sel.Obj()) {
			reads = f.in(info, fun.X)
			if len(reads) > 0 && reads[0].Expr == fun.X {
				reads[0].IsReceiver = true
			}
		}
	}
	if fn := typeutil.StaticCallee(info, call); fn != nil {
		if decl := f.prog.DeclOf(fn); decl != nil && !f.entered[decl] {
			f.entered[decl] = true
			reads = append(reads, f.inResult(decl.Info(), decl.Node.(*ast.FuncDecl).Body)...)
		}
	}
	return reads
}

// inResult looks at every return statement of a body, since the compiler may find the others dead.
func (f *readFinder) inResult(info *types.Info, body *ast.BlockStmt) (reads []Read) {
	if body == nil {
		return nil
	}
	ast.Inspect(body, func(node ast.Node) bool {
		if ret, ok := node.(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
			reads = append(reads, f.in(info, ret.Results[0])...)
		}
		_, isExpr := node.(ast.Expr)
		return !isExpr
	})
	return reads
}

// hasFirstValue reports whether expr names one of the program's variables that has an initialiser.
func (f *readFinder) hasFirstValue(info *types.Info, expr ast.Expr) bool {
	name, _ := ast.Unparen(expr).(*ast.Ident)
	if qualified, ok := ast.Unparen(expr).(*ast.SelectorExpr); ok {
		name = qualified.Sel
	}
	v, ok := info.Uses[name].(*types.Var)
	if !ok {
		return false
	}
	decl := f.prog.DeclOf(v)
	return decl != nil && (len(decl.Values()) > 0 || decl.Embed != nil)
}
