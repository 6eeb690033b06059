package deadbranch

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"quench/internal/pack/program"
)

// A sweeper drops the local names that cuts have left unused. The compiler would refuse the variables
// and labels among them.
type sweeper struct {
	*pruner
	unused map[token.Pos]bool // by where they are declared, which all objects of a type switch's variable share
}

func (p *pruner) dropUnused() {
	s := sweeper{p, maps.Clone(p.orphans)}
	ast.PreorderStack(p.body, nil, func(node ast.Node, stack []ast.Node) bool {
		if id, ok := node.(*ast.Ident); ok && p.info.Uses[id] != nil && s.isUnused(id) && s.needs(id, stack) {
			delete(s.unused, p.info.Uses[id].Pos())
		}
		return true
	})
	if len(s.unused) > 0 {
		p.rewrite(s.sweep)
	}
}

// declaration returns where the name that expr is has been declared, or NoPos if expr is no name.
func (s sweeper) declaration(expr ast.Expr) token.Pos {
	id, ok := ast.Unparen(expr).(*ast.Ident)
	if !ok || id.Name == "_" {
		return token.NoPos
	}
	obj := s.info.Uses[id]
	if obj == nil {
		return id.Pos()
	}
	if v, ok := obj.(*types.Var); ok && v.Kind() != types.LocalVar {
		return token.NoPos // a store into a closure's result counts
	}
	return obj.Pos()
}

func (s sweeper) isUnused(expr ast.Expr) bool { return s.unused[s.declaration(expr)] }

func isBlank(expr ast.Expr) bool {
	id, ok := ast.Unparen(expr).(*ast.Ident)
	return ok && id.Name == "_"
}

// needs reports whether the mention id, whose ancestors are stack, does more than store into its variable.
func (s sweeper) needs(id *ast.Ident, stack []ast.Node) bool {
	isID := func(expr ast.Expr) bool { return ast.Unparen(expr) == id }
	for _, node := range stack {
		switch node := node.(type) {
		case *ast.IncDecStmt:
			if isID(node.X) {
				return false
			}
		case *ast.RangeStmt:
			if isID(node.Key) || isID(node.Value) {
				return false
			}
		case *ast.AssignStmt:
			if slices.Contains([]token.Token{token.QUO_ASSIGN, token.REM_ASSIGN, token.SHL_ASSIGN, token.SHR_ASSIGN}, node.Tok) {
				continue // it may panic
			}
			// A recursive closure, or a counter, needs nothing by needing itself.
			feedsItself := len(node.Lhs) == 1 && s.declaration(node.Lhs[0]) == s.declaration(id) && s.idle(node.Rhs...)
			if feedsItself || slices.ContainsFunc(node.Lhs, isID) {
				return false
			}
		}
	}
	return true
}

func (s sweeper) sweep(stmt ast.Stmt) ast.Stmt {
	switch stmt := stmt.(type) {
	case *ast.LabeledStmt:
		if s.isUnused(stmt.Label) {
			s.cut(stmt.Pos(), stmt.Stmt.Pos(), stmt.Label)
			return stmt.Stmt
		}
	case *ast.IncDecStmt:
		if s.isUnused(stmt.X) {
			return nil
		}
	case *ast.AssignStmt:
		if slices.ContainsFunc(stmt.Lhs, s.isUnused) {
			return s.sweepAssignment(stmt)
		}
	case *ast.RangeStmt:
		s.sweepRange(stmt)
	case *ast.TypeSwitchStmt:
		if assign, ok := stmt.Assign.(*ast.AssignStmt); ok && s.isUnused(assign.Lhs[0]) {
			s.cut(assign.Pos(), assign.Rhs[0].Pos(), assign.Lhs[0])
			stmt.Assign = &ast.ExprStmt{X: assign.Rhs[0]}
			for _, clause := range stmt.Body.List {
				delete(s.info.Implicits, clause)
			}
		}
	case *ast.DeclStmt:
		if !s.sweepDeclaration(stmt.Decl.(*ast.GenDecl)) {
			return nil
		}
	}
	return stmt
}

func (s sweeper) isSpare(expr ast.Expr) bool { return isBlank(expr) || s.isUnused(expr) }

// sweepPairs drops the unused names of an assignment or a declaration with their values, or makes
// them blank where the value must still be computed. It changes nothing, and reports false, if nothing is left.
func sweepPairs[E ast.Expr](s sweeper, names *[]E, values *[]ast.Expr) bool {
	if !slices.ContainsFunc(*names, func(name E) bool { return !s.isSpare(name) }) && s.idle(*values...) {
		return false
	}
	for i := len(*names) - 1; i >= 0; i-- {
		switch {
		case !s.isUnused((*names)[i]):
		case len(*values) == 0:
			*names = cutElement(s.pruner, *names, i)
		case len(*values) == len(*names) && s.idle((*values)[i]):
			*names, *values = cutElement(s.pruner, *names, i), cutElement(s.pruner, *values, i)
		default:
			(*names)[i] = s.blank((*names)[i]).(E)
		}
	}
	return true
}

// blank overwrites a name with the blank identifier.
func (s sweeper) blank(name ast.Expr) ast.Expr {
	id := &ast.Ident{NamePos: name.Pos(), Name: "_"}
	s.info.Defs[id] = types.NewVar(id.Pos(), s.file.Pkg.Types, "_", s.info.TypeOf(name))
	s.cut(name.Pos(), name.End(), name)
	s.write(id.Pos(), "_")
	return id
}

func (s sweeper) sweepAssignment(stmt *ast.AssignStmt) ast.Stmt {
	if !sweepPairs(s, &stmt.Lhs, &stmt.Rhs) {
		return nil
	}
	if !slices.ContainsFunc(stmt.Lhs, func(name ast.Expr) bool { return !isBlank(name) }) && len(stmt.Rhs) == 1 && s.standsAlone(stmt.Rhs[0]) {
		s.cut(stmt.Pos(), stmt.Rhs[0].Pos(), &ast.CompositeLit{Elts: stmt.Lhs})
		return &ast.ExprStmt{X: stmt.Rhs[0]}
	}
	isNew := func(name ast.Expr) bool { return !isBlank(name) && s.info.Defs[name.(*ast.Ident)] != nil }
	if stmt.Tok == token.DEFINE && slices.ContainsFunc(stmt.Lhs, isNew) {
		return stmt
	}
	s.cut(stmt.TokPos, stmt.TokPos+token.Pos(len(stmt.Tok.String())))
	s.write(stmt.TokPos, "=")
	stmt.Tok = token.ASSIGN
	for _, name := range stmt.Lhs {
		if id, ok := name.(*ast.Ident); ok && isBlank(id) {
			s.info.Defs[id] = nil
		}
	}
	return stmt
}

// standsAlone reports whether expr may be a statement.
func (s sweeper) standsAlone(expr ast.Expr) bool {
	switch expr := ast.Unparen(expr).(type) {
	case *ast.UnaryExpr:
		return expr.Op == token.ARROW
	case *ast.CallExpr:
		fun := s.info.Types[expr.Fun]
		return !fun.IsType() && !fun.IsBuiltin() || program.Builtin(s.info, expr) == "copy"
	}
	return false
}

func (s sweeper) sweepRange(stmt *ast.RangeStmt) {
	if !s.isUnused(stmt.Key) && !s.isUnused(stmt.Value) {
		return
	}
	if s.isSpare(stmt.Value) {
		s.cut(stmt.Key.End(), stmt.Value.End(), stmt.Value)
		stmt.Value = nil
	}
	switch {
	case !s.isSpare(stmt.Key):
	case stmt.Value != nil:
		stmt.Key = s.blank(stmt.Key)
	default:
		s.cut(stmt.Key.Pos(), stmt.Range, stmt.Key)
		stmt.Key, stmt.Tok, stmt.TokPos = nil, token.ILLEGAL, token.NoPos
	}
}

// sweepDeclaration changes nothing, and reports false, if all of decl can go.
func (s sweeper) sweepDeclaration(decl *ast.GenDecl) bool {
	var gone []ast.Spec
	for _, spec := range decl.Specs {
		if !s.sweepSpec(spec, decl.Tok) {
			gone = append(gone, spec)
		}
	}
	if len(gone) > 0 && len(gone) == len(decl.Specs) {
		return false
	}
	if decl.Tok != token.CONST { // whose neighbours may count on them
		for _, spec := range gone {
			s.drop(spec)
		}
		decl.Specs = slices.DeleteFunc(decl.Specs, func(spec ast.Spec) bool { return slices.Contains(gone, spec) })
	}
	return true
}

func (s sweeper) sweepSpec(spec ast.Spec, kind token.Token) (stays bool) {
	values, ok := spec.(*ast.ValueSpec)
	if !ok {
		return !s.isUnused(spec.(*ast.TypeSpec).Name)
	}
	if kind == token.CONST {
		return slices.ContainsFunc(values.Names, func(name *ast.Ident) bool { return !s.isUnused(name) })
	}
	return !slices.ContainsFunc(values.Names, func(name *ast.Ident) bool { return s.isUnused(name) }) ||
		sweepPairs(s, &values.Names, &values.Values)
}
