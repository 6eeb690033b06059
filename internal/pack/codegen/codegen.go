// Package codegen holds the packed file while it is being made: the user's source, edits to it, and
// symbols that stand for names until those are chosen.
//
// Editing text rather than syntax trees keeps every comment where it was, and lets each byte of the
// result be traced to the user's source.
package codegen

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"quench/internal/pack/program"
)

// Text is a stretch of the packed file.
type Text []piece

// A piece is a symbol, or else the user's source from one position up to another, or else a literal.
type piece struct {
	symbol   *Symbol
	from, to token.Pos
	edits    []edit // of the source, beside the draft's, if this is a copy
	literal  string
}

// Literal returns s as it is.
func Literal(s string) Text { return Text{{literal: s}} }

// Source returns the user's source from one position up to another, with the edits that lie within.
func Source(from, to token.Pos) Text { return Text{{from: from, to: to}} }

// Of returns the source of a node, with the edits that lie within.
func Of(node ast.Node) Text { return Source(node.Pos(), node.End()) }

// Join returns the texts with a separator between them.
func Join(texts []Text, separator string) Text {
	var joined Text
	for i, text := range texts {
		if i > 0 {
			joined = append(joined, piece{literal: separator})
		}
		joined = append(joined, text...)
	}
	return joined
}

// Mentions reports whether the text has a symbol that is called name.
func (t Text) Mentions(name string) bool {
	return slices.ContainsFunc(t, func(p piece) bool { return p.symbol != nil && p.symbol.Name == name })
}

// A Draft is a program with edits.
type Draft struct {
	Prog      *program.Program
	Symbols   []*Symbol      // in the order of their first use
	Additions []Text         // declarations of the packer's own, for the end of the file
	Instances []TypeInstance // that this draft makes

	symbols map[symbolKey]*Symbol
	helpers map[string]*typeutil.Map // each helper's *Symbol, by its job and its type
	edits   []edit
	dropped map[*program.Decl]bool
}

// A TypeInstance is an instance of the generic type called Of.
type TypeInstance struct {
	Symbol *Symbol
	Of     string
}

// Follow tells a draft of the merged file which types are instances, given the draft that made the file.
// Only after tree shaking is it known which of their names the program may see.
func (d *Draft) Follow(maker *Draft) {
	scope := d.Prog.Main().Types.Scope()
	for _, c := range maker.Instances {
		if s := d.symbols[symbolKey{kind: Global, object: scope.Lookup(c.Symbol.Name)}]; s != nil {
			s.InstanceOf = c.Of
		}
	}
}

// An edit puts text in the place of some source. Edits may nest, but not overlap.
type edit struct {
	from, to token.Pos
	text     Text
	layer    layer
	active   bool // it is being rendered
}

// A layer orders the edits of one and the same stretch, from the inside out.
type layer int8

const (
	bound layer = iota
	replaced
	wrapped
)

// NewDraft returns a draft in which the names in decls are symbols, and the packages that qualified
// the program's own names are gone.
func NewDraft(prog *program.Program, decls []*program.Decl) *Draft {
	d := &Draft{Prog: prog, symbols: map[symbolKey]*Symbol{}, helpers: map[string]*typeutil.Map{}, dropped: map[*program.Decl]bool{}}
	const bytesPerName = 10 // about
	var size token.Pos
	for _, decl := range decls {
		size += decl.Node.End() - decl.Node.Pos()
	}
	d.edits = make([]edit, 0, size/bytesPerName)
	for _, decl := range decls {
		d.bind(decl)
	}
	return d
}

// Format returns format with $1 to $9 replaced by the arguments, and each #name by a symbol for that
// predeclared name.
func (d *Draft) Format(format string, args ...Text) Text {
	var text Text
	for {
		i := strings.IndexAny(format, "$#")
		if i < 0 {
			return append(text, piece{literal: format})
		}
		text = append(text, piece{literal: format[:i]})
		mark, rest := format[i], format[i+1:]
		if mark == '$' {
			text, format = append(text, args[rest[0]-'1']...), rest[1:]
		} else {
			format = strings.TrimLeft(rest, "abcdefghijklmnopqrstuvwxyz0123456789")
			text = append(text, d.Predeclared(rest[:len(rest)-len(format)])...)
		}
	}
}

// HelperFor returns the name of the declaration that does a job for type t. The first time, declare writes it.
func (d *Draft) HelperFor(job string, t types.Type, name string, declare func(name Text) Text) Text {
	if d.helpers[job] == nil {
		d.helpers[job] = new(typeutil.Map)
	}
	symbol, ok := d.helpers[job].At(t).(*Symbol)
	if !ok {
		symbol = d.Invent(name, nil)
		d.helpers[job].Set(t, symbol)
		text := declare(symbol.Text()) // which may add helpers itself
		d.Additions = append(d.Additions, text)
	}
	return symbol.Text()
}

// Helper is [Draft.HelperFor] for a declaration that serves all types.
func (d *Draft) Helper(name string, declare func(name Text) Text) Text {
	return d.HelperFor(name, types.Typ[types.Invalid], name, declare)
}

// Replace puts text in the place of a node.
func (d *Draft) Replace(node ast.Node, text Text) { d.ReplaceRange(node.Pos(), node.End(), text) }

// ReplaceRange puts text in the place of the source from one position up to another.
func (d *Draft) ReplaceRange(from, to token.Pos, text Text) {
	d.edit(from, to, text, replaced)
}

// Override puts text in the place of a node, whatever else replaces it.
func (d *Draft) Override(node ast.Node, text Text) { d.edit(node.Pos(), node.End(), text, wrapped) }

// Wrap puts text before and after a node, or whatever replaces it.
func (d *Draft) Wrap(node ast.Node, before, after Text) {
	d.edit(node.Pos(), node.End(), Join([]Text{before, Of(node), after}, ""), wrapped)
}

// Copy returns the source of a node with the draft's edits, and with those that change makes, which
// apply to this copy alone.
func (d *Draft) Copy(node ast.Node, change func()) Text {
	common := d.edits
	d.edits = nil
	change()
	own := d.edits
	d.edits = common
	return Text{{from: node.Pos(), to: node.End(), edits: own}}
}

// Drop leaves a live declaration out of a file that has been merged already.
func (d *Draft) Drop(decl *program.Decl) { d.dropped[decl] = true }

// Dropped reports whether Drop was called for decl.
func (d *Draft) Dropped(decl *program.Decl) bool { return d.dropped[decl] }

// edit notes both ends of the stretch as uses of the text's symbols, since the text may reach into a
// scope that opens within it.
func (d *Draft) edit(from, to token.Pos, text Text, layer layer) {
	d.edits = append(d.edits, edit{from: from, to: to, text: text, layer: layer})
	for _, p := range text {
		if p.symbol != nil {
			p.symbol.Sites = append(p.symbol.Sites, from, to-1)
		}
	}
}
