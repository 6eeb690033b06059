package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// wordSized lists the standard constants that follow from the size of an int.
var wordSized = []string{"bits.UintSize", "strconv.IntSize", "math.MaxInt", "math.MinInt", "math.MaxUint"}

// DependsOnWordSize reports whether a constant expression within decl may have another value on a
// machine whose int has 32 bits. Its value here must then not be written in its place.
func (p *Program) DependsOnWordSize(decl *Decl, expr ast.Expr) bool {
	return p.dependsOnWordSize(decl, expr, map[*types.Const]bool{})
}

func (p *Program) dependsOnWordSize(decl *Decl, expr ast.Expr, seen map[*types.Const]bool) bool {
	info := decl.Info()
	for node := range ast.Preorder(expr) {
		switch node := node.(type) {
		case *ast.UnaryExpr:
			basic, _ := info.TypeOf(node).Underlying().(*types.Basic)
			if node.Op == token.XOR && basic != nil && (basic.Kind() == types.Uint || basic.Kind() == types.Uintptr) {
				return true
			}
		case *ast.Ident:
			switch obj := info.Uses[node].(type) {
			case *types.Builtin:
				if obj.Pkg() == types.Unsafe {
					return true
				}
			case *types.Const:
				if !seen[obj] && p.constantDependsOnWordSize(decl, obj, seen) {
					return true
				}
			}
		}
	}
	return false
}

func (p *Program) constantDependsOnWordSize(within *Decl, c *types.Const, seen map[*types.Const]bool) bool {
	if seen[c] = true; !p.Owns(c) {
		return slices.Contains(wordSized, Name(c))
	}
	if decl := p.DeclOf(c); decl != nil {
		i := slices.Index(decl.Objects, types.Object(c))
		if decl.Repeats != nil {
			decl = decl.Repeats
		}
		return p.dependsOnWordSize(decl, decl.Node.(*ast.ValueSpec).Values[i], seen)
	}
	for node := range ast.Preorder(within.Node) {
		group, ok := node.(*ast.GenDecl)
		if !ok || group.Tok != token.CONST {
			continue
		}
		var values []ast.Expr
		for _, spec := range group.Specs {
			spec := spec.(*ast.ValueSpec)
			if len(spec.Values) > 0 {
				values = spec.Values
			}
			if i := slices.IndexFunc(spec.Names, func(name *ast.Ident) bool { return name.Pos() == c.Pos() }); i >= 0 {
				return p.dependsOnWordSize(within, values[i], seen)
			}
		}
	}
	return false
}
