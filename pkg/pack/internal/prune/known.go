package prune

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/pkg/pack/internal/program"
)

// knowledge is what can be said of a program's values before it runs.
type knowledge struct {
	prog      *program.Program
	constants map[types.Object]definition
	copies    map[types.Object]definition // the variables that start as a named constant, and never change
	portable  map[types.Object]bool       // of the constants that have been looked at
}

// A definition is the expression that gives a name its value.
type definition struct {
	info *types.Info
	expr ast.Expr
}

func survey(prog *program.Program) *knowledge {
	k := &knowledge{prog, map[types.Object]definition{}, map[types.Object]definition{}, map[types.Object]bool{}}
	// A variable may be changed above its declaration, but only by its own package and later ones.
	for _, pkg := range prog.Packages {
		var changed []ast.Expr
		for _, file := range pkg.Files {
			ast.Inspect(file.Syntax, func(node ast.Node) bool {
				k.define(pkg.Info, node)
				changed = appendChanged(changed, pkg.Info, node)
				return true
			})
		}
		for _, expr := range changed {
			delete(k.copies, named(pkg.Info, expr))
		}
	}
	return k
}

func (k *knowledge) define(info *types.Info, node ast.Node) {
	switch node := node.(type) {
	case *ast.GenDecl:
		var values []ast.Expr
		for _, spec := range node.Specs {
			spec, ok := spec.(*ast.ValueSpec)
			if !ok {
				return
			}
			if len(spec.Values) > 0 || node.Tok == token.VAR {
				values = spec.Values
			}
			for i := 0; i < len(values) && len(values) == len(spec.Names); i++ {
				k.defineName(info, spec.Names[i], values[i])
			}
		}
	case *ast.AssignStmt:
		for i := 0; i < len(node.Rhs) && len(node.Rhs) == len(node.Lhs) && node.Tok == token.DEFINE; i++ {
			k.defineName(info, node.Lhs[i].(*ast.Ident), node.Rhs[i])
		}
	}
}

func (k *knowledge) defineName(info *types.Info, name *ast.Ident, value ast.Expr) {
	switch obj := info.Defs[name].(type) {
	case *types.Const:
		k.constants[obj] = definition{info, value}
	case *types.Var:
		if info.Types[value].Value != nil && isExact(obj.Type()) && k.namesOwnConstant(info, value) {
			k.copies[obj] = definition{info, value}
		}
	}
}

// isExact reports whether values of type t compare at run time as constants do.
func isExact(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsBoolean|types.IsString|types.IsInteger) != 0
}

func (k *knowledge) namesOwnConstant(info *types.Info, expr ast.Expr) bool {
	for node := range ast.Preorder(expr) {
		if id, ok := node.(*ast.Ident); ok {
			if c, ok := info.Uses[id].(*types.Const); ok && k.prog.Owns(c) {
				return true
			}
		}
	}
	return false
}

// appendChanged adds what node assigns, or takes the address of.
func appendChanged(changed []ast.Expr, info *types.Info, node ast.Node) []ast.Expr {
	switch node := node.(type) {
	case *ast.AssignStmt:
		return append(changed, node.Lhs...)
	case *ast.IncDecStmt:
		return append(changed, node.X)
	case *ast.RangeStmt:
		return append(changed, node.Key, node.Value)
	case *ast.UnaryExpr:
		if node.Op == token.AND {
			return append(changed, node.X)
		}
	case *ast.SelectorExpr:
		if sel := info.Selections[node]; sel != nil && sel.Kind() == types.MethodVal {
			return append(changed, node.X)
		}
	}
	return changed
}

// named returns the object that expr uses, if it is a name.
func named(info *types.Info, expr ast.Expr) types.Object {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident:
		return info.Uses[expr]
	case *ast.SelectorExpr:
		return info.Uses[expr.Sel]
	}
	return nil
}

// value returns what expr gives whenever it has been evaluated, on any machine, or nil if that is not known.
func (k *knowledge) value(info *types.Info, expr ast.Expr) constant.Value {
	if value := info.Types[expr].Value; value != nil && k.isPortable(info, expr) {
		return value
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident, *ast.SelectorExpr:
		if copied, ok := k.copies[named(info, expr)]; ok {
			return k.value(copied.info, copied.expr)
		}
	case *ast.CallExpr:
		return k.result(info, expr)
	case *ast.UnaryExpr:
		if x := k.value(info, expr.X); x != nil && expr.Op == token.NOT {
			return constant.UnaryOp(token.NOT, x, 0)
		}
	case *ast.BinaryExpr:
		switch expr.Op {
		case token.LAND, token.LOR:
			x, y, decisive := k.value(info, expr.X), k.value(info, expr.Y), expr.Op == token.LOR
			if is(x, decisive) || is(y, decisive) {
				return constant.MakeBool(decisive)
			} else if x != nil {
				return y
			}
		case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
			if x := k.value(info, expr.X); x != nil {
				if y := k.value(info, expr.Y); y != nil {
					return constant.MakeBool(constant.Compare(x, expr.Op, y))
				}
			}
		}
	}
	return nil
}

func is(value constant.Value, truth bool) bool {
	return value != nil && constant.BoolVal(value) == truth
}

// result sees through a function that does nothing but return a named constant, or a test of one.
func (k *knowledge) result(info *types.Info, call *ast.CallExpr) constant.Value {
	if len(call.Args) > 0 || !isExact(info.TypeOf(call)) {
		return nil
	}
	fn := typeutil.StaticCallee(info, call)
	if fn == nil || k.prog.DeclOf(fn) == nil || !isExact(fn.Signature().Results().At(0).Type()) {
		return nil
	}
	decl := k.prog.DeclOf(fn)
	if body := decl.Node.(*ast.FuncDecl).Body; body != nil && len(body.List) == 1 {
		if ret, ok := body.List[0].(*ast.ReturnStmt); ok && len(ret.Results) == 1 {
			if expr, info := ret.Results[0], decl.Info(); info.Types[expr].Value != nil && k.namesOwnConstant(info, expr) {
				return k.value(info, expr)
			}
		}
	}
	return nil
}

// isPortable reports whether a constant expression is the same for every size of int and every library.
func (k *knowledge) isPortable(info *types.Info, expr ast.Expr) bool {
	for node := range ast.Preorder(expr) {
		switch node := node.(type) {
		case *ast.Ident:
			switch obj := info.Uses[node].(type) {
			case *types.Const:
				if !k.isPortableName(obj) {
					return false
				}
			case *types.Builtin:
				if obj.Pkg() != nil { // unsafe.Sizeof and its like
					return false
				}
			}
		case *ast.UnaryExpr:
			basic, ok := info.TypeOf(node).Underlying().(*types.Basic)
			if ok && node.Op == token.XOR && (basic.Kind() == types.Uint || basic.Kind() == types.Uintptr) {
				return false
			}
		case *ast.CallExpr:
			// The length of an array may come from anywhere.
			if name := program.Builtin(info, node); (name == "len" || name == "cap") && info.Types[node.Args[0]].Value == nil {
				return false
			}
		}
	}
	return true
}

func (k *knowledge) isPortableName(c *types.Const) bool {
	def, own := k.constants[c]
	if !own {
		return c.Pkg() == nil || c.Pkg().Path() == "time" ||
			c.Pkg().Path() == "math" && !slices.Contains([]string{"MaxInt", "MinInt", "MaxUint"}, c.Name())
	}
	portable, seen := k.portable[c]
	if !seen {
		k.portable[c] = false // a repeated definition may seem to name the constant itself
		portable = k.isPortable(def.info, def.expr)
		k.portable[c] = portable
	}
	return portable
}

// decidesWithin reports whether any condition under root is known.
func (k *knowledge) decidesWithin(info *types.Info, root ast.Node) bool {
	known := func(expr ast.Expr) bool { return expr != nil && k.value(info, expr) != nil }
	for node := range ast.Preorder(root) {
		found := false
		switch node := node.(type) {
		case *ast.IfStmt:
			found = known(node.Cond)
		case *ast.ForStmt:
			found = known(node.Cond)
		case *ast.BinaryExpr:
			found = isLogical(node) && (known(node.X) || known(node.Y))
		case *ast.SwitchStmt:
			found = known(node.Tag) || node.Tag == nil && slices.ContainsFunc(node.Body.List, func(clause ast.Stmt) bool {
				return slices.ContainsFunc(clause.(*ast.CaseClause).List, known)
			})
		}
		if found {
			return true
		}
	}
	return false
}

func isLogical(expr *ast.BinaryExpr) bool { return expr.Op == token.LAND || expr.Op == token.LOR }
