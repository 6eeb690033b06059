package deadbranch

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// knowledge is what can be said of a program's values before it runs.
type knowledge struct {
	prog   *program.Program
	copies map[types.Object]definition // the variables that start as a named constant, and never change
}

// A definition is the expression that gives a variable its value.
type definition struct {
	decl *program.Decl
	expr ast.Expr
}

// variables is what one package's source says of variables.
type variables struct {
	copies  map[types.Object]definition // its own that start as a named constant, and that it never changes
	foreign []types.Object              // those of other packages that it changes
}

func findVariables(prog *program.Program, pkg *program.Package) *variables {
	own := &knowledge{prog, map[types.Object]definition{}}
	var changed []ast.Expr
	for _, decl := range pkg.Decls {
		for node := range ast.Preorder(decl.Node) {
			own.findCopies(decl, node)
			changed = appendChanged(changed, pkg.Info, node)
		}
	}
	v := &variables{copies: own.copies}
	for _, expr := range changed {
		if obj := named(pkg.Info, expr); obj != nil && obj.Pkg() != pkg.Types {
			v.foreign = append(v.foreign, obj)
		} else {
			delete(v.copies, obj)
		}
	}
	return v
}

// knownValues also reports whether a package spoils what would be known of one that it imports.
func (e *Eliminator) knownValues(prog *program.Program) (k *knowledge, spoilt bool) {
	k = &knowledge{prog, map[types.Object]definition{}}
	// A variable may be changed above its declaration, but only by its own package and later ones.
	for _, pkg := range prog.Packages {
		if e.variables[pkg] == nil {
			e.variables[pkg] = findVariables(prog, pkg)
		}
		maps.Copy(k.copies, e.variables[pkg].copies)
		for _, obj := range e.variables[pkg].foreign {
			if _, known := k.copies[obj]; known {
				delete(k.copies, obj)
				spoilt = true
			}
		}
	}
	return k, spoilt
}

func (k *knowledge) findCopies(decl *program.Decl, node ast.Node) {
	define := func(name *ast.Ident, value ast.Expr) {
		if v, ok := decl.Info().Defs[name].(*types.Var); ok && isExact(v.Type()) && k.isNamedConstant(decl.Info(), value) {
			k.copies[v] = definition{decl, value}
		}
	}
	switch node := node.(type) {
	case *ast.ValueSpec:
		for i, value := range node.Values {
			define(node.Names[i], value)
		}
	case *ast.AssignStmt:
		if node.Tok == token.DEFINE {
			for i, value := range node.Rhs {
				define(node.Lhs[i].(*ast.Ident), value)
			}
		}
	}
}

// isExact reports whether values of type t compare at run time as constants do.
func isExact(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&(types.IsBoolean|types.IsString|types.IsInteger) != 0
}

// isNamedConstant reports whether expr is constant, and made from a constant of the program's.
func (k *knowledge) isNamedConstant(info *types.Info, expr ast.Expr) bool {
	if info.Types[expr].Value == nil {
		return false
	}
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
func (k *knowledge) value(decl *program.Decl, expr ast.Expr) constant.Value {
	info := decl.Info()
	if value := info.Types[expr].Value; value != nil && k.isPortable(decl, expr) {
		return value
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.Ident, *ast.SelectorExpr:
		if copied, ok := k.copies[named(info, expr)]; ok {
			return k.value(copied.decl, copied.expr)
		}
	case *ast.CallExpr:
		return k.result(info, expr)
	case *ast.UnaryExpr:
		if x := k.value(decl, expr.X); x != nil && expr.Op == token.NOT {
			return constant.UnaryOp(token.NOT, x, 0)
		}
	case *ast.BinaryExpr:
		switch expr.Op {
		case token.LAND, token.LOR:
			x, y, decisive := k.value(decl, expr.X), k.value(decl, expr.Y), expr.Op == token.LOR
			if is(x, decisive) || is(y, decisive) {
				return constant.MakeBool(decisive)
			} else if x != nil {
				return y
			}
		case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
			if x := k.value(decl, expr.X); x != nil {
				if y := k.value(decl, expr.Y); y != nil {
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
		if ret, ok := body.List[0].(*ast.ReturnStmt); ok && len(ret.Results) == 1 && k.isNamedConstant(decl.Info(), ret.Results[0]) {
			return k.value(decl, ret.Results[0])
		}
	}
	return nil
}

// isPortable reports whether a constant expression is the same for every size of int, system and library.
func (k *knowledge) isPortable(decl *program.Decl, expr ast.Expr) bool {
	for info, node := range k.prog.Ingredients(decl, expr) {
		switch node := node.(type) {
		case *ast.Ident:
			c, ok := info.Uses[node].(*types.Const)
			if ok && c.Pkg() != nil && !k.prog.Owns(c) && c.Pkg().Path() != "math" && c.Pkg().Path() != "time" {
				return false
			}
		case *ast.CallExpr:
			// The length of an array may come from anywhere.
			if name := program.Builtin(info, node); (name == "len" || name == "cap") && info.Types[node.Args[0]].Value == nil {
				return false
			}
		}
	}
	return !k.prog.DependsOnWordSize(decl, expr)
}

// decidesWithin reports whether any condition under root is known, or any call there does nothing.
func (k *knowledge) decidesWithin(decl *program.Decl, root ast.Node) bool {
	known := func(expr ast.Expr) bool { return expr != nil && k.value(decl, expr) != nil }
	for node := range ast.Preorder(root) {
		found := false
		switch node := node.(type) {
		case *ast.ExprStmt:
			found = k.isEmptyCall(decl, node)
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
