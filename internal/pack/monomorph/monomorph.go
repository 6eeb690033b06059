// Package monomorph monomorphises: it replaces generic code with a plain instance for each set of type
// arguments that the program uses. It also holds the smaller rewrites for a Go whose generics are incomplete.
// Each pass works on a program that has been merged into one file.
package monomorph

import (
	"go/ast"
	"go/token"
	"go/types"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
)

// An editor is what the passes share.
type editor struct {
	*codegen.Draft
	namer codegen.Namer
	errs  []error
}

// spell returns t as it is written, for the rewriting of the code at pos.
func (e *editor) spell(t types.Type, pos token.Pos) codegen.Text {
	text, err := e.TypeWith(t, e.namer)
	if err != nil {
		e.errs = append(e.errs, e.Prog.TooNewf(pos, "this generic code cannot be rewritten, as %v; convert the value to a type that has a name here", err))
	}
	return text
}

// replaceType writes t in the place of node, whose ancestors are in stack.
func (e *editor) replaceType(node ast.Node, stack []ast.Node, t types.Type) {
	text := e.spell(t, node.Pos())
	if codegen.NeedsParens(t, node, stack) {
		text = e.Format("($1)", text)
	}
	e.Replace(node, text)
}

// nameIn returns the name in "F", "F[int]", "pkg.F[int, string]" and the like, or nil for another node.
func nameIn(node ast.Node) *ast.Ident {
	switch node := node.(type) {
	case *ast.IndexExpr:
		return program.LastName(node.X)
	case *ast.IndexListExpr:
		return program.LastName(node.X)
	}
	id, _ := node.(*ast.Ident)
	return id
}

// typeParamIn returns the type parameter that node names, or nil.
func typeParamIn(info *types.Info, node ast.Node) *types.TypeParam {
	id, _ := node.(*ast.Ident)
	name, ok := info.Uses[id].(*types.TypeName)
	if !ok || name.IsAlias() {
		return nil
	}
	param, _ := name.Type().(*types.TypeParam)
	return param
}

// paramList returns the syntax of the type parameters that a function or a type declares, or nil.
func paramList(decl *program.Decl) *ast.FieldList {
	switch node := decl.Node.(type) {
	case *ast.FuncDecl:
		return node.Type.TypeParams
	case *ast.TypeSpec:
		return node.TypeParams
	}
	return nil
}
