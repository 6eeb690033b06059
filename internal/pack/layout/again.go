package layout

import (
	"go/ast"
	"go/token"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// Again lays out a file that has been merged already. What is no longer live goes, and with it the
// heading of a package of which nothing is left.
func Again(draft *codegen.Draft, live *treeshake.Live) *File {
	pkg := draft.Prog.Main()
	file, decls := pkg.Files[0], pkg.Decls
	f := &File{Draft: draft, live: live, top: strings.TrimSpace(string(file.Text(file.Syntax.FileStart, file.Syntax.Package)))}
	stays := func(decl *program.Decl) bool { return live.Has(decl) && !draft.Dropped(decl) }

	var waiting *ast.Comment // a heading that waits for a declaration to stay
	var opening codegen.Text // that heading, and the package's doc
	from, comments := lineEnd(file, file.Syntax.Name.End()), file.Syntax.Comments
	for _, node := range file.Syntax.Decls {
		start := startOf(node)
		for ; len(comments) > 0 && comments[0].Pos() < start; comments = comments[1:] {
			if first := comments[0].List[0]; first.Pos() >= from && strings.HasPrefix(first.Text, headingMark) {
				f.notices.addWithin(file, from, first.Pos())
				waiting, opening, from = first, f.Format("\n\n$1", codegen.Source(first.Pos(), start)), start
			}
		}
		to, own := lineEnd(file, node.End()), 0
		for own < len(decls) && decls[own].Node.Pos() < node.End() {
			own++
		}
		if text := f.declaration(file, decls[:own], stays, from, to); text == nil {
			f.notices.addWithin(file, from, to)
		} else {
			f.hasAdditions = f.hasAdditions || waiting != nil && strings.HasPrefix(waiting.Text, headingMark+additions)
			f.body, opening = append(append(f.body, opening...), text...), nil
		}
		from, decls = to, decls[own:]
	}
	f.body = append(f.body, codegen.Source(from, file.Syntax.FileEnd)...)
	return f
}

// startOf returns where a declaration starts, with its doc.
func startOf(node ast.Decl) token.Pos {
	var doc *ast.CommentGroup
	switch node := node.(type) {
	case *ast.FuncDecl:
		doc = node.Doc
	case *ast.GenDecl:
		doc = node.Doc
	}
	if doc == nil {
		return node.Pos()
	}
	return doc.Pos()
}
