package deadbranch

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"sort"

	"quench/internal/pack/program"
)

// rewrite puts what edit returns in the place of each statement. For nil, it cuts the statement out.
func (p *pruner) rewrite(edit func(ast.Stmt) ast.Stmt) {
	// slot edits a statement outside a list, and cuts what only goes with it: from and to may reach further.
	slot := func(stmt *ast.Stmt, from, to ast.Node) {
		old := *stmt
		if old == nil {
			return
		}
		if *stmt = edit(old); *stmt != nil {
			return
		}
		start, end := old.Pos(), old.End()
		if from != nil {
			start = from.End()
		}
		if to != nil {
			end = to.Pos()
		}
		p.cut(start, end, old)
	}
	ast.Inspect(p.body, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.BlockStmt:
			node.List = p.rewriteList(node.List, edit)
		case *ast.CaseClause:
			node.Body = p.rewriteList(node.Body, edit)
		case *ast.CommClause:
			slot(&node.Comm, nil, nil)
			node.Body = p.rewriteList(node.Body, edit)
		case *ast.IfStmt:
			slot(&node.Init, nil, node.Cond)
			slot(&node.Else, node.Body, nil)
		case *ast.ForStmt:
			slot(&node.Init, nil, nil)
			slot(&node.Post, nil, nil)
		case *ast.SwitchStmt:
			if node.Tag != nil {
				slot(&node.Init, nil, node.Tag)
			} else {
				slot(&node.Init, nil, node.Body)
			}
		case *ast.TypeSwitchStmt:
			slot(&node.Init, nil, node.Assign)
		case *ast.LabeledStmt:
			pos := node.Stmt.Pos()
			if slot(&node.Stmt, nil, nil); node.Stmt == nil {
				node.Stmt = &ast.EmptyStmt{Semicolon: pos}
				p.write(pos, ";")
			}
		}
		return true
	})
}

func (p *pruner) rewriteList(list []ast.Stmt, edit func(ast.Stmt) ast.Stmt) []ast.Stmt {
	var kept []ast.Stmt
	for _, old := range list {
		stmt := edit(old)
		switch block, isBlock := stmt.(*ast.BlockStmt); {
		case stmt == nil:
			p.drop(old)
		case isBlock && p.unfolded[block] && !slices.ContainsFunc(block.List, declares):
			p.cutLine(block.Lbrace, block.Lbrace+1)
			if p.startsLine(block.Rbrace) {
				p.cutLine(block.Rbrace, block.End())
			} else {
				p.cut(block.Rbrace, block.End()) // the last statement needs the semicolon after it
			}
			kept = append(kept, block.List...)
		default:
			kept = append(kept, stmt)
		}
	}
	if p.cuts == 0 {
		return kept // as the user wrote it
	}
	return p.dropUnreachable(kept)
}

func (p *pruner) write(pos token.Pos, text string) {
	copy(p.file.Text(pos, pos+token.Pos(len(text))), text)
}

// cut overwrites some source with spaces, and forgets the nodes that stood there.
func (p *pruner) cut(from, to token.Pos, nodes ...ast.Node) {
	text := p.file.Text(from, to)
	for i := range text {
		text[i] = ' '
	}
	for _, node := range nodes {
		if node != nil {
			p.forget(node)
		}
	}
	p.cuts++
}

// forget takes dead code out of the type information, and notes the names that it used.
func (p *pruner) forget(dead ast.Node) {
	for node := range ast.Preorder(dead) {
		switch node := node.(type) {
		case *ast.Ident:
			if obj := p.info.Uses[node]; obj != nil && p.body.Pos() < obj.Pos() && obj.Pos() < p.body.End() {
				p.orphans[obj.Pos()] = true
			}
			delete(p.info.Uses, node)
			delete(p.info.Defs, node)
			delete(p.info.Instances, node)
		case *ast.SelectorExpr:
			delete(p.info.Selections, node)
		}
		if expr, ok := node.(ast.Expr); ok {
			delete(p.info.Types, expr)
		}
		delete(p.info.Implicits, node)
	}
}

// drop cuts an entry out of a list, with the comment above it.
func (p *pruner) drop(node ast.Node) {
	from, groups := node.Pos(), p.file.Syntax.Comments
	if i := sort.Search(len(groups), func(i int) bool { return groups[i].Pos() >= from }) - 1; i >= 0 {
		above := groups[i]
		if string(bytes.Trim(p.file.Text(above.End(), from), " \t")) == "\n" && p.startsLine(above.Pos()) {
			from = above.Pos()
		}
	}
	p.cutLine(from, node.End())
	p.forget(node)
}

// cutLine is cut with the semicolons and the comment that follow. It leaves no empty line behind.
func (p *pruner) cutLine(from, to token.Pos) {
	end := p.file.Syntax.FileEnd
	rest := bytes.TrimLeft(p.file.Text(to, end), " \t;")
	if p.startsLine(from) && (bytes.HasPrefix(rest, []byte("//")) || bytes.HasPrefix(rest, []byte("\n"))) {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	p.cut(from, end-token.Pos(len(rest)))
}

func (p *pruner) startsLine(pos token.Pos) bool {
	return bytes.HasSuffix(bytes.TrimRight(p.file.Text(p.file.Syntax.FileStart, pos), " \t"), []byte("\n"))
}

// cutElement takes one element out of a list of several, with its comma.
func cutElement[E ast.Node](p *pruner, list []E, i int) []E {
	if i+1 < len(list) {
		p.cut(list[i].Pos(), list[i+1].Pos(), list[i])
	} else {
		p.cut(list[i-1].End(), list[i].End(), list[i])
	}
	return slices.Delete(list, i, i+1)
}

func forgetCutComments(file *program.File) {
	file.Syntax.Comments = slices.DeleteFunc(file.Syntax.Comments, func(group *ast.CommentGroup) bool {
		group.List = slices.DeleteFunc(group.List, func(c *ast.Comment) bool { return file.Text(c.Pos(), c.Pos()+1)[0] != '/' })
		return len(group.List) == 0
	})
}
