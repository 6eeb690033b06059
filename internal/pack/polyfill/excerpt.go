package polyfill

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"
)

// An excerpt is a file with only the units that are taken, each on the lines where it was, so that
// messages and traces point into the real file.
type excerpt struct {
	text  []byte
	units []*unit
	ends  []int // the offset at which each unit ends
}

// excerpt returns nil if no unit of f is taken. It leaves the documentation out, and with it each
// directive to the compiler, which mostly means something only within the standard library.
func (f *file) excerpt() *excerpt {
	e := new(excerpt)
	var imports []string
	for _, u := range f.units {
		if u.state == taken || u.state == bodiless {
			e.units, imports = append(e.units, u), append(imports, u.imports...)
		}
	}
	if e.units == nil {
		return nil
	}
	e.text = []byte("package " + f.syntax.Name.Name)
	slices.Sort(imports)
	for _, name := range slices.Compact(imports) {
		e.text = fmt.Appendf(e.text, "; import %s %q", name, f.imports[name])
	}
	done, behind := token.Pos(1), 0
	for _, u := range e.units {
		text := u.text()
		behind += bytes.Count(f.between(done, u.node.Pos()), newline)
		e.text = append(append(e.text, bytes.Repeat(newline, behind)...), text...)
		e.ends = append(e.ends, len(e.text))
		done, behind = u.node.Pos(), -strings.Count(text, "\n")
	}
	e.text = append(e.text, '\n')
	return e
}

var newline = []byte("\n")

func (f *file) between(from, to token.Pos) []byte { return f.text[from-1 : to-1] }

// unitAt returns the unit that an offset lies in or before.
func (e *excerpt) unitAt(offset int) *unit {
	i, _ := slices.BinarySearch(e.ends, offset)
	return e.units[min(i, len(e.units)-1)]
}

func (u *unit) text() string {
	source := func(node ast.Node) string { return string(u.file.between(node.Pos(), node.End())) }
	fn, _ := u.node.(*ast.FuncDecl)
	switch {
	case u.keyword.IsKeyword():
		return u.keyword.String() + " " + source(u.node)
	case u.state == bodiless:
		return string(u.file.between(fn.Pos(), fn.Type.End()))
	case u.function == "":
		return source(u.node)
	}
	receiver := "_ interface{}" // its type may be private
	if field := fn.Recv.List[0]; field.Names != nil {
		receiver = source(field)
	}
	return fmt.Sprintf("func %s(%s, %s", u.function, receiver, u.file.between(fn.Type.Params.Opening+1, fn.End()))
}
