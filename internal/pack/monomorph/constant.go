package monomorph

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// keepVariable keeps an expression from becoming a constant in an instance, where that can matter. In generic
// code T(0) - 1 wraps around, -T(0) is a negative zero and two cases may be equal. With constants it is not so.
func (c *instantiator) keepVariable(node ast.Node, stack []ast.Node) {
	switch node := node.(type) {
	case *ast.CallExpr:
		if c.becomesConstant(node) && c.mayBeFolded(node, stack) && !slices.ContainsFunc(stack, c.isConstant) {
			c.makeVariable(node)
		}
	case *ast.BinaryExpr:
		c.keepDivision(node.Op, node.Y)
	case *ast.AssignStmt:
		c.keepDivision(node.Tok, node.Rhs[0])
	}
}

// keepDivision deals with "x / 0", which compiles if x may be a float.
func (c *instantiator) keepDivision(op token.Token, divisor ast.Expr) {
	value := c.info.Types[divisor].Value
	if (op == token.QUO || op == token.QUO_ASSIGN) && value != nil && constant.Sign(value) == 0 && program.IsTypeParam(c.info.TypeOf(divisor)) {
		c.Wrap(divisor, c.Format("$1(", c.variable(c.typeOf(divisor), divisor.Pos())), codegen.Literal(")"))
	}
}

func (c *instantiator) isConstant(node ast.Node) bool {
	expr, ok := node.(ast.Expr)
	return ok && c.info.Types[expr].Value != nil
}

// becomesConstant reports whether expr is a conversion of a constant, or a length or a size, that is
// constant only once the type arguments are known.
func (c *instantiator) becomesConstant(expr ast.Expr) bool {
	call, ok := ast.Unparen(expr).(*ast.CallExpr)
	if !ok || len(call.Args) != 1 || c.isConstant(call) {
		return false
	}
	fun := c.info.Types[call.Fun]
	if fun.IsType() {
		return c.isConstant(call.Args[0]) && program.Is(c.apply(fun.Type), types.IsConstType)
	}
	if !fun.IsBuiltin() {
		return false
	}
	switch c.info.Uses[program.LastName(call.Fun)].Name() {
	case "Sizeof", "Alignof", "Offsetof":
		return true
	case "len", "cap":
		if t := c.info.TypeOf(call.Args[0]); program.IsTypeParam(t) {
			switch c.apply(t).Underlying().(type) {
			case *types.Array, *types.Pointer:
				return true
			}
		}
	}
	return false
}

// mayBeFolded reports whether the compiler would work with the value of expr, or check it, if it were constant.
func (c *instantiator) mayBeFolded(call *ast.CallExpr, stack []ast.Node) bool {
	var expr ast.Expr = call
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.ParenExpr:
			expr = parent
			continue
		case *ast.BinaryExpr:
			other := parent.X
			if other == expr {
				other = parent.Y
			}
			return c.isConstant(other) || c.becomesConstant(other) || expr == parent.Y && c.isCheckedAfter(parent.Op, call)
		case *ast.AssignStmt:
			return c.isCheckedAfter(parent.Tok, call)
		case *ast.CallExpr:
			fun := c.info.Types[parent.Fun]
			return fun.IsBuiltin() || fun.IsType() && !types.IsInterface(c.apply(fun.Type))
		case *ast.KeyValueExpr:
			return expr == parent.Key
		case *ast.ReturnStmt, *ast.ValueSpec, *ast.CompositeLit, *ast.SendStmt, *ast.SelectorExpr:
			return false
		}
		break
	}
	return true
}

// isCheckedAfter reports whether the value of call may be refused as the right operand of op.
func (c *instantiator) isCheckedAfter(op token.Token, call *ast.CallExpr) bool {
	switch op {
	case token.QUO, token.REM, token.QUO_ASSIGN, token.REM_ASSIGN:
		lit, ok := call.Args[0].(*ast.BasicLit)
		return !ok || lit.Kind != token.INT || constant.Sign(c.info.Types[lit].Value) == 0
	case token.SHL, token.SHR, token.SHL_ASSIGN, token.SHR_ASSIGN:
		return true
	}
	return false
}

func (c *instantiator) makeVariable(call *ast.CallExpr) {
	t := c.typeOf(call)
	name := c.variable(t, call.Pos())
	if _, isLiteral := call.Args[0].(*ast.BasicLit); isLiteral && c.info.Types[call.Fun].IsType() && program.Is(t, types.IsNumeric) {
		c.ReplaceRange(call.Pos(), call.Lparen+1, c.Format("$1(", name))
	} else {
		c.Wrap(call, c.Format("$1(", name), codegen.Literal(")"))
	}
}

// variable returns a function that returns its operand of type t. Compilers inline it.
func (c *instantiator) variable(t types.Type, pos token.Pos) codegen.Text {
	return c.HelperFor("var", t, "var"+program.Describe(t), func(name codegen.Text) codegen.Text {
		return c.Format("// This keeps a value from being a constant.\nfunc $1(x $2) $2 { return x }", name, c.spell(t, pos))
	})
}
