package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// usage is what a declaration does with its variables.
type usage struct {
	info *types.Info
	// escapes holds where a closure or a pointer captures each variable. Only then can it be told
	// whether iterations share it.
	escapes places
	// writes holds where each variable, or a part of it, is assigned or has its address taken.
	writes places
	// startsZero holds the variables that are declared without a value.
	startsZero map[types.Object]bool
	// counters are the loop variables that never fall below zero.
	counters map[types.Object]bound
}

type places map[types.Object][]token.Pos

// in reports whether v has a place within node.
func (p places) in(v types.Object, node ast.Node) bool {
	return slices.ContainsFunc(p[v], func(pos token.Pos) bool { return node.Pos() <= pos && pos < node.End() })
}

func (l *lowerer) usage() *usage {
	if l.uses == nil {
		l.uses = &usage{info: l.info, escapes: places{}, writes: places{}, startsZero: map[types.Object]bool{}, counters: map[types.Object]bound{}}
		l.uses.walk(l.decl.Node, token.NoPos)
	}
	return l.uses
}

// walk notes the uses under root, which lies in the function literal that starts at closure.
func (u *usage) walk(root ast.Node, closure token.Pos) {
	ast.Inspect(root, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncLit:
			u.walk(node.Body, node.Pos())
			return false
		case *ast.Ident:
			if v, ok := u.info.Uses[node].(*types.Var); ok && v.Pos() < closure {
				u.escapes[v] = append(u.escapes[v], node.Pos())
			}
		case *ast.ValueSpec:
			for _, name := range node.Names {
				u.startsZero[u.info.Defs[name]] = node.Values == nil
			}
		case *ast.AssignStmt:
			u.note(u.writes, node.Lhs...)
		case *ast.RangeStmt:
			u.note(u.writes, node.Key, node.Value)
		case *ast.IncDecStmt:
			u.note(u.writes, node.X)
		case ast.Expr:
			operand := u.addressed(node)
			u.note(u.writes, operand)
			u.note(u.escapes, operand)
		}
		return true
	})
}

// addressed returns the operand whose address expr takes, openly or not, or else nil.
func (u *usage) addressed(expr ast.Expr) ast.Expr {
	switch expr := expr.(type) {
	case *ast.UnaryExpr:
		if expr.Op == token.AND {
			return expr.X
		}
	case *ast.SliceExpr:
		if u.mayBeArray(expr.X) {
			return expr.X
		}
	case *ast.SelectorExpr:
		if sel := u.info.Selections[expr]; sel != nil && sel.Kind() == types.MethodVal {
			if isPointer(sel.Obj().(*types.Func).Signature().Recv().Type()) && !isPointer(sel.Recv()) {
				return expr.X
			}
		}
	}
	return nil
}

func (u *usage) note(p places, exprs ...ast.Expr) {
	for _, expr := range exprs {
		if v := u.holder(expr); v != nil {
			p[v] = append(p[v], expr.Pos())
		}
	}
}

// holder returns the variable in whose own storage expr lies, or nil.
func (u *usage) holder(expr ast.Expr) types.Object {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return u.info.Uses[expr]
	case *ast.SelectorExpr:
		if sel := u.info.Selections[expr]; sel != nil && !sel.Indirect() {
			return u.holder(expr.X)
		}
	case *ast.IndexExpr:
		if u.mayBeArray(expr.X) {
			return u.holder(expr.X)
		}
	}
	return nil
}

func (u *usage) mayBeArray(expr ast.Expr) bool {
	switch u.info.TypeOf(expr).Underlying().(type) {
	case *types.Array, *types.Interface: // the latter is a type parameter
		return true
	}
	return false
}

func isPointer(t types.Type) bool {
	_, ok := t.Underlying().(*types.Pointer)
	return ok
}
