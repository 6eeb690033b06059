// Package where evaluates conditions on a test's features, such as "N >= 8 && N < 10".
//
// A condition is a Go expression of names, numbers, parentheses, + - * / %, comparisons, && || and !.
// Every number is a float64, so 1/2 is a half.
package where

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strconv"

	"quench/internal/text/spell"
)

// A Condition reports whether it holds for the features of a test, which must have them all.
type Condition func(features map[string]float64) bool

type number func(features map[string]float64) float64

const example = "write a condition such as 'N >= 8 && N < 10'"

// Parse reads a condition on the features of these names.
func Parse(text string, names []string) (Condition, error) {
	e, err := parser.ParseExpr(text)
	if faults, ok := errors.AsType[scanner.ErrorList](err); ok {
		return nil, fmt.Errorf("%q cannot be read from column %d on; %s, with ==, !, && and ||", text, faults[0].Pos.Column, example)
	} else if err != nil {
		return nil, err
	}
	return compiler{names}.condition(e)
}

type compiler struct {
	names []string
}

var comparisons = map[token.Token]func(x, y float64) bool{
	token.EQL: func(x, y float64) bool { return x == y },
	token.NEQ: func(x, y float64) bool { return x != y },
	token.LSS: func(x, y float64) bool { return x < y },
	token.LEQ: func(x, y float64) bool { return x <= y },
	token.GTR: func(x, y float64) bool { return x > y },
	token.GEQ: func(x, y float64) bool { return x >= y },
}

var arithmetic = map[token.Token]func(x, y float64) float64{
	token.ADD: func(x, y float64) float64 { return x + y },
	token.SUB: func(x, y float64) float64 { return x - y },
	token.MUL: func(x, y float64) float64 { return x * y },
	token.QUO: func(x, y float64) float64 { return x / y },
	token.REM: math.Mod,
}

func (c compiler) condition(e ast.Expr) (Condition, error) {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			x, err := c.condition(e.X)
			return func(f map[string]float64) bool { return !x(f) }, err
		}
	case *ast.BinaryExpr:
		if compare := comparisons[e.Op]; compare != nil {
			return binary(e, c.number, compare)
		} else if e.Op == token.LAND {
			return binary(e, c.condition, func(x, y bool) bool { return x && y })
		} else if e.Op == token.LOR {
			return binary(e, c.condition, func(x, y bool) bool { return x || y })
		}
	}
	return nil, fmt.Errorf("%s is not a condition; %s", types.ExprString(e), example)
}

func (c compiler) number(e ast.Expr) (number, error) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if !slices.Contains(c.names, e.Name) {
			return nil, fmt.Errorf("there is no feature %s; %s", e.Name, spell.Hint(e.Name, c.names))
		}
		return func(f map[string]float64) float64 { return f[e.Name] }, nil
	case *ast.BasicLit:
		if x, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return func(map[string]float64) float64 { return x }, nil
		}
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			x, err := c.number(e.X)
			return func(f map[string]float64) float64 { return -x(f) }, err
		}
	case *ast.BinaryExpr:
		if apply := arithmetic[e.Op]; apply != nil {
			return binary(e, c.number, apply)
		}
	}
	return nil, fmt.Errorf("%s is not a feature, a number or arithmetic on them; %s", types.ExprString(e), example)
}

// binary compiles both operands of e, and joins them with an operator.
func binary[In, Out bool | float64, Operand ~func(map[string]float64) In](
	e *ast.BinaryExpr, compile func(ast.Expr) (Operand, error), operator func(x, y In) Out,
) (func(map[string]float64) Out, error) {
	x, err := compile(e.X)
	if err != nil {
		return nil, err
	}
	y, err := compile(e.Y)
	return func(f map[string]float64) Out { return operator(x(f), y(f)) }, err
}
