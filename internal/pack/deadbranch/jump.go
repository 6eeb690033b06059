package deadbranch

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"quench/internal/pack/program"
)

func (p *pruner) findLabels() {
	p.labels, p.jumpedTo = map[types.Object]ast.Stmt{}, map[types.Object]bool{}
	for node := range ast.Preorder(p.body) {
		switch node := node.(type) {
		case *ast.LabeledStmt:
			p.labels[p.info.Defs[node.Label]] = node.Stmt
		case *ast.BranchStmt:
			if node.Tok == token.GOTO {
				p.jumpedTo[p.info.Uses[node.Label]] = true
			}
		}
	}
}

// dropUnreachable drops the statements of a list that follow a jump.
func (p *pruner) dropUnreachable(list []ast.Stmt) []ast.Stmt {
	jump := slices.IndexFunc(list, p.leaves)
	if jump < 0 {
		return list
	}
	kept, rest := list[:jump+1:jump+1], list[jump+1:]
	entry := slices.IndexFunc(rest, p.isJumpedTo)
	for i, stmt := range rest {
		switch {
		case i == entry:
			return append(kept, p.dropUnreachable(rest[i:])...)
		case entry >= 0 && declares(stmt):
			kept = append(kept, stmt)
		default:
			p.drop(stmt)
		}
	}
	return kept
}

func (p *pruner) isJumpedTo(stmt ast.Stmt) bool {
	labelled, ok := stmt.(*ast.LabeledStmt)
	return ok && (p.jumpedTo[p.info.Defs[labelled.Label]] || p.isJumpedTo(labelled.Stmt))
}

// declares reports whether stmt may add a name to its block, or has a label.
func declares(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.DeclStmt, *ast.LabeledStmt:
		return true
	case *ast.AssignStmt:
		return stmt.Tok == token.DEFINE
	}
	return false
}

// last returns the last statement that is not empty, or nil.
func last(list []ast.Stmt) ast.Stmt {
	for _, stmt := range slices.Backward(list) {
		if _, empty := stmt.(*ast.EmptyStmt); !empty {
			return stmt
		}
	}
	return nil
}

// fallsThrough reports whether stmt, which is the last of a clause, is a fallthrough.
func fallsThrough(stmt ast.Stmt) bool {
	if labelled, ok := stmt.(*ast.LabeledStmt); ok {
		return fallsThrough(labelled.Stmt)
	}
	jump, ok := stmt.(*ast.BranchStmt)
	return ok && jump.Tok == token.FALLTHROUGH
}

// leaves reports whether the statement after stmt is never reached from it.
func (p *pruner) leaves(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.BranchStmt:
		return true
	case *ast.BlockStmt:
		return p.leaves(last(stmt.List))
	case *ast.IfStmt:
		return p.leaves(stmt.Body) && p.leaves(stmt.Else)
	}
	return p.terminates(stmt)
}

// terminates reports whether the language lets stmt end a function that has results.
func (p *pruner) terminates(stmt ast.Stmt) bool {
	switch stmt := stmt.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		return stmt.Tok == token.GOTO
	case *ast.ExprStmt:
		call, ok := ast.Unparen(stmt.X).(*ast.CallExpr)
		return ok && program.Builtin(p.info, call) == "panic"
	case *ast.LabeledStmt:
		return p.terminates(stmt.Stmt)
	case *ast.BlockStmt:
		return p.terminates(last(stmt.List))
	case *ast.IfStmt:
		return p.terminates(stmt.Body) && p.terminates(stmt.Else)
	case *ast.ForStmt:
		return stmt.Cond == nil && !p.breaks(stmt.Body, stmt)
	case *ast.SwitchStmt:
		return p.casesTerminate(stmt.Body) && !p.breaks(stmt.Body, stmt)
	case *ast.TypeSwitchStmt:
		return p.casesTerminate(stmt.Body) && !p.breaks(stmt.Body, stmt)
	case *ast.SelectStmt:
		return !p.breaks(stmt.Body, stmt) && !slices.ContainsFunc(stmt.Body.List, func(clause ast.Stmt) bool {
			return !p.terminates(last(clause.(*ast.CommClause).Body))
		})
	}
	return false
}

func (p *pruner) casesTerminate(body *ast.BlockStmt) bool {
	hasDefault := false
	for _, node := range body.List {
		clause := node.(*ast.CaseClause)
		if !p.terminates(last(clause.Body)) && !fallsThrough(last(clause.Body)) {
			return false
		}
		hasDefault = hasDefault || clause.List == nil
	}
	return hasDefault
}

// breaks reports whether part, which is the body of stmt or one of its clauses, breaks out of stmt.
func (p *pruner) breaks(part ast.Node, stmt ast.Stmt) bool {
	found := false
	ast.PreorderStack(part, nil, func(node ast.Node, stack []ast.Node) bool {
		if jump, ok := node.(*ast.BranchStmt); ok && jump.Tok == token.BREAK {
			if jump.Label != nil {
				found = found || p.labels[p.info.Uses[jump.Label]] == stmt
			} else {
				found = found || !slices.ContainsFunc(stack, takesBreak)
			}
		}
		return !found
	})
	return found
}

func takesBreak(node ast.Node) bool {
	switch node.(type) {
	case *ast.ForStmt, *ast.RangeStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		return true
	}
	return false
}
