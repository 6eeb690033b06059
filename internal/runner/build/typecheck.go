package build

import (
	"bytes"
	"context"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// A TypeChecker tries a program with other versions of one of its files, in a small fraction of the compiler's time.
// It checks only the packages that depend on the file, and reads the rest from the compiler's export data.
// It is a filter, and the compiler has the last word: the user's Go may be newer than its own.
type TypeChecker struct {
	positions *token.FileSet
	packages  []listedPackage // the file's own, without the file, and then its dependents, each after those that it imports
	compiled  types.Importer
	known     int // errors in the program as it is, which compiles
}

// A listedPackage is what "go list" says of a package.
type listedPackage struct {
	ImportPath, Dir, Export string
	GoFiles, Imports        []string
	files                   []*ast.File
}

// TypeChecker returns one for a file of the overlay, or nil if the program does not import that file's package. It works in dir.
func (g Go) TypeChecker(ctx context.Context, dir, file string) (*TypeChecker, error) {
	out, err := g.goCommand(ctx, Host(), dir, "list", "-deps", "-export", "-json=ImportPath,Dir,Export,GoFiles,Imports")
	if err != nil {
		return nil, err
	}
	folder, err := os.Stat(filepath.Join(g.Dir, path.Dir(file)))
	if err != nil {
		return nil, err
	}
	c := &TypeChecker{positions: token.NewFileSet()}
	exports, depends := make(map[string]string), make(map[string]bool)
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var pkg listedPackage
		if err := list.Decode(&pkg); err != nil {
			return nil, err
		}
		info, _ := os.Stat(pkg.Dir)
		own := os.SameFile(info, folder)
		if !own && !slices.ContainsFunc(pkg.Imports, func(path string) bool { return depends[path] }) {
			exports[pkg.ImportPath] = pkg.Export
			continue
		}
		for _, name := range pkg.GoFiles {
			source, overlaid := g.Overlay[path.Join(path.Dir(file), name)]
			if !own || !overlaid {
				source, _ = os.ReadFile(filepath.Join(pkg.Dir, name)) // what is missing becomes a known error
			}
			if !own || name != path.Base(file) {
				pkg.files = append(pkg.files, c.parse(source))
			}
		}
		c.packages, depends[pkg.ImportPath] = append(c.packages, pkg), true
	}
	if c.packages == nil {
		return nil, nil
	}
	c.compiled = importer.ForCompiler(c.positions, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	c.known = c.countErrors(g.Overlay[file])
	return c, nil
}

// Accepts reports whether this version of the file brings no new type errors.
func (c *TypeChecker) Accepts(source []byte) bool {
	return c.countErrors(source) <= c.known
}

func (c *TypeChecker) countErrors(source []byte) (count int) {
	imports := checkedFirst{make(map[string]*types.Package), c.compiled}
	config := types.Config{Importer: imports, Error: func(error) { count++ }}
	for i, pkg := range c.packages {
		if i == 0 {
			pkg.files = append(slices.Clip(pkg.files), c.parse(source))
		}
		imports.checked[pkg.ImportPath], _ = config.Check(pkg.ImportPath, c.positions, pkg.files, nil)
	}
	return count
}

func (c *TypeChecker) parse(source []byte) *ast.File {
	file, _ := parser.ParseFile(c.positions, "", source, parser.SkipObjectResolution) // it returns as much as it could read
	return file
}

// checkedFirst imports the packages that were just checked, and the others as they were compiled.
type checkedFirst struct {
	checked  map[string]*types.Package
	compiled types.Importer
}

func (i checkedFirst) Import(path string) (*types.Package, error) {
	if pkg := i.checked[path]; pkg != nil {
		return pkg, nil
	}
	return i.compiled.Import(path)
}
