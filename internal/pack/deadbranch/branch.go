package deadbranch

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/astutil"

	"quench/internal/pack/sideeffect"
)

func (p *pruner) is(expr ast.Expr, truth bool) bool { return is(p.value(p.decl, expr), truth) }

// idle reports whether nothing could tell if the expressions were not evaluated.
func (p *pruner) idle(exprs ...ast.Expr) bool {
	return sideeffect.OfExprs(p.prog, p.info, exprs...) < sideeffect.Acts
}

// shortenConditions drops the operands of && and || that are never evaluated, or make no difference.
func (p *pruner) shortenConditions() {
	astutil.Apply(p.body, nil, func(c *astutil.Cursor) bool {
		expr, ok := c.Node().(*ast.BinaryExpr)
		if !ok || !isLogical(expr) || p.info.Types[expr].Value != nil {
			return true
		}
		if _, plain := types.Unalias(p.info.TypeOf(expr)).(*types.Basic); !plain {
			return true // it may have its type from either operand
		}
		switch decisive := expr.Op == token.LOR; {
		case p.is(expr.X, decisive), p.is(expr.Y, !decisive) && p.idle(expr.Y):
			p.cut(expr.X.End(), expr.End(), expr.Y)
			c.Replace(expr.X)
		case (p.is(expr.X, !decisive) || p.is(expr.Y, decisive)) && p.idle(expr.X):
			p.cut(expr.Pos(), expr.Y.Pos(), expr.X)
			c.Replace(expr.Y)
		}
		return true
	})
}

// decide returns what is left of a statement whose condition may be known, or nil if nothing is.
func (p *pruner) decide(stmt ast.Stmt) ast.Stmt {
	switch stmt := stmt.(type) {
	case *ast.ExprStmt:
		if p.isEmptyCall(p.decl, stmt) {
			return nil
		}
	case *ast.IfStmt:
		return p.decideIf(stmt)
	case *ast.SwitchStmt:
		return p.decideSwitch(stmt)
	case *ast.ForStmt:
		if stmt.Cond == nil || !p.is(stmt.Cond, false) {
			break
		}
		if stmt.Init == nil && p.idle(stmt.Cond) {
			return nil
		}
		stmt.Body = p.emptyBlock(stmt.Body, false)
		if stmt.Post != nil {
			p.cut(stmt.Post.Pos(), stmt.Post.End(), stmt.Post)
			stmt.Post = nil
		}
	}
	return stmt
}

func (p *pruner) decideIf(stmt *ast.IfStmt) ast.Stmt {
	taken := p.is(stmt.Cond, true)
	if !taken && !p.is(stmt.Cond, false) {
		return stmt
	}
	if stmt.Init != nil || !p.idle(stmt.Cond) {
		switch ends := p.terminates(stmt); {
		case !taken:
			stmt.Body = p.emptyBlock(stmt.Body, ends)
		case ends:
			stmt.Else = p.emptyBlock(stmt.Else, ends)
		default:
			p.dropElse(stmt)
		}
		return stmt
	}
	left := stmt.Else
	if taken {
		p.dropElse(stmt)
		left = stmt.Body
		p.cut(stmt.Pos(), left.Pos(), stmt.Cond)
	} else if left != nil {
		p.cut(stmt.Pos(), left.Pos(), stmt.Cond, stmt.Body)
	}
	p.unfolded[left] = true
	return left
}

func (p *pruner) dropElse(stmt *ast.IfStmt) {
	if stmt.Else != nil {
		p.cut(stmt.Body.End(), stmt.End(), stmt.Else)
		stmt.Else = nil
	}
}

// A fate says what may happen to a clause of a switch.
type fate struct {
	tested bool // its expressions may be evaluated
	runs   bool
	sure   bool // it runs if it is tested
}

func (p *pruner) decideSwitch(stmt *ast.SwitchStmt) ast.Stmt {
	tag := constant.MakeBool(true)
	if stmt.Tag != nil {
		if tag = p.value(p.decl, stmt.Tag); tag == nil {
			return stmt
		}
	}
	fates := p.fates(stmt, tag)
	var staying []int
	for i, clause := range stmt.Body.List {
		if fates[i].runs || fates[i].tested && !p.idle(clause.(*ast.CaseClause).List...) {
			staying = append(staying, i)
		}
	}
	if stmt.Init == nil && (stmt.Tag == nil || p.idle(stmt.Tag)) {
		if len(staying) == 0 {
			return nil
		}
		clause := stmt.Body.List[staying[0]].(*ast.CaseClause)
		if len(staying) == 1 && fates[staying[0]].sure && p.idle(clause.List...) && !p.breaks(clause, stmt) {
			return p.unfold(stmt, clause)
		}
	}
	ends := p.terminates(stmt)
	var clauses []ast.Stmt
	for i, node := range stmt.Body.List {
		clause := node.(*ast.CaseClause)
		// Without a default, the compiler would miss a return after the switch.
		if !slices.Contains(staying, i) && !(ends && clause.List == nil) {
			p.drop(clause)
			continue
		}
		if !fates[i].runs {
			p.emptyClause(clause, ends)
		}
		clauses = append(clauses, clause)
	}
	stmt.Body.List = clauses
	return stmt
}

func (p *pruner) fates(stmt *ast.SwitchStmt, tag constant.Value) []fate {
	fates, settled := make([]fate, len(stmt.Body.List)), false
	for i, clause := range stmt.Body.List {
		for _, expr := range clause.(*ast.CaseClause).List {
			if !settled {
				value := p.value(p.decl, expr)
				settled = value != nil && constant.Compare(tag, token.EQL, value)
				fates[i] = fate{tested: true, runs: fates[i].runs || settled || value == nil, sure: settled}
			}
		}
	}
	fallsIn := false
	for i, node := range stmt.Body.List {
		clause := node.(*ast.CaseClause)
		if clause.List == nil {
			fates[i] = fate{runs: !settled, sure: !settled}
		}
		fates[i].runs = fates[i].runs || fallsIn
		fallsIn = fates[i].runs && fallsThrough(last(clause.Body))
	}
	return fates
}

// unfold turns a switch into the block of one of its clauses.
func (p *pruner) unfold(stmt *ast.SwitchStmt, chosen *ast.CaseClause) ast.Stmt {
	block := stmt.Body
	for _, clause := range block.List {
		if clause != chosen {
			p.drop(clause)
		}
	}
	for _, expr := range chosen.List {
		p.forget(expr)
	}
	p.cutLine(chosen.Pos(), chosen.Colon+1)
	p.cut(stmt.Pos(), block.Pos(), stmt.Tag)
	block.List, p.unfolded[block] = chosen.Body, true
	return block
}

// emptyBlock returns an empty block to replace a dead branch. If it must end its function, it loops.
func (p *pruner) emptyBlock(branch ast.Stmt, ends bool) *ast.BlockStmt {
	if p.emptied[branch] {
		return branch.(*ast.BlockStmt)
	}
	block := &ast.BlockStmt{Lbrace: branch.Pos(), Rbrace: branch.Pos() + 1}
	p.cut(branch.Pos(), branch.End(), branch)
	if ends {
		block.List = p.writeLoop(block.Lbrace + 1)
		block.Rbrace = block.List[0].End()
	}
	p.write(block.Lbrace, "{")
	p.write(block.Rbrace, "}")
	p.emptied[block] = true
	return block
}

// emptyClause is emptyBlock for a clause.
func (p *pruner) emptyClause(clause *ast.CaseClause, ends bool) {
	if p.emptied[clause] {
		return
	}
	p.cut(clause.Colon+1, clause.End(), &ast.BlockStmt{List: clause.Body})
	if clause.Body, p.emptied[clause] = nil, true; ends {
		clause.Body = p.writeLoop(clause.Colon + 1)
	}
}

// writeLoop writes the shortest statement that ends a function, and so fits in the place of any other.
func (p *pruner) writeLoop(pos token.Pos) []ast.Stmt {
	p.write(pos, "for{}")
	return []ast.Stmt{&ast.ForStmt{For: pos, Body: &ast.BlockStmt{Lbrace: pos + 3, Rbrace: pos + 4}}}
}
