package program

import (
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"slices"
)

// wordSized lists the standard constants that follow from the size of an int.
var wordSized = []string{"bits.UintSize", "strconv.IntSize", "math.MaxInt", "math.MinInt", "math.MaxUint"}

// DependsOnWordSize reports whether a constant expression within decl may have another value on a
// machine whose int has 32 bits. Its value here must then not be written in its place.
func (p *Program) DependsOnWordSize(decl *Decl, expr ast.Expr) bool {
	for info, node := range p.Ingredients(decl, expr) {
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
				if !p.Owns(obj) && slices.Contains(wordSized, Name(obj)) {
					return true
				}
			}
		}
	}
	return false
}

// Ingredients yields the nodes of a constant expression within decl, and those of the definitions of
// the program's constants that it is made from.
func (p *Program) Ingredients(decl *Decl, expr ast.Expr) iter.Seq2[*types.Info, ast.Node] {
	type part struct {
		decl *Decl
		expr ast.Expr
	}
	return func(yield func(*types.Info, ast.Node) bool) {
		seen := map[*types.Const]bool{}
		for queue := []part{{decl, expr}}; len(queue) > 0; queue = queue[1:] {
			info := queue[0].decl.Info()
			for node := range ast.Preorder(queue[0].expr) {
				if !yield(info, node) {
					return
				}
				id, _ := node.(*ast.Ident)
				if c, ok := info.Uses[id].(*types.Const); ok && p.Owns(c) && !seen[c] {
					seen[c] = true
					if decl, value := p.definition(queue[0].decl, c); value != nil {
						queue = append(queue, part{decl, value})
					}
				}
			}
		}
	}
}

// definition returns the value of a constant that is declared at the top level, or else within a declaration.
func (p *Program) definition(within *Decl, c *types.Const) (*Decl, ast.Expr) {
	if decl := p.DeclOf(c); decl != nil {
		i := slices.Index(decl.Objects, types.Object(c))
		if decl.Repeats != nil {
			decl = decl.Repeats
		}
		return decl, decl.Node.(*ast.ValueSpec).Values[i]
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
				return within, values[i]
			}
		}
	}
	return nil, nil
}
