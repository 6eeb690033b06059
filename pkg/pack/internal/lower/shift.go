package lower

import (
	"go/ast"
	"go/types"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/release"
)

// shift makes a signed shift count unsigned. One that may be negative goes through the check that
// newer compilers make, so it still panics.
func (l *lowerer) shift(count ast.Expr) {
	t := l.info.TypeOf(count)
	if l.target >= release.SignedShifts || program.Is(t, types.IsUnsigned) || isUntyped(t) && l.info.Types[count].Value != nil {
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
