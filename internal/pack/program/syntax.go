package program

import (
	"go/ast"
	"go/types"
	"iter"
)

// Idents yields the names under root, in the order of the source.
func Idents(root ast.Node) iter.Seq[*ast.Ident] {
	return func(yield func(*ast.Ident) bool) {
		for node := range ast.Preorder(root) {
			if id, ok := node.(*ast.Ident); ok && !yield(id) {
				return
			}
		}
	}
}

// HasIdent reports whether any name under root is one that is sought.
func HasIdent(root ast.Node, sought func(*ast.Ident) bool) bool {
	for id := range Idents(root) {
		if sought(id) {
			return true
		}
	}
	return false
}

// LastName returns the x of "x" and of "a.x", or nil for another expression.
func LastName(expr ast.Expr) *ast.Ident {
	if sel, ok := ast.Unparen(expr).(*ast.SelectorExpr); ok {
		return sel.Sel
	}
	id, _ := ast.Unparen(expr).(*ast.Ident)
	return id
}

// IsTuple reports whether t is the type of a call with many results.
func IsTuple(t types.Type) bool {
	_, ok := t.(*types.Tuple)
	return ok
}
