package lower

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/release"
)

// shift makes a signed shift count unsigned. One that may be negative goes through the check that
// newer compilers make, so it still panics.
func (l *lowerer) shift(count ast.Expr) {
	t := l.info.TypeOf(count)
	if l.target >= release.SignedShifts || !program.Is(t, types.IsInteger) || program.Is(t, types.IsUnsigned|types.IsUntyped) {
		return
	}
	// On a 32-bit machine, uint would cut a 64-bit count short.
	signed, unsigned, name := types.Typ[types.Int], "#uint", "shiftCount"
	if types.Identical(t.Underlying(), types.Typ[types.Int64]) {
		signed, unsigned, name = types.Typ[types.Int64], "#uint64", "shiftCount64"
	}
	if l.nonNegative(count) {
		l.convert(count, l.Format(unsigned))
		return
	}
	if !types.Identical(t, signed) {
		l.convert(count, l.Predeclared(signed.Name()))
	}
	l.convert(count, l.shared("shift", signed, name, func(name code.Text) code.Text {
		return l.Format("func $1(n $2) $3 {\nif n < 0 {\n#panic($4{})\n}\nreturn $3(n)\n}",
			name, l.Predeclared(signed.Name()), l.Format(unsigned), l.shiftError())
	}))
}

// convert passes expr to a function or a conversion.
func (l *lowerer) convert(expr ast.Expr, fun code.Text) {
	l.Wrap(expr, l.Format("$1(", fun), code.Literal(")"))
}

// shiftError returns a type that passes for the runtime's own error.
func (l *lowerer) shiftError() code.Text {
	return l.shared("shift error", types.Typ[types.Int], "negativeShift", func(name code.Text) code.Text {
		return l.Format("type $1 struct{}\n\nfunc ($1) RuntimeError() {}\n"+
			`func ($1) Error() #string { return "runtime error: negative shift amount" }`, name)
	})
}

// nonNegative reports whether an integer expression is plainly never negative.
func (l *lowerer) nonNegative(expr ast.Expr) bool {
	if value := l.info.Types[expr].Value; value != nil {
		return constant.Sign(value) >= 0
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return l.usage().counters[l.info.Uses[expr]]
	case *ast.BinaryExpr:
		switch expr.Op {
		case token.AND:
			return l.nonNegative(expr.X) || l.nonNegative(expr.Y)
		case token.SHR, token.REM, token.AND_NOT:
			return l.nonNegative(expr.X)
		case token.QUO, token.OR, token.XOR:
			return l.nonNegative(expr.X) && l.nonNegative(expr.Y)
		}
	case *ast.CallExpr:
		if fn := typeutil.StaticCallee(l.info, expr); fn != nil {
			return strings.HasPrefix(fn.FullName(), "math/bits.") // its signed results count bits
		}
		name := program.Builtin(l.info, expr)
		return name == "len" || name == "cap"
	}
	return false
}
