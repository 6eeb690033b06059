// Package load finds, parses and type-checks a program as the judge's machine would build it.
//
// The go command picks the packages and files, so modules, workspaces, vendoring and build tags work
// as they do for go build. Only the standard library's types are read from compiled archives: asking
// for the program's own would compile it, which takes longer than all of packing.
package load

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"quench/pkg/pack/internal/program"
	"quench/pkg/pack/internal/release"
	"quench/pkg/pack/internal/stdlib"
)

// A Config says where and how to look for a program.
type Config struct {
	Dir     string
	Tags    []string
	Overlay map[string][]byte // contents that stand in for files, by absolute path
	Output  string            // the absolute path of the packed file, which is no part of the program
	// Older makes the go1.N build tags those of Go, or if that is 0, of the main module's version.
	Older bool
	Go    release.Go
}

type loader struct {
	Config
	tool     *goTool
	prog     *program.Program
	listed   map[*program.Package]*packages.Package
	standard map[string]*types.Package // those that the program's own packages import
}

// Program loads the main package that pattern names: a folder, an import path or a Go file.
func Program(ctx context.Context, pattern string, cfg Config) (*program.Program, error) {
	tool, root, err := find(ctx, pattern, cfg)
	if err != nil {
		return nil, err
	}
	l := &loader{
		Config: cfg,
		tool:   tool,
		prog:   &program.Program{Fset: token.NewFileSet()},
		listed: map[*program.Package]*packages.Package{},
	}
	stdImports, err := l.addPackages(root)
	if err != nil {
		return nil, err
	}
	var group errgroup.Group
	group.Go(func() error { return l.importStandard(stdImports) })
	go l.prog.Std.Interfaces() // ahead of need
	if err := cmp.Or(l.parse(), group.Wait()); err != nil {
		return nil, err
	}
	if err := l.check(); err != nil {
		return nil, err
	}
	l.prog.Index()
	if err := program.Join([]error{l.findMain(), l.readEmbeds(), l.readDebug()}); err != nil {
		return nil, err
	}
	return l.prog, nil
}

// addPackages sorts the packages under root into the program's own and the standard library's,
// and returns those of the latter that the former import.
func (l *loader) addPackages(root *packages.Package) (stdImports []string, err error) {
	var errs []error
	linked, imported := map[string]*packages.Package{}, map[string]bool{}
	for listed := range packages.Postorder([]*packages.Package{root}) {
		errs = append(errs, l.listErrors(listed)...)
		if l.tool.isStandard(listed) {
			linked[listed.PkgPath] = listed
			continue
		}
		pkg := &program.Package{Path: listed.PkgPath}
		for _, dep := range listed.Imports {
			pkg.Imports = append(pkg.Imports, dep.PkgPath)
			if linked[dep.PkgPath] != nil {
				imported[dep.PkgPath] = true
			}
		}
		slices.Sort(pkg.Imports)
		errs = append(errs, readAssets(pkg, listed))
		l.listed[pkg] = listed
		l.prog.Packages = append(l.prog.Packages, pkg)
	}
	if err := program.Join(errs); err != nil {
		return nil, err
	}
	if len(root.GoFiles) == 0 {
		return nil, fmt.Errorf("%s has no Go files but tests; name a main package", root.PkgPath)
	}
	if root.Name != "main" {
		return nil, fmt.Errorf("%s is package %s, not a program; name a main package", root.PkgPath, root.Name)
	}
	l.prog.Go = l.tool.language(root)
	l.prog.Std = stdlib.New(l.prog.Fset, l.tool.GOROOT, l.tool.version(), linked, l.tool.archives)
	return slices.Sorted(maps.Keys(imported)), nil
}

func (l *loader) findMain() error {
	main := l.prog.Main()
	if _, ok := main.Types.Scope().Lookup("main").(*types.Func); !ok {
		return l.prog.Errorf(main.Files[0].Syntax.Name.Pos(), "function main is undeclared in the main package")
	}
	return nil
}
