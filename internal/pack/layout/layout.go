// Package layout arranges the live declarations in one file, with their comments, under a heading
// for each package.
package layout

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"quench/internal/pack/codegen"
	"quench/internal/pack/dense"
	"quench/internal/pack/godebug"
	"quench/internal/pack/initorder"
	"quench/internal/pack/program"
	"quench/internal/pack/treeshake"
)

// A File is the packed file, before its names are settled.
type File struct {
	*codegen.Draft
	live    *treeshake.Live
	body    codegen.Text
	notices notices
	debug   []string // for //go:debug directives
	dense   map[*program.Decl]*dense.Data

	// Of a file that is laid out again:
	top          string // what stands above its package clause
	hasAdditions bool
}

// Arrange lays out the packages in the order of steps. The embedded files in encoded are decoded at start-up.
func Arrange(draft *codegen.Draft, live *treeshake.Live, steps []*initorder.Step, debug godebug.Settings, encoded map[*program.Decl]*dense.Data) *File {
	f := &File{Draft: draft, live: live, debug: debug.Directives, dense: encoded}
	f.setEnvironment(debug.Environment)
	for _, step := range steps {
		f.addPackage(step)
	}
	return f
}

// add appends paragraphs.
func (f *File) add(paragraphs ...codegen.Text) {
	for _, text := range paragraphs {
		f.body = append(append(f.body, codegen.Literal("\n\n")...), text...)
	}
}

const headingMark = "// ---- "

func heading(title string) codegen.Text {
	return codegen.Literal(headingMark + title + " " + strings.Repeat("-", max(4, 70-len(title))))
}

func (f *File) addPackage(step *initorder.Step) {
	pkg := step.Pkg
	byFile := map[*program.File][]*program.Decl{}
	used := false
	for _, decl := range pkg.Decls {
		byFile[decl.File] = append(byFile[decl.File], decl)
		used = used || f.live.Has(decl)
	}
	if !used {
		return
	}
	title := "package " + pkg.Path
	if pkg == f.Prog.Main() {
		title = "package main"
	}
	f.add(heading(title))
	f.notices.addLicence(pkg.Licence)
	for _, file := range pkg.Files {
		f.dropToolDirectives(file)
		if doc := file.Syntax.Doc; doc != nil && !IsNotice(doc) && !strings.HasPrefix(doc.Text(), "Code generated ") {
			f.add(codegen.Of(doc))
		}
	}
	for _, read := range step.Reads {
		format := "*&$1"
		if read.IsReceiver {
			format = "(*&$1)"
		}
		f.Replace(read, f.Format(format, codegen.Of(read))) // so it stays inside whatever lowering wraps around it
	}
	for _, file := range pkg.Files {
		f.addFile(file, byFile[file], step.Sorted != nil)
	}
	for _, init := range step.Sorted {
		f.add(f.initialiser(init))
	}
	if step.EarlyInit {
		f.callInits(pkg)
	}
}

// addFile adds the live ones of a file's declarations, but not those with initialisers if sorted is set.
func (f *File) addFile(file *program.File, decls []*program.Decl, sorted bool) {
	used := false
	for _, decl := range decls {
		if used = used || f.live.Has(decl); f.live.Has(decl) && decl.Embed != nil {
			f.embed(decl)
		}
	}
	if !used {
		return
	}
	stays := func(decl *program.Decl) bool { return f.live.Has(decl) && !(sorted && len(decl.Values()) > 0) }
	from := lineEnd(file, file.Syntax.Name.End())
	f.notices.addHeader(file, from)
	f.add(nil)
	kept := false
	for _, node := range file.Syntax.Decls {
		to := lineEnd(file, node.End())
		own := 0
		for own < len(decls) && decls[own].Node.Pos() < node.End() {
			own++
		}
		text := f.declaration(file, decls[:own], stays, from, to)
		if kept = text != nil; !kept {
			f.notices.addWithin(file, from, to)
		}
		f.body = append(f.body, text...)
		from, decls = to, decls[own:]
	}
	if end := file.Syntax.FileEnd; kept {
		f.body = append(f.body, stretch(file, from, end)...)
	} else {
		f.notices.addWithin(file, from, end)
	}
}

// declaration returns what stays of one top-level declaration, which lies between two positions
// together with its comments.
func (f *File) declaration(file *program.File, decls []*program.Decl, stays func(*program.Decl) bool, from, to token.Pos) codegen.Text {
	last, lastIota, all := -1, -1, true
	for i, decl := range decls {
		if !stays(decl) {
			all = false
			continue
		}
		if last = i; usesIota(decl) {
			lastIota = i
		}
		f.blankUnused(decl)
	}
	if last < 0 {
		return nil
	}
	if all {
		return stretch(file, from, to)
	}
	at := lineEnd(file, decls[0].Group.Lparen+1)
	text := stretch(file, from, at)
	for i, decl := range decls {
		end := lineEnd(file, decl.Node.End())
		if stays(decl) {
			text = append(text, stretch(file, at, end)...)
		} else if i < lastIota {
			text = append(text, placeholder(decl, stays)...)
		}
		at = end
	}
	return append(text, stretch(file, at, to)...)
}

func usesIota(decl *program.Decl) bool {
	if decl.Group == nil || decl.Group.Tok != token.CONST {
		return false
	}
	if decl.Repeats != nil {
		decl = decl.Repeats
	}
	for node := range ast.Preorder(decl.Node) {
		if id, ok := node.(*ast.Ident); ok && decl.Info().Uses[id] == types.Universe.Lookup("iota") {
			return true
		}
	}
	return false
}

// placeholder returns a line that takes a dropped constant's place, so that iota counts as it did.
func placeholder(decl *program.Decl, stays func(*program.Decl) bool) codegen.Text {
	if decl.Repeats != nil && stays(decl.Repeats) {
		return codegen.Literal("\n_" + strings.Repeat(", _", len(decl.Objects)-1))
	}
	return codegen.Literal("\n_ = 0")
}

// blankUnused takes the names off constants that stay only for the sake of their neighbours.
func (f *File) blankUnused(decl *program.Decl) {
	if decl.Group == nil || decl.Group.Tok != token.CONST {
		return
	}
	for i, name := range decl.Node.(*ast.ValueSpec).Names {
		if !f.live.Names(decl.Objects[i]) {
			f.Replace(name, codegen.Literal("_"))
		}
	}
}

// initialiser declares the variables of one initialiser, apart from their neighbours.
func (f *File) initialiser(init *types.Initializer) codegen.Text {
	decl := f.Prog.DeclOf(init.Lhs[0])
	spec := decl.Node.(*ast.ValueSpec)
	var text codegen.Text
	doc := spec.Doc
	if doc == nil && decl.Group.Specs[0] == spec {
		doc = decl.Group.Doc
	}
	if doc != nil && init.Lhs[0] == decl.Objects[0] {
		text = f.Format("$1\n", codegen.Of(doc))
	}
	if len(init.Lhs) == len(spec.Names) {
		return f.Format("$1var $2", text, codegen.Source(spec.Pos(), lineEnd(decl.File, spec.End())))
	}
	pos := init.Lhs[0].Pos()
	text = f.Format("$1var $2 ", text, codegen.Source(pos, pos+token.Pos(len(init.Lhs[0].Name()))))
	if spec.Type != nil {
		text = append(text, codegen.Of(spec.Type)...)
	}
	return f.Format("$1 = $2", text, codegen.Of(init.Rhs))
}

// callInits names a package's init functions, and has a variable's initialiser call them.
func (f *File) callInits(pkg *program.Package) {
	var calls codegen.Text
	for _, decl := range pkg.Decls {
		if decl.IsInit() && f.live.Has(decl) {
			name := f.Invent("init"+program.Title(pkg.Types.Name()), nil).Text()
			f.Replace(decl.Node.(*ast.FuncDecl).Name, name)
			calls = append(calls, f.Format("$1()\n", name)...)
		}
	}
	f.add(f.Format("// This package starts before the variables of the next are initialised.\n"+
		"var _ = func() #bool {\n$1return #true\n}()", calls))
}

// embed gives a go:embed variable its file.
func (f *File) embed(decl *program.Decl) {
	var value codegen.Text
	if data := f.dense[decl]; data == nil {
		value = codegen.Literal("(" + dense.Literal(decl.Embed.Data) + ")")
	} else {
		value = f.Format("($1)", data.Expr(f.Draft))
		if _, isSlice := decl.Objects[0].Type().Underlying().(*types.Slice); isSlice {
			// A conversion at run time may leave room to spare, and the compiler leaves none.
			value = append(value, codegen.Literal(fmt.Sprintf("[:%d:%[1]d]", len(decl.Embed.Data)))...)
		}
	}
	f.Wrap(decl.Node.(*ast.ValueSpec).Type, codegen.Literal("= "), value)
}
