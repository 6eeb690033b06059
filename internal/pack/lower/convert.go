package lower

import (
	"go/ast"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// conversion rewrites the conversions of slices that older compilers lack.
func (l *lowerer) conversion(call *ast.CallExpr) {
	to := l.info.Types[call.Fun]
	if !to.IsType() || l.target >= goversion.ArrayConversions || program.IsTypeParam(to.Type) {
		return
	}
	operand := call.Args[0]
	slice, ok := program.Under(l.info.TypeOf(operand)).(*types.Slice)
	if !ok {
		return
	}
	switch under := to.Type.Underlying().(type) {
	case *types.Basic:
		l.toString(operand, slice)
	case *types.Pointer:
		if array, ok := under.Elem().Underlying().(*types.Array); ok && l.target < goversion.ArrayPointers {
			l.Wrap(operand, l.Format("(*$1)($2(", l.spell(under.Elem(), call.Pos()), l.arrayPointer(array, call)), codegen.Literal("))"))
		}
	case *types.Array:
		l.toArray(operand, under)
	}
}

// toString makes plain bytes or runes of a slice whose elements have a type of their own.
func (l *lowerer) toString(operand ast.Expr, slice *types.Slice) {
	plain := slice.Elem().Underlying()
	if l.target >= goversion.Generics || types.Identical(slice.Elem(), plain) {
		return
	}
	l.convert(operand, l.function("plain", slice, func() codegen.Text {
		from, to, at := l.invent("from"), l.invent("to"), l.invent("at")
		return l.Format("($1 $4) []$5 {\n$2 := #make([]$5, #len($1))\nfor $3 := range $1 {\n$2[$3] = $5($1[$3])\n}\nreturn $2\n}",
			from, to, at, l.spell(slice, operand.Pos()), l.spell(plain, operand.Pos()))
	}))
}

func (l *lowerer) toArray(operand ast.Expr, array *types.Array) {
	pos := operand.Pos()
	switch {
	case array.Len() == 0: // which a nil slice gives too
		l.convert(operand, l.Format("func([]$1) (_ $2) { return }", l.spell(array.Elem(), pos), l.spell(array, pos)))
	case l.target < goversion.ArrayPointers:
		l.convert(operand, l.Format("*$1", l.arrayPointer(array, operand)))
	default:
		l.convert(operand, l.Format("*(*$1)", l.spell(array, pos)))
	}
}

// arrayPointer returns a function that converts a slice to a pointer to array.
func (l *lowerer) arrayPointer(array *types.Array, at ast.Node) codegen.Text {
	return l.function("to", array, func() codegen.Text {
		slice, spelled, length := l.invent("slice"), l.spell(array, at.Pos()), number(int(array.Len()))
		head := l.Format("($1 []$2) *$3", slice, l.spell(array.Elem(), at.Pos()), spelled)
		if array.Len() == 0 {
			return l.Format("$1 {\nif $2 == #nil {\nreturn #nil\n}\nreturn #new($3)\n}", head, slice, spelled)
		}
		check := l.Format("_ = $1[$2-1]", slice, length)
		if l.recovers() {
			check = l.Format("if #len($1) < $2 {\n#panic($3(\"runtime error: cannot convert slice with length \" + $4(#len($1)) +\n"+
				"\" to array or pointer to array with length $2\"))\n}", slice, length, l.runtimeError(), l.Standard("strconv", "strconv", "Itoa"))
		}
		return l.Format("$1 {\n$2\nreturn (*$3)($4(&$5[0]))\n}", head, check, spelled, l.Standard("unsafe", "unsafe", "Pointer"), slice)
	})
}
