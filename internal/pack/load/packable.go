package load

import (
	"bytes"
	"go/ast"
	"go/types"
	"unicode"
	"unicode/utf8"

	"quench/internal/pack/program"
)

// Packable refuses those of decls that need more than Go source. Such a declaration is no obstacle
// while the program does not use it.
func Packable(prog *program.Program, decls []*program.Decl) error {
	var errs []error
	for _, decl := range decls {
		if fn, ok := decl.Node.(*ast.FuncDecl); ok && fn.Body == nil {
			errs = append(errs, prog.Errorf(fn.Pos(), "%s has no body in Go, and assembly cannot be packed; write it in Go, or pick a Go version of it with --tags", decl.Name()))
		}
		if decl.Embed != nil && isFS(decl.Objects[0].Type()) {
			errs = append(errs, prog.Errorf(decl.Node.Pos(), "embed.FS cannot be packed, as only the compiler can fill one; embed each file in a string or a []byte"))
		}
		for _, obj := range decl.Objects {
			for _, asm := range decl.File.Pkg.Assembly {
				if _, isVar := obj.(*types.Var); isVar && definesData(asm.Data, obj.Name()) {
					errs = append(errs, prog.Errorf(obj.Pos(), "%s gets its value from %s, and assembly cannot be packed; give it one in Go", program.Name(obj), asm.Name))
				}
			}
		}
	}
	return program.Join(errs)
}

// isFS tells embed.FS from the other types that go:embed allows.
func isFS(t types.Type) bool {
	_, ok := t.Underlying().(*types.Struct)
	return ok
}

// definesData reports whether assembly has a DATA line for the Go variable name.
func definesData(asm []byte, name string) bool {
	for line := range bytes.Lines(asm) {
		head, rest, ok := bytes.Cut(line, []byte("·"+name))
		next, _ := utf8.DecodeRune(rest)
		if ok && bytes.Contains(head, []byte("DATA")) && next != '_' && !unicode.IsLetter(next) && !unicode.IsDigit(next) {
			return true
		}
	}
	return false
}
