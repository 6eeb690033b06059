package codegen

import (
	"cmp"
	"go/token"
	"slices"
	"sort"

	"quench/internal/pack/program"
)

// An Output is Go source that remembers where it came from.
type Output struct {
	Source []byte
	Names  []Name // in order

	origins []origin
	from    *program.Program // whose positions those are
}

// A Name is the place in an output where a symbol is written.
type Name struct {
	Offset int
	Symbol *Symbol
}

// An origin says that the output from offset on comes from pos, byte by byte if it was copied.
type origin struct {
	offset int
	pos    token.Pos
	copied bool
}

// Origin returns the place in the user's source of an offset in the output, if it has one.
func (o *Output) Origin(offset int) token.Pos {
	i := sort.Search(len(o.origins), func(i int) bool { return o.origins[i].offset > offset }) - 1
	if i < 0 {
		return token.NoPos
	}
	pos := o.origins[i].pos
	if o.origins[i].copied {
		pos += token.Pos(offset - o.origins[i].offset)
	}
	return o.from.Original(pos)
}

// Prepend puts source before the output.
func (o *Output) Prepend(source []byte) {
	o.Source = slices.Concat(source, o.Source)
	for i := range o.Names {
		o.Names[i].Offset += len(source)
	}
	for i := range o.origins {
		o.origins[i].offset += len(source)
	}
}

// Render writes text out, with the edits made and the symbols named.
func (d *Draft) Render(text Text) *Output {
	r := renderer{d.Prog, sorted(d.edits), &Output{Names: make([]Name, 0, len(d.edits)), origins: make([]origin, 0, 2*len(d.edits)), from: d.Prog}}
	r.text(text, token.NoPos)
	return r.Output
}

// sorted puts edits, given in the order of their making, in the order of the source, outer ones first.
func sorted(edits []edit) []edit {
	slices.Reverse(edits) // so that within a layer, the later edit is the outer one
	slices.SortStableFunc(edits, compareEdits)
	return edits
}

func compareEdits(a, b edit) int {
	return cmp.Or(int(a.from-b.from), int(b.to-a.to), int(b.layer-a.layer))
}

type renderer struct {
	prog  *program.Program
	edits []edit
	*Output
}

// firstEdit returns the index of the first edit that starts at pos or later.
func (r renderer) firstEdit(pos token.Pos) int {
	return sort.Search(len(r.edits), func(i int) bool { return r.edits[i].from >= pos })
}

// forCopy returns a renderer that also makes a piece's own edits.
func (r renderer) forCopy(p piece) renderer {
	if p.edits != nil {
		r.edits = append(sorted(slices.Clone(p.edits)), r.edits[r.firstEdit(p.from):r.firstEdit(p.to)]...)
		slices.SortStableFunc(r.edits, compareEdits)
	}
	return r
}

// text writes text that stands for the source at pos.
func (r renderer) text(text Text, pos token.Pos) {
	for _, p := range text {
		if p.from.IsValid() {
			r.forCopy(p).source(p.from, p.to)
			continue
		}
		r.origins = append(r.origins, origin{offset: len(r.Source), pos: pos})
		if p.symbol != nil {
			r.Names = append(r.Names, Name{len(r.Source), p.symbol})
			r.Source = append(r.Source, p.symbol.Name...)
		} else {
			r.Source = append(r.Source, p.literal...)
		}
	}
}

func (r renderer) source(from, to token.Pos) {
	file := r.prog.FileAt(from)
	copyTo := func(end token.Pos) {
		r.origins = append(r.origins, origin{offset: len(r.Source), pos: from, copied: true})
		r.Source = append(r.Source, file.Text(from, end)...)
	}
	for i := r.firstEdit(from); i < len(r.edits) && r.edits[i].from < to; i++ {
		if e := &r.edits[i]; e.from >= from && e.to <= to && !e.active {
			copyTo(e.from)
			e.active = true
			r.text(e.text, e.from)
			e.active = false
			from = e.to
		}
	}
	copyTo(to)
}
