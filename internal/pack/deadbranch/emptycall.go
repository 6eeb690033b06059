package deadbranch

import (
	"go/ast"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
	"quench/internal/pack/sideeffect"
)

// isEmptyCall reports whether stmt calls a function whose body is empty, with operands that need not be evaluated.
// A function with a directive, such as go:noinline, may be there to keep its arguments alive, and does not count.
func (k *knowledge) isEmptyCall(decl *program.Decl, stmt *ast.ExprStmt) bool {
	call, ok := ast.Unparen(stmt.X).(*ast.CallExpr)
	if !ok {
		return false
	}
	fn := typeutil.StaticCallee(decl.Info(), call)
	if fn == nil || k.prog.DeclOf(fn) == nil {
		return false
	}
	callee := k.prog.DeclOf(fn).Node.(*ast.FuncDecl)
	isDirective := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, "//go:") }
	if callee.Body == nil || len(callee.Body.List) > 0 || callee.Doc != nil && slices.ContainsFunc(callee.Doc.List, isDirective) {
		return false
	}
	return sideeffect.OfExprs(k.prog, decl.Info(), append([]ast.Expr{call.Fun}, call.Args...)...) < sideeffect.Acts
}
