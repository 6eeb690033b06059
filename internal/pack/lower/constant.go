package lower

import (
	"cmp"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// number respells a literal that has a binary or "0o" prefix, underscores, or a hexadecimal fraction.
func (l *lowerer) number(lit *ast.BasicLit) {
	if l.target >= goversion.NumberLiterals || lit.Kind == token.STRING || lit.Kind == token.CHAR {
		return
	}
	text := strings.ReplaceAll(lit.Value, "_", "")
	prefix := strings.ToLower(text[:min(2, len(text))])
	value := constant.MakeFromLiteral(text, lit.Kind, 0)
	switch {
	case prefix != "0b" && prefix != "0o" && prefix != "0x":
	case lit.Kind == token.IMAG:
		text = decimal(constant.Imag(value)) + "i"
	case lit.Kind == token.FLOAT:
		text = decimal(value)
	case prefix == "0o":
		text = "0" + text[2:]
	case prefix == "0b":
		n, _ := new(big.Int).SetString(text[2:], 2)
		text = "0x" + n.Text(16)
	}
	if text != lit.Value {
		l.Replace(lit, codegen.Literal(text))
	}
}

// decimal writes a binary fraction as a floating-point literal. Each bit after the point takes one
// digit, so nothing is rounded.
func decimal(value constant.Value) string {
	ratio := new(big.Rat)
	switch v := constant.Val(constant.ToFloat(value)).(type) {
	case *big.Rat:
		ratio = v
	case *big.Float:
		v.Rat(ratio)
	}
	return ratio.FloatString(max(1, ratio.Denom().BitLen()-1))
}

// constantMinMax writes the operand that wins, which keeps the result a constant. Another operand is
// added times zero where it may decide the result's type, or be a variable's only use.
func (l *lowerer) constantMinMax(call *ast.CallExpr) {
	result := l.info.Types[call]
	if l.Prog.DependsOnWordSize(l.decl, call) {
		l.portableMinMax(call)
		return
	}
	winner := l.winner(call)
	text := codegen.Of(winner)
	for _, arg := range call.Args {
		own := l.ownType(arg)
		switch {
		case arg == winner, own == types.Typ[types.UntypedInt], own != nil && own == l.ownType(winner):
		case result.Value.Kind() != constant.String:
			text = l.Format("$1 + 0*($2)", text, codegen.Of(arg))
		case own == nil || !isUntyped(own):
			text = l.Format("$1($2)", l.spell(l.info.TypeOf(arg), call.Pos()), text)
		}
	}
	if _, negated := winner.(*ast.UnaryExpr); negated || len(text) > 1 || l.ownType(winner) == nil {
		text = l.Format("($1)", text)
	}
	l.Replace(call, text)
}

// portableMinMax writes a constant min or max as a sum, in which the judge's compiler gives the winner
// the factor 1 and the other 0. Which operand wins may depend on its machine.
func (l *lowerer) portableMinMax(call *ast.CallExpr) {
	name, t := program.Builtin(l.info, call), l.ownTypeOf(call)
	if !program.Is(t, types.IsInteger) {
		l.refuse(call.Pos(), "a constant "+name+" of floats that depends on the size of an int", goversion.MinMaxClear)
		return
	}
	best := l.Format("($1)", codegen.Of(call.Args[0]))
	for _, arg := range call.Args[1:] {
		a, b := best, l.Format("($1)", codegen.Of(arg))
		less := l.Format("(($1 - $2) >> 255 & 1)", a, b)
		if !isUntyped(t) { // halves, so that the difference cannot overflow
			spelled := l.spell(t, call.Pos())
			less = l.Format("(1<<#uint((#int64($1>>1)-#int64($2>>1)-#int64(^$3($1)&$2&1))>>63&1) - 1)", a, b, spelled)
		}
		if name == "max" {
			a, b = b, a
		}
		best = l.Format("($1*$3 + $2*(1-$3))", a, b, less)
	}
	l.Replace(call, best)
}

// ownTypeOf returns the type that a constant has before its context converts it.
func (l *lowerer) ownTypeOf(expr ast.Expr) types.Type {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.UnaryExpr:
		return l.ownTypeOf(expr.X)
	case *ast.BinaryExpr:
		if expr.Op != token.SHL && expr.Op != token.SHR {
			return l.commonType(expr.X, expr.Y)
		} else if t := l.ownTypeOf(expr.X); program.Is(t, types.IsInteger) {
			return t
		}
		return types.Typ[types.UntypedInt]
	case *ast.CallExpr:
		if name := program.Builtin(l.info, expr); name == "min" || name == "max" {
			return l.commonType(expr.Args...)
		}
	}
	return cmp.Or(l.ownType(expr), l.info.TypeOf(expr))
}

// commonType returns the type to which constant operands are converted.
func (l *lowerer) commonType(operands ...ast.Expr) types.Type {
	common := types.Typ[types.UntypedInt]
	for _, operand := range operands {
		t := l.ownTypeOf(operand)
		if !isUntyped(t) {
			return t
		}
		common = types.Typ[max(common.Kind(), t.(*types.Basic).Kind())]
	}
	return common
}

// winner returns the least or greatest operand of a constant min or max.
func (l *lowerer) winner(call *ast.CallExpr) ast.Expr {
	beats, best := token.LSS, call.Args[0]
	if program.Builtin(l.info, call) == "max" {
		beats = token.GTR
	}
	for _, arg := range call.Args {
		if constant.Compare(l.info.Types[arg].Value, beats, l.info.Types[best].Value) {
			best = arg
		}
	}
	return best
}

var literalKinds = map[token.Token]types.BasicKind{
	token.INT: types.UntypedInt, token.FLOAT: types.UntypedFloat, token.CHAR: types.UntypedRune, token.STRING: types.UntypedString,
}

// ownType returns the type that a literal or a named constant has out of its context, or else nil.
func (l *lowerer) ownType(expr ast.Expr) types.Type {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		if kind, ok := literalKinds[expr.Kind]; ok {
			return types.Typ[kind]
		}
	case *ast.UnaryExpr:
		return l.ownType(expr.X)
	case *ast.Ident, *ast.SelectorExpr:
		return l.info.Uses[program.LastName(expr)].Type()
	}
	return nil
}

func isUntyped(t types.Type) bool { return program.Is(t, types.IsUntyped) }

func (l *lowerer) localConstants(decl *ast.GenDecl) {
	if decl.Tok != token.CONST {
		return
	}
	var valued *ast.ValueSpec
	for _, spec := range decl.Specs {
		spec := spec.(*ast.ValueSpec)
		if len(spec.Values) > 0 {
			valued = spec
		}
		l.constants(spec, valued)
	}
}

// constants writes out the values of spec if they come from a min or max of iota in valued, since
// the operand that wins may then differ from line to line.
func (l *lowerer) constants(spec, valued *ast.ValueSpec) {
	if l.target >= goversion.MinMaxClear || !l.picksByIota(valued) ||
		slices.ContainsFunc(valued.Values, func(value ast.Expr) bool { return l.Prog.DependsOnWordSize(l.decl, value) }) {
		return
	}
	var names, values []codegen.Text
	for _, name := range spec.Names {
		c := l.info.Defs[name].(*types.Const)
		value := codegen.Literal(exact(c.Val(), c.Type()))
		if !isUntyped(c.Type()) {
			value = l.Format("$1($2)", l.spell(c.Type(), name.Pos()), value)
		}
		names, values = append(names, codegen.Of(name)), append(values, value)
	}
	l.Replace(spec, l.Format("$1 = $2", codegen.Join(names, ", "), codegen.Join(values, ", ")))
}

func (l *lowerer) picksByIota(spec *ast.ValueSpec) bool {
	var within token.Pos // the end of the outermost min or max so far
	for node := range ast.Preorder(spec) {
		switch node := node.(type) {
		case *ast.CallExpr:
			if name := program.Builtin(l.info, node); name == "min" || name == "max" {
				within = max(within, node.End())
			}
		case *ast.Ident:
			if node.Pos() < within && l.info.Uses[node] == types.Universe.Lookup("iota") {
				return true
			}
		}
	}
	return false
}

// iotaInFunction writes a number for an iota within a function literal within a constant. Such a function
// is never called, so any line's number will do.
func (l *lowerer) iotaInFunction(id *ast.Ident, stack []ast.Node) {
	if l.target >= goversion.IotaInFunctions || id.Name != "iota" || l.info.Uses[id] != types.Universe.Lookup("iota") {
		return
	}
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.FuncLit:
			l.Replace(id, codegen.Literal(l.info.Types[id].Value.ExactString()))
			return
		case *ast.GenDecl:
			if parent.Tok == token.CONST {
				return
			}
		}
	}
}

// exact writes a constant of type t as an untyped expression of the same kind.
func exact(value constant.Value, t types.Type) string {
	switch {
	case value.Kind() == constant.Bool:
		return "0 == " + map[bool]string{true: "0", false: "1"}[constant.BoolVal(value)]
	case value.Kind() == constant.String:
		return strconv.Quote(constant.StringVal(value))
	case program.Is(t, types.IsComplex):
		float := types.Typ[types.UntypedFloat]
		return exact(constant.Real(value), float) + " + 1i*" + exact(constant.Imag(value), float)
	case program.Is(t, types.IsFloat):
		return constant.Num(value).ExactString() + ".0 / " + constant.Denom(value).ExactString()
	case t == types.Typ[types.UntypedRune]:
		return `'\x00' + ` + value.ExactString()
	}
	return value.ExactString()
}
