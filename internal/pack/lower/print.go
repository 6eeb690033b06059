package lower

import (
	"go/ast"
	"go/types"
	"slices"
	"strconv"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// print has the built-in print and println write floats as the user's Go does, and take a call's many results.
func (l *lowerer) print(call *ast.CallExpr, name string) {
	if len(call.Args) == 0 {
		return
	}
	results, spread := l.info.TypeOf(call.Args[0]).(*types.Tuple)
	if !spread {
		for _, arg := range call.Args {
			if before, after := l.floatText(l.info.TypeOf(arg), arg); before != nil {
				l.Wrap(arg, before, after)
			}
		}
		return
	}
	var params, operands []codegen.Text
	needed := l.target < goversion.SpreadPrint
	for v := range results.Variables() {
		operand := l.reuse("operand" + strconv.Itoa(len(params)+1))
		before, after := l.floatText(v.Type(), call)
		needed = needed || before != nil
		params, operands = append(params, operand), append(operands, l.Format("$1$2$3", before, operand, after))
	}
	if needed {
		for i := range params {
			params[i] = l.Format("$1 $2", params[i], l.spell(results.At(i).Type(), call.Pos()))
		}
		l.Replace(call.Fun, l.Format("func($1) { $2($3) }", codegen.Join(params, ", "), l.Predeclared(name), codegen.Join(operands, ", ")))
	}
}

func mayBeFloat(t types.Type) bool {
	return program.Is(t, types.IsFloat|types.IsComplex) || program.IsTypeParam(t) && types.IsInterface(program.Under(t))
}

// floatText returns what goes around a value of type t to make it text, if the judge's Go would print it
// as +1.500000e+000 and the user's as 1.5.
func (l *lowerer) floatText(t types.Type, at ast.Node) (before, after codegen.Text) {
	if l.target >= goversion.ShortFloats || l.Prog.Std.Version < goversion.ShortFloats || !mayBeFloat(t) {
		return nil, nil
	}
	basic, ok := types.Default(t).Underlying().(*types.Basic)
	if !ok {
		l.refuse(at.Pos(), "printing a type parameter that may be a float", goversion.ShortFloats)
		return nil, nil
	}
	bits, format := number(64), l.Standard("strconv", "strconv", "FormatFloat")
	if slices.Contains([]types.BasicKind{types.Float32, types.Complex64}, basic.Kind()) {
		bits = number(32)
	}
	if program.Is(t, types.IsFloat) {
		return l.Format("$1(#float64(", l.Helper("floatText", func(name codegen.Text) codegen.Text {
			return l.Format("func $1(x #float64, bits #int) #string { return $2(x, 'g', -1, bits) }", name, format)
		})), l.Format("), $1)", bits)
	}
	return l.Format("$1(#complex128(", l.Helper("complexText", func(name codegen.Text) codegen.Text {
		return l.Format("func $1(x #complex128, bits #int) #string {\nsecond := $2(#imag(x), 'g', -1, bits)\n"+
			"if second[0] != '+' && second[0] != '-' {\nsecond = \"+\" + second\n}\n"+
			"return \"(\" + $2(#real(x), 'g', -1, bits) + second + \"i)\"\n}", name, format)
	})), l.Format("), $1)", bits)
}
