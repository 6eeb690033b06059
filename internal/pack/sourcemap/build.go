package sourcemap

import (
	"bytes"
	"cmp"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"sort"
	"strings"

	"quench/internal/pack/program"
)

// A Packing is a program before and after it became one file.
type Packing struct {
	Original *program.Program
	Readable *program.Program          // the one file, before it was formatted or shrunk
	Origin   func(token.Pos) token.Pos // from a position in Readable to one in Original, if it has one
}

type builder struct {
	Packing
	*Map
	files map[*token.File]int32
	words map[Word]int32
}

// Map returns the map of source, which is the readable file formatted or shrunk.
//
// Neither changes the order of the tokens, or any but imports and punctuation. So the two files'
// tokens pair up, counting from the end.
func (p Packing) Map(source []byte) *Map {
	b := builder{p, &Map{
		Digest:  DigestOf(source),
		Main:    filepath.Dir(p.Original.Fset.File(p.Original.Main().Files[0].Syntax.Package).Name()),
		Lines:   bytes.Count(source, []byte("\n")) + 1,
		Globals: map[string]string{},
		Methods: map[string]string{},
	}, map[*token.File]int32{}, map[Word]int32{}}

	pkg := p.Readable.Main()
	file := pkg.Files[0]
	before, _ := scan(file.Source, file.Syntax.FileStart)
	after, lines := scan(source, 1)
	before = before[search(before, bodyStart(file.Syntax)):]
	after = after[len(after)-len(before):]
	packedName := func(obj types.Object) string { return after[search(before, obj.Pos())].text }

	own := map[types.Object]string{}
	for _, decl := range pkg.Decls {
		b.addDecl(decl, packedName, own)
	}
	known := map[token.Pos]string{}
	for id, obj := range pkg.Info.Uses {
		if name, ok := own[obj]; ok {
			known[id.Pos()] = name
		}
	}
	for _, obj := range pkg.Info.Defs {
		if name, ok := own[obj]; ok {
			known[obj.Pos()] = name
		} else if obj != nil && program.IsAbstract(obj) {
			b.Methods[packedName(obj)] = obj.Name()
		}
	}

	b.Tokens = make([]Token, len(before))
	decl := 0
	for i, old := range before {
		for decl+1 < len(pkg.Decls) && old.pos >= pkg.Decls[decl].Node.End() {
			decl++
		}
		at := lines.PositionFor(after[i].pos, false)
		t := Token{Line: int32(at.Line), Column: int32(at.Column), Decl: int32(decl)}
		if old.text != "" {
			t.Word = b.word(Word{after[i].text, cmp.Or(known[old.pos], old.text)})
		}
		b.locate(&t, p.Origin(old.pos))
		b.Tokens[i] = t
	}
	return b.Map
}

// A lexeme is a token's position, and its text if it is a name.
type lexeme struct {
	pos  token.Pos
	text string
}

func scan(source []byte, start token.Pos) ([]lexeme, *token.File) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", int(start), len(source))
	s.Init(file, source, nil, 0)
	lexemes := make([]lexeme, 0, len(source)/4)
	for {
		switch pos, tok, text := s.Scan(); tok {
		case token.EOF:
			return lexemes, file
		case token.COMMA, token.SEMICOLON, token.LPAREN, token.RPAREN:
		case token.IDENT:
			lexemes = append(lexemes, lexeme{pos, text})
		default:
			lexemes = append(lexemes, lexeme{pos: pos})
		}
	}
}

func search(lexemes []lexeme, pos token.Pos) int {
	return sort.Search(len(lexemes), func(i int) bool { return lexemes[i].pos >= pos })
}

// bodyStart returns where the declarations after the imports start. There is main at least.
func bodyStart(file *ast.File) token.Pos {
	for _, decl := range file.Decls {
		if group, ok := decl.(*ast.GenDecl); !ok || group.Tok != token.IMPORT {
			return decl.Pos()
		}
	}
	return file.FileEnd
}

// addDecl names a declaration, and notes in own how the user's code refers to what it declares.
func (b builder) addDecl(decl *program.Decl, packedName func(types.Object) string, own map[types.Object]string) {
	var entry Decl
	for _, obj := range decl.Objects {
		entry = Decl{Packed: packedName(obj)}
		if recv := program.Receiver(obj); recv != nil {
			entry.Packed = packedName(recv) + "." + entry.Packed
		}
		if original := b.original(obj); original != nil {
			entry.Own = runtimeName(original)
			b.Globals[entry.Packed] = entry.Own
			if !program.IsMethod(original) {
				own[obj] = strings.TrimPrefix(program.Name(original), "main.")
			}
		}
	}
	if _, isVar := decl.Objects[0].(*types.Var); isVar {
		entry.Packed = "init"
	}
	b.Decls = append(b.Decls, entry)
}

// original returns the user's object that obj was made from, or nil.
func (b builder) original(obj types.Object) types.Object {
	pos := b.Origin(obj.Pos())
	file := b.Original.FileAt(pos)
	if file == nil {
		return nil
	}
	decls := file.Pkg.Decls
	i := sort.Search(len(decls), func(i int) bool { return decls[i].Node.End() > pos })
	if i == len(decls) || decls[i].Node.Pos() > pos {
		return nil
	}
	_, isFunc := decls[i].Node.(*ast.FuncDecl)
	if _, wasFunc := obj.(*types.Func); isFunc && wasFunc {
		return decls[i].Objects[0]
	}
	for _, original := range decls[i].Objects {
		if original.Pos() == pos {
			return original
		}
	}
	return nil
}

// runtimeName returns the name that a trace of the unpacked program would have for obj.
func runtimeName(obj types.Object) string {
	path, name := obj.Pkg().Path(), obj.Name()
	if obj.Pkg().Name() == "main" {
		path = "main"
	}
	if fn, ok := obj.(*types.Func); ok {
		sig := fn.Signature()
		if sig.TypeParams().Len() > 0 {
			name += "[...]"
		}
		if recv := program.Receiver(fn); recv != nil {
			prefix := recv.Name()
			if sig.RecvTypeParams().Len() > 0 {
				prefix += "[...]"
			}
			if _, byPointer := types.Unalias(sig.Recv().Type()).(*types.Pointer); byPointer {
				prefix = "(*" + prefix + ")"
			}
			name = prefix + "." + name
		}
	}
	return path + "." + name
}

func (b builder) word(w Word) int32 {
	if w.Packed != w.Own && b.words[w] == 0 {
		b.Words = append(b.Words, w)
		b.words[w] = int32(len(b.Words))
	}
	return b.words[w]
}

// locate gives a token its place in the source.
func (b builder) locate(t *Token, pos token.Pos) {
	file := b.Original.Fset.File(pos)
	if file == nil {
		return
	}
	if b.files[file] == 0 {
		entry := File{Path: file.Name()}
		if source := b.Original.FileAt(pos); source != nil && !source.Pkg.Published {
			if text, err := os.ReadFile(entry.Path); err == nil { // the program's own copy has been pruned
				entry.Digest = DigestOf(text)
			}
		}
		b.Files = append(b.Files, entry)
		b.files[file] = int32(len(b.Files))
	}
	at := file.PositionFor(pos, false)
	t.File, t.FromLine, t.FromColumn = b.files[file], int32(at.Line), int32(at.Column)
}
