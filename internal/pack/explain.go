package pack

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"

	"quench/internal/pack/program"
)

// A Size is what one declaration takes of the packed file, with its comments.
type Size struct {
	Package string // its import path; empty for what the packer adds
	Name    string
	Place   string // in the user's source; empty for what the packer adds
	Bytes   int
}

// Sizes says where the file's bytes go, largest first. The sizes add up to the whole.
func (r *Result) Sizes() []Size {
	originals := map[token.Pos]*program.Decl{}
	for _, decl := range r.live.Decls {
		for _, obj := range decl.Objects {
			originals[obj.Pos()] = decl
		}
	}
	// Shrinking keeps the declarations and their order, so those of the readable file name them.
	head, ends := declarationEnds(r.Source)
	sizes := []Size{{Name: "(notices and imports)", Bytes: head}}
	for i, packed := range r.packed.Main().Decls {
		size := Size{Name: strings.TrimPrefix(packed.Name(), "main."), Bytes: ends[i] - head}
		if decl := originals[r.packed.Origin(packed.Objects[0].Pos())]; decl != nil {
			size.Package, size.Name, size.Place = decl.File.Pkg.Path, decl.Name(), r.prog.Place(decl.Objects[0].Pos())
		} else if size.Name == "_" {
			size.Name = "(start-up code)"
		}
		sizes, head = append(sizes, size), ends[i]
	}
	slices.SortStableFunc(sizes, func(a, b Size) int { return cmp.Compare(b.Bytes, a.Bytes) })
	return sizes
}

// declarationEnds returns the offsets at which a verified file's imports and each of its declarations end.
func declarationEnds(source []byte) (head int, ends []int) {
	file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	offset := func(node ast.Node) int { return int(node.End() - file.FileStart) }
	head = offset(file.Name)
	for _, decl := range file.Decls {
		if group, ok := decl.(*ast.GenDecl); ok && group.Tok == token.IMPORT {
			head = offset(decl)
			continue
		} else if ok {
			for _, spec := range group.Specs[:len(group.Specs)-1] {
				ends = append(ends, offset(spec))
			}
		}
		ends = append(ends, offset(decl))
	}
	ends[len(ends)-1] = len(source)
	return head, ends
}

// Why says what keeps each declaration called name in the file, as a chain that ends where the program
// starts, or that it was dropped. The name may be qualified: "Push", "Heap.Push", "ds.Heap.Push" or
// "example.com/m/ds.Heap.Push".
func (r *Result) Why(name string) (string, error) {
	name = strings.NewReplacer("(", "", ")", "", "*", "").Replace(name)
	var answers []string
	for _, pkg := range r.prog.Packages {
		for _, decl := range pkg.Decls {
			for _, obj := range decl.Objects {
				short := program.Name(obj)
				long := pkg.Path + strings.TrimPrefix(short, pkg.Types.Name())
				if strings.HasSuffix("."+short, "."+name) || strings.HasSuffix("/"+long, "/"+name) {
					answers = append(answers, r.chain(decl, short+" ("+r.prog.Place(obj.Pos())+")"))
				}
			}
		}
	}
	if len(answers) == 0 {
		return "", fmt.Errorf("the program declares nothing called %s; name a function, method, type, constant or variable outside functions", name)
	}
	return strings.Join(answers, "\n"), nil
}

func (r *Result) chain(decl *program.Decl, title string) string {
	if !r.live.Has(decl) {
		return title + " is dropped: nothing reaches it\n"
	}
	var text strings.Builder
	text.WriteString(title + " is kept:\n")
	for ; decl != nil; decl = r.live.Why(decl).By {
		reason := r.live.Why(decl)
		fmt.Fprintf(&text, "  %s %s", decl.Name(), reason.How)
		if reason.By != nil {
			fmt.Fprintf(&text, " %s at %s", reason.By.Name(), r.prog.Place(reason.Pos))
		}
		text.WriteByte('\n')
	}
	return text.String()
}
