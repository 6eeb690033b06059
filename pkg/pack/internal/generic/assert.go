package generic

import (
	"go/ast"
	"go/types"
	"slices"

	"quench/pkg/pack/internal/code"
	"quench/pkg/pack/internal/flow"
)

// keepPossible deals with the assertions and cases that can never hold in a copy. Generic code may have
// them, but compilers refuse them where the types are known.
func (c *copier) keepPossible(node ast.Node) {
	switch node := node.(type) {
	case *ast.TypeAssertExpr:
		if node.Type != nil && !c.mayHold(node.X, node.Type) {
			c.Wrap(node.X, code.Literal("interface{}("), code.Literal(")"))
		}
	case *ast.TypeSwitchStmt:
		var earlier []types.Type
		for _, clause := range node.Body.List {
			clause := clause.(*ast.CaseClause)
			for _, expr := range clause.List {
				if c.info.Types[expr].IsNil() {
					continue
				}
				t := c.typeOf(expr)
				if !c.mayHold(flow.Subject(node), expr) || slices.ContainsFunc(earlier, func(other types.Type) bool { return types.Identical(other, t) }) {
					c.disable(clause, expr)
				}
				earlier = append(earlier, t)
			}
		}
	}
}

// mayHold reports whether the interface x may hold a value of the type that expr names.
func (c *copier) mayHold(x, expr ast.Expr) bool {
	t := c.typeOf(expr)
	return types.IsInterface(t) || types.Implements(t, c.typeOf(x).Underlying().(*types.Interface))
}

// disable turns a case into one that nothing matches. The clause stays, as it may hold the only use of a
// variable or a label, and so the switch's variable must keep its type there.
func (c *copier) disable(clause *ast.CaseClause, expr ast.Expr) {
	c.Override(expr, c.Format("interface{ $1() }", c.Invent("never", nil).Text()))
	variable := c.info.Implicits[clause]
	if len(clause.List) > 1 || variable == nil || !c.uses(clause, variable) {
		return
	}
	c.ReplaceRange(clause.Colon, clause.Colon+1, c.Format(": {\n$1 := interface{}($1).($2)\n{", c.Ref(variable), c.spell(c.typeOf(expr), expr.Pos())))
	c.Wrap(clause, nil, code.Literal("\n}}"))
}

func (c *copier) uses(root ast.Node, obj types.Object) bool {
	for node := range ast.Preorder(root) {
		if id, ok := node.(*ast.Ident); ok && c.info.Uses[id] == obj {
			return true
		}
	}
	return false
}
