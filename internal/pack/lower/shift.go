package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// shift makes a signed shift count unsigned. One that may be negative goes through the check that
// newer compilers make, so it still panics.
func (l *lowerer) shift(count ast.Expr, stack []ast.Node) {
	t := l.info.TypeOf(count)
	if l.target >= goversion.SignedShifts || program.Is(t, types.IsUnsigned) || isUntyped(t) && l.info.Types[count].Value != nil {
		return
	}
	if paren, ok := count.(*ast.ParenExpr); ok { // the conversion brings its own
		l.ReplaceRange(paren.Lparen, paren.Lparen+1, nil)
		l.ReplaceRange(paren.Rparen, paren.Rparen+1, nil)
	}
	// On a 32-bit machine, uint would cut a 64-bit count short.
	signed, unsigned, name := types.Typ[types.Int], "#uint", "shiftCount"
	if types.Identical(t.Underlying(), types.Typ[types.Int64]) {
		signed, unsigned, name = types.Typ[types.Int64], "#uint64", "shiftCount64"
	}
	if isUntyped(t) || l.bound(count) != mayBeNegative {
		l.convert(count, l.Format(unsigned))
		return
	}
	if l.mayChangeLater(count, stack) {
		// A call would read the count too early. An index panics as well, if in other words.
		l.Wrap(count, l.Format("(#uint64($1) + [1]#uint64{}[#uint64(", codegen.Of(count)), codegen.Literal(")>>63])"))
		return
	}
	if !types.Identical(t, signed) {
		l.convert(count, l.Predeclared(signed.Name()))
	}
	l.convert(count, l.HelperFor("shift", signed, name, func(name codegen.Text) codegen.Text {
		return l.Format("func $1(n $2) $3 {\nif n < 0 {\n#panic($4(\"runtime error: negative shift amount\"))\n}\nreturn $3(n)\n}",
			name, l.Predeclared(signed.Name()), l.Format(unsigned), l.runtimeError())
	}))
}

// convert passes expr to a function or a conversion.
func (l *lowerer) convert(expr ast.Expr, fun codegen.Text) {
	l.Wrap(expr, l.Format("$1(", fun), codegen.Literal(")"))
}

// mayChangeLater reports whether a call that comes later in the same statement may change the value of expr,
// which makes no calls itself. Compilers read variables after those calls.
func (l *lowerer) mayChangeLater(expr ast.Expr, stack []ast.Node) bool {
	if l.hasCall(expr, expr.Pos()) || !l.isShared(expr) {
		return false
	}
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.CallExpr:
			if !l.info.Types[parent.Fun].IsType() { // its operands are read before it is made
				return l.hasCall(parent, expr.End())
			}
		case *ast.BinaryExpr:
			if parent.Op == token.LAND || parent.Op == token.LOR {
				return false
			}
		case *ast.AssignStmt, *ast.ReturnStmt, *ast.SendStmt, *ast.ValueSpec:
			return l.hasCall(parent, expr.End())
		case ast.Stmt:
			return false
		}
		if l.hasCall(parent, expr.End()) {
			return true
		}
	}
	return false
}

// hasCall reports whether root calls a function or receives from a channel, from pos on.
func (l *lowerer) hasCall(root ast.Node, pos token.Pos) (found bool) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.CallExpr:
			fun := l.info.Types[node.Fun]
			acts := !fun.IsType() && (!fun.IsBuiltin() || slices.Contains([]string{"append", "copy"}, program.Builtin(l.info, node)))
			found = found || acts && node.Pos() >= pos
		case *ast.UnaryExpr:
			found = found || node.Op == token.ARROW && node.Pos() >= pos
		case *ast.FuncLit:
			return false
		}
		return !found
	})
	return found
}

// isShared reports whether expr reads anything but local variables that no closure or pointer captures.
func (l *lowerer) isShared(expr ast.Expr) bool {
	for node := range ast.Preorder(expr) {
		switch node := node.(type) {
		case *ast.StarExpr, *ast.IndexExpr:
			return true
		case *ast.Ident:
			if v, ok := l.info.Uses[node].(*types.Var); ok && (v.IsField() || program.IsGlobal(v) || len(l.usage().escapes[v]) > 0) {
				return true
			}
		}
	}
	return false
}
