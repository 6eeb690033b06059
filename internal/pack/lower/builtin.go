package lower

import (
	"go/ast"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

func (l *lowerer) builtin(call *ast.CallExpr) {
	switch name := program.Builtin(l.info, call); {
	case (name == "min" || name == "max") && l.target < goversion.MinMaxClear:
		l.minMax(call, name)
	case name == "clear" && l.target < goversion.MinMaxClear:
		l.clear(call)
	case name == "new" && l.target < goversion.NewValue && !l.info.Types[call.Args[0]].IsType():
		l.newValue(call)
	case name == "print" || name == "println":
		l.print(call, name)
	case (name == "copy" || name == "delete") && l.target < goversion.SpreadPrint && len(call.Args) == 1:
		l.refuse(call.Pos(), name+" of a call's many results", goversion.SpreadPrint)
	case name == "panic":
		l.panicWithNil(call.Args[0])
	}
}

// newValue calls a function, since the built-in one also reads its operand before later calls are made.
func (l *lowerer) newValue(call *ast.CallExpr) {
	t := l.info.TypeOf(call).(*types.Pointer).Elem()
	l.Replace(call.Fun, l.function("new", t, func() codegen.Text {
		return l.Format("(value $1) *$1 { return &value }", l.spell(t, call.Pos()))
	}))
}

// minMax calls a function of two operands that is small enough to be inlined. More operands nest to
// the right, which reads plain variables after all calls, as the built-in function does.
func (l *lowerer) minMax(call *ast.CallExpr, name string) {
	if l.info.Types[call].Value != nil {
		l.constantMinMax(call)
		return
	}
	if results, spread := l.info.TypeOf(call.Args[0]).(*types.Tuple); spread {
		if results.Len() > 2 {
			l.refuse(call.Pos(), name+" of a call's many results", goversion.MinMaxClear)
		}
	} else if len(call.Args) == 1 {
		t := l.info.TypeOf(call)
		l.Replace(call.Fun, l.function("only", t, func() codegen.Text { return l.Format("(a $1) $1 { return a }", l.spell(t, call.Pos())) }))
		return
	}
	pick := l.picker(call, name)
	l.Replace(call.Fun, pick)
	for i := 1; i < len(call.Args)-1; i++ {
		l.Wrap(call.Args[i], l.Format("$1(", pick), nil)
		l.Wrap(call.Args[len(call.Args)-1], nil, codegen.Literal(")"))
	}
}

// picker returns a function that does as min or max does for two operands of the call's type.
// With floats, a NaN wins, and -0 is below +0.
func (l *lowerer) picker(call *ast.CallExpr, name string) codegen.Text {
	t := l.info.TypeOf(call)
	wins := codegen.Literal(map[string]string{"min": "<", "max": ">"}[name])
	return l.function(name, t, func() codegen.Text {
		spelled := l.spell(t, call.Pos())
		switch {
		case !program.Is(t, types.IsFloat):
			return l.Format("(a, b $1) $1 {\nif b $2 a {\nreturn b\n}\nreturn a\n}", spelled, wins)
		case !program.IsTypeParam(t):
			return l.Format("(a, b $1) $1 {\nif a $2 b || a != a || a == b && 1/a $2 0 {\nreturn a\n}\nreturn b\n}", spelled, wins)
		}
		// The type may be a string, so the sign of a zero can only be read from its bytes.
		a, b, zero := l.invent("a"), l.invent("b"), l.invent("zero")
		size, pointer := l.Standard("unsafe", "unsafe", "Sizeof"), l.Standard("unsafe", "unsafe", "Pointer")
		tie := l.Format("return $1 + $2", a, b)
		if name == "min" {
			tie = l.Format("if $2($1) == 4 && *(*#uint32)($3(&$1)) != 0 || $2($1) == 8 && *(*#uint64)($3(&$1)) != 0 {\nreturn $1\n}", a, size, pointer)
		}
		return l.Format("($1, $2 $4) $4 {\nvar $3 $4\nif $1 == $2 && $1 == $3 {\n$6\n}\nif $1 $5 $2 || $1 != $1 {\nreturn $1\n}\nreturn $2\n}",
			a, b, zero, spelled, wins, tie)
	})
}

// clear calls a function with the loop that compilers turn into a single clearing of memory.
func (l *lowerer) clear(call *ast.CallExpr) {
	operand := l.info.TypeOf(call.Args[0])
	t := program.Under(operand)
	if slices.ContainsFunc(program.Terms(operand), func(term types.Type) bool { return !types.Identical(term, t) }) {
		l.refuse(call.Pos(), "clear of a type parameter that allows different types", goversion.MinMaxClear)
		return
	}
	if m, ok := t.(*types.Map); ok && l.mayHoldNaN(m.Key()) {
		l.refuse(call.Pos(), "clear of a map whose keys may be NaN, which delete cannot remove,", goversion.MinMaxClear)
		return
	}
	l.Replace(call.Fun, l.function("clear", t, func() codegen.Text {
		all, key, spelled := l.invent("all"), l.invent("at"), l.spell(t, call.Pos())
		if slice, ok := t.(*types.Slice); ok {
			return l.Format("($1 $3) {\nfor $2 := range $1 {\n$1[$2] = $4\n}\n}", all, key, spelled, l.zero(slice.Elem(), call))
		}
		return l.Format("($1 $3) {\nfor $2 := range $1 {\n#delete($1, $2)\n}\n}", all, key, spelled)
	}))
}

func (l *lowerer) mayHoldNaN(key types.Type) bool {
	return slices.ContainsFunc(program.Terms(key), func(t types.Type) bool {
		switch t.(type) {
		case *types.Interface:
			return slices.ContainsFunc(l.live.Boxed.Types, func(boxed types.Type) bool {
				return program.Is(boxed, types.IsFloat|types.IsComplex)
			})
		case *types.Struct, *types.Array:
			return slices.ContainsFunc(program.Parts(t), l.mayHoldNaN)
		}
		return program.Is(t, types.IsFloat|types.IsComplex)
	})
}

// zero returns the zero value of t.
func (l *lowerer) zero(t types.Type, at ast.Node) codegen.Text {
	switch {
	case program.IsTypeParam(t):
		return l.Format("*#new($1)", l.spell(t, at.Pos()))
	case program.Is(t, types.IsNumeric):
		return codegen.Literal("0")
	case program.Is(t, types.IsString):
		return codegen.Literal(`""`)
	case program.Is(t, types.IsBoolean):
		return l.Predeclared("false")
	}
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		return l.Format("$1{}", l.spell(t, at.Pos()))
	}
	return l.Predeclared("nil")
}
