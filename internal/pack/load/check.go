package load

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/types"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// parse reads the files one by one, so that positions are the same on every run.
func (l *loader) parse() error {
	var errs []error
	for _, pkg := range l.fresh {
		for _, name := range l.listed[pkg].GoFiles {
			file, err := l.parseFile(name)
			if err != nil {
				errs = append(errs, err)
				continue
			}
			file.Pkg = pkg
			pkg.Files = append(pkg.Files, file)
			errs = append(errs, l.refuseCgo(file.Syntax), l.refuseLinkname(file.Syntax))
		}
	}
	return program.Join(errs)
}

func (l *loader) parseFile(name string) (*program.File, error) {
	src, ok := l.cfg.Overlay[name]
	if !ok {
		var err error
		if src, err = os.ReadFile(name); err != nil {
			return nil, err
		}
	}
	src = Normalise(src)
	syntax, err := parser.ParseFile(l.prog.Fset, name, src, parser.ParseComments|parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		first := *list[0]
		first.Pos.Filename = program.ShortPath(first.Pos.Filename)
		return nil, first
	}
	return &program.File{Syntax: syntax, Source: src}, err
}

// Normalise returns Go source without a byte-order mark, and with LF for CRLF. Neither means anything
// to Go, even in a raw string. A lone carriage return may, so it stays.
func Normalise(src []byte) []byte {
	return bytes.ReplaceAll(bytes.TrimPrefix(src, []byte("\ufeff")), []byte("\r\n"), []byte("\n"))
}

func (l *loader) refuseCgo(file *ast.File) error {
	for _, spec := range file.Imports {
		if strings.Trim(spec.Path.Value, "`\"") == "C" {
			return l.prog.Errorf(spec.Pos(), "cgo cannot be packed, as a judge compiles only Go; write this in Go, or set CGO_ENABLED=0 if the package can do without")
		}
	}
	return nil
}

// ignoredCgo explains the faults of a package whose cgo files were left out by CGO_ENABLED=0.
func (l *loader) ignoredCgo(pkg *packages.Package) error {
	for _, name := range pkg.IgnoredFiles {
		if file, err := l.parseFile(name); err == nil && l.tool.cgoIsOff() {
			if err := l.refuseCgo(file.Syntax); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *loader) refuseLinkname(file *ast.File) error {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text, "//go:linkname ") {
				return l.prog.Errorf(comment.Pos(), "go:linkname cannot be packed, as it depends on package paths; use an ordinary import")
			}
		}
	}
	return nil
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

func (l *loader) importStandard() (err error) {
	paths := l.prog.Std.Named
	l.standard = map[string]*types.Package{}
	err = l.prog.Std.Prepare(slices.Concat(paths, l.std.Named)...) // one go command serves every program
	for _, path := range paths {
		if err == nil {
			l.standard[path], err = l.prog.Std.Import(path)
		}
	}
	return err
}

// check type-checks the packages side by side, each once its imports are done. Like the compiler, it
// reports the errors of the first package that has any.
func (l *loader) check() error {
	checked := map[string]func() (*types.Package, error){}
	for _, pkg := range l.prog.Packages {
		checked[pkg.Path] = sync.OnceValues(func() (*types.Package, error) {
			if pkg.Types != nil {
				return pkg.Types, nil // for an earlier program
			}
			err := l.checkPackage(pkg, func(path string) (*types.Package, error) {
				if dep := l.listed[pkg].Imports[path]; dep != nil && checked[dep.PkgPath] != nil {
					return checked[dep.PkgPath]()
				} else if l.standard[path] == nil {
					return nil, errors.New("the go command did not list it")
				}
				return l.standard[path], nil
			})
			return pkg.Types, err
		})
	}
	var group sync.WaitGroup
	defer group.Wait()
	for _, check := range checked {
		group.Go(func() { check() })
	}
	for _, pkg := range l.prog.Packages {
		if _, err := checked[pkg.Path](); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) checkPackage(pkg *program.Package, importer importerFunc) error {
	var errs []error
	config := types.Config{
		GoVersion: min(l.tool.language(l.listed[pkg]), goversion.Own()).Lang(),
		Sizes:     types.SizesFor("gc", "amd64"),
		Importer:  importer,
		Error: func(err error) {
			typeErr := err.(types.Error)
			errs = append(errs, l.prog.Errorf(typeErr.Pos, "%s", typeErr.Msg))
		},
	}
	var files []*ast.File
	for _, file := range pkg.Files {
		files = append(files, file.Syntax)
	}
	pkg.Info = program.NewInfo(pkg.Files...)
	pkg.Types, _ = config.Check(pkg.Path, l.prog.Fset, files, pkg.Info)
	if len(errs) > 0 {
		return program.Join(slices.Insert(errs, 0, l.ignoredCgo(l.listed[pkg])))
	}
	for _, file := range pkg.Files {
		var err error
		if file.Go, err = goversion.Parse(pkg.Info.FileVersions[file.Syntax]); err != nil {
			return l.prog.Errorf(file.Syntax.Package, "%v", err)
		}
	}
	return nil
}
