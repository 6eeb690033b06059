package minify

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"quench/internal/pack/program"
)

// shortNumbers returns a shorter spelling for each number literal that has one, by position.
//
// A literal keeps its exact value and its kind, on which its type or the meaning of a division may depend.
// In a table of numbers, the table's type settles both, so there 1.0 is 1, 1000 is 1e3, and a float
// has no more digits than its type holds.
func shortNumbers(file *program.File) map[token.Pos]string {
	short := map[token.Pos]string{}
	offer := func(lit *ast.BasicLit, spelling string) {
		if known, ok := short[lit.Pos()]; len(spelling) < len(lit.Value) && (!ok || len(spelling) < len(known)) {
			short[lit.Pos()] = spelling
		}
	}
	for node := range ast.Preorder(file.Syntax) {
		switch node := node.(type) {
		case *ast.BasicLit:
			offer(node, sameKind(node))
		case *ast.CompositeLit:
			kind := elementKind(file.Pkg.Info.TypeOf(node))
			for _, element := range node.Elts {
				if lit := signedNumber(element); lit != nil && kind != types.Invalid {
					offer(lit, asElement(lit, kind))
				}
			}
		}
	}
	return short
}

// elementKind returns the kind of the elements of an array or a slice, if they have a basic type.
func elementKind(t types.Type) types.BasicKind {
	switch table := t.Underlying().(type) {
	case *types.Array, *types.Slice:
		if basic, ok := table.(interface{ Elem() types.Type }).Elem().Underlying().(*types.Basic); ok {
			return basic.Kind()
		}
	}
	return types.Invalid
}

// signedNumber returns the integer or float literal that expr is, apart from a minus sign, or nil.
func signedNumber(expr ast.Expr) *ast.BasicLit {
	if negated, ok := expr.(*ast.UnaryExpr); ok && negated.Op == token.SUB {
		expr = negated.X
	}
	if lit, ok := expr.(*ast.BasicLit); ok && (lit.Kind == token.INT || lit.Kind == token.FLOAT) {
		return lit
	}
	return nil
}

// sameKind returns the shortest literal of lit's kind and value.
func sameKind(lit *ast.BasicLit) string {
	switch {
	case len(lit.Value) <= 2:
	case lit.Kind == token.INT:
		value := constant.MakeFromLiteral(lit.Value, token.INT, 0)
		if n, exact := constant.Uint64Val(value); exact {
			return shorter(strconv.FormatUint(n, 10), "0x"+strconv.FormatUint(n, 16))
		}
	case lit.Kind == token.FLOAT:
		return shortFloat(lit.Value)
	}
	return lit.Value
}

// asElement returns the shortest literal that is equal to lit once both are converted to kind.
func asElement(lit *ast.BasicLit, kind types.BasicKind) string {
	value := constant.MakeFromLiteral(lit.Value, lit.Kind, 0)
	var decimal string
	switch n, isWhole := constant.Uint64Val(constant.ToInt(value)); {
	case kind == types.Float32:
		f, _ := constant.Float32Val(value)
		decimal = strconv.FormatFloat(float64(f), 'e', -1, 32)
	case kind == types.Float64:
		f, _ := constant.Float64Val(value)
		decimal = strconv.FormatFloat(f, 'e', -1, 64)
	case isWhole:
		decimal = strconv.FormatUint(n, 10)
	default:
		return lit.Value
	}
	return strings.TrimSuffix(shortFloat(decimal), ".")
}

// shortFloat returns the shortest float literal with the exact value of a decimal number. It returns any
// other text as it is.
func shortFloat(number string) string {
	mantissa, power, hasPower := strings.Cut(strings.ToLower(strings.ReplaceAll(number, "_", "")), "e")
	exponent, err := strconv.Atoi(power)
	const largest = 400 // beyond any float64, and few enough zeros to write out
	if strings.Contains(mantissa, "x") || hasPower && (err != nil || exponent > largest || exponent < -largest) {
		return number
	}
	whole, fraction, _ := strings.Cut(mantissa, ".")
	padded := strings.TrimLeft(whole+fraction, "0")
	digits := strings.TrimRight(padded, "0")
	exponent += len(padded) - len(digits) - len(fraction) // the value is digits × 10^exponent

	var plain string
	switch point := len(digits) + exponent; {
	case digits == "":
		return "0."
	case exponent >= 0:
		plain = digits + strings.Repeat("0", exponent) + "."
	case point >= 0:
		plain = digits[:point] + "." + digits[point:]
	default:
		plain = "." + strings.Repeat("0", -point) + digits
	}
	return shorter(plain, digits+"e"+strconv.Itoa(exponent))
}

// shorter prefers a in a tie.
func shorter(a, b string) string {
	if len(b) < len(a) {
		return b
	}
	return a
}
