package monomorph

import (
	"go/ast"
	"go/types"
	"slices"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/typeflow"
)

// keepPossible deals with the assertions and cases that can never hold in an instance. Generic code may have
// them, but compilers refuse them where the types are known.
func (c *instantiator) keepPossible(node ast.Node) {
	switch node := node.(type) {
	case *ast.TypeAssertExpr:
		if node.Type != nil && !c.mayHold(node.X, node.Type) {
			c.failAssertion(node)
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
				if !c.mayHold(typeflow.Subject(node), expr) || slices.ContainsFunc(earlier, func(other types.Type) bool { return types.Identical(other, t) }) {
					c.disable(clause, expr)
				}
				earlier = append(earlier, t)
			}
		}
	}
}

// failAssertion takes the value from an empty interface instead. The panic then has other words, so it is
// made by hand if the program may read it.
func (c *instantiator) failAssertion(node *ast.TypeAssertExpr) {
	if _, asks := c.info.TypeOf(node).(*types.Tuple); asks || !c.recovers {
		c.Wrap(node.X, codegen.Literal("interface{}("), codegen.Literal(")"))
		return
	}
	failure := c.Helper("assertionError", func(name codegen.Text) codegen.Text {
		return c.Format(`// This has a pointer to the interface, its value, and a pointer to the type that it was taken for.
type $1 [3]interface{}

func ($1) RuntimeError() {}
func (e $1) Error() #string {
held := "nil"
if e[1] != #nil {
held = $2("%T", e[1])
}
return "interface conversion: " + $2("%T", e[0])[1:] + " is " + held + ", not " + $2("%T", e[2])[1:]
}`, name, c.Standard("fmt", "fmt", "Sprintf"))
	})
	value := c.Invent("value", nil).Text()
	c.Replace(node, c.Format("func($1 $2) $3 { #panic($4{&$1, $1, #new($3)}) }($5)",
		value, c.spell(c.typeOf(node.X), node.Pos()), c.spell(c.typeOf(node.Type), node.Pos()), failure, codegen.Of(node.X)))
}

// mayHold reports whether the interface x may hold a value of the type that expr names.
func (c *instantiator) mayHold(x, expr ast.Expr) bool {
	t := c.typeOf(expr)
	return types.IsInterface(t) || types.Implements(t, c.typeOf(x).Underlying().(*types.Interface))
}

// disable turns a case into one that nothing matches. The clause stays, as it may hold the only use of a
// variable or a label, and so the switch's variable must keep its type there.
func (c *instantiator) disable(clause *ast.CaseClause, expr ast.Expr) {
	c.Override(expr, c.Format("interface{ $1() }", c.Invent("never", nil).Text()))
	variable := c.info.Implicits[clause]
	isUse := func(id *ast.Ident) bool { return c.info.Uses[id] == variable }
	if len(clause.List) > 1 || variable == nil || !program.HasIdent(clause, isUse) {
		return
	}
	c.ReplaceRange(clause.Colon, clause.Colon+1, c.Format(": {\n$1 := interface{}($1).($2)\n{", c.Ref(variable), c.spell(c.typeOf(expr), expr.Pos())))
	c.Wrap(clause, nil, codegen.Literal("\n}}"))
}
