package stdlib

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"os"
	"slices"
)

// fromSource type-checks the declarations of a package whose archive holds what this build of go/types
// cannot. The generic methods of Go 1.27 are such, and one of them would bar all of math/rand/v2.
func (im *Importer) fromSource(path string) (*types.Package, error) {
	delete(im.packages, path) // it is half read
	listed := im.linked[path]
	if listed == nil {
		return nil, fmt.Errorf("the source of %s was not listed", path)
	}
	var files []*ast.File
	for _, name := range listed.GoFiles {
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		// The parser reports newer syntax and goes on. What it loses, the type checker misses.
		file, _ := parser.ParseFile(im.fset, name, text, parser.SkipObjectResolution|parser.AllErrors)
		file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool { return IsGenericMethod(decl, file, text) })
		files = append(files, file)
	}
	config := types.Config{Importer: im, IgnoreFuncBodies: true, Sizes: types.SizesFor("gc", im.arch)}
	pkg, err := config.Check(path, im.fset, files, nil)
	if err == nil {
		im.packages[path] = pkg
	}
	return pkg, err
}

// IsGenericMethod goes by the text of the file, since a parser that is too old for type parameters
// there drops them. Such a method satisfies no interface, so only a call can miss it.
func IsGenericMethod(decl ast.Decl, file *ast.File, text []byte) bool {
	fn, ok := decl.(*ast.FuncDecl)
	return ok && fn.Recv != nil && text[fn.Name.End()-file.FileStart] == '['
}
