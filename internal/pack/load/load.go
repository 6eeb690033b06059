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
	"go/types"
	"maps"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// A Config says where and how to look for a program.
type Config struct {
	Dir     string
	Tags    []string
	Overlay map[string][]byte // contents that replace those of files, by absolute path
	// Older makes the go1.N build tags those of the release Go.
	Older  bool
	Go     goversion.Go
	Narrow bool     // chooses the files of a build for 386, though types keep their sizes
	System string   // the judge's GOOS; default: linux
	Keep   []string // modules that the judge has, which count as part of its library
}

// A loader loads one program of a listing.
type loader struct {
	*Listing
	prog     *program.Program
	listed   map[*program.Package]*packages.Package
	fresh    []*program.Package        // those that no earlier program has loaded
	standard map[string]*types.Package // those that the program's own packages import
}

// Program loads the one main package that pattern names.
func Program(ctx context.Context, pattern string, cfg Config) (*program.Program, error) {
	listing, err := List(ctx, pattern, cfg)
	if err != nil {
		return nil, err
	}
	main, err := listing.Only()
	if err != nil {
		return nil, err
	}
	return listing.Program(main)
}

// Program loads the program of one of the listing's main packages.
func (listing *Listing) Program(main *Main) (*program.Program, error) {
	l := &loader{Listing: listing, prog: &program.Program{Fset: listing.fset}, listed: map[*program.Package]*packages.Package{}}
	if err := l.addPackages(main.listed); err != nil {
		return nil, err
	}
	var group errgroup.Group
	group.Go(l.importStandard)
	go l.prog.Std.Interfaces() // computed in the background, for tree shaking
	if err := cmp.Or(l.hint(l.parse()), group.Wait()); err != nil {
		return nil, err
	}
	if err := l.check(); err != nil {
		return nil, l.hint(err)
	}
	l.prog.Index()
	if err := program.Join([]error{l.findMain(), l.readEmbeds(), l.readDebug()}); err != nil {
		return nil, err
	}
	for _, pkg := range l.fresh {
		l.loaded[l.listed[pkg]] = pkg
	}
	return l.prog, nil
}

// hint adds to the errors in a program what the user's own build would not make plain.
func (l *loader) hint(err error) error {
	if err == nil {
		return nil
	}
	if l.cfg.System != runtime.GOOS && slices.ContainsFunc(slices.Collect(maps.Values(l.listed)), dependsOnSystem) {
		err = fmt.Errorf("%w\nthe judge compiles for %s, so the program is read as it would be there", err, l.cfg.System)
	}
	if version := l.tool.version(); version > goversion.Own() {
		err = fmt.Errorf("%w\nif `go build` accepts this, the cause is that %s", err, goversion.Rebuild(version))
	}
	return err
}

func dependsOnSystem(pkg *packages.Package) bool {
	return len(pkg.IgnoredFiles) > 0 || pkg.Imports["syscall"] != nil || pkg.Imports["log/syslog"] != nil
}

// addPackages sorts the packages under root into the program's own and those that the judge has.
func (l *loader) addPackages(root *packages.Package) error {
	kept, err := l.keptPackages(root)
	if err != nil {
		return err
	}
	var errs []error
	linked, imported := map[string]*packages.Package{}, map[string]bool{}
	for listed := range packages.Postorder([]*packages.Package{root}) {
		errs = append(errs, l.listErrors(listed)...)
		if l.tool.isStandard(listed) || kept[listed] {
			linked[listed.PkgPath] = listed
			continue
		}
		pkg := l.loaded[listed]
		if pkg == nil {
			pkg = &program.Package{Path: listed.PkgPath}
			for _, dep := range listed.Imports {
				pkg.Imports = append(pkg.Imports, dep.PkgPath)
			}
			slices.Sort(pkg.Imports)
			errs = append(errs, readAssets(pkg, listed))
			l.fresh = append(l.fresh, pkg)
		}
		for _, path := range pkg.Imports {
			if linked[path] != nil {
				imported[path] = true
			}
		}
		l.listed[pkg] = listed
		l.prog.Packages = append(l.prog.Packages, pkg)
	}
	if err := program.Join(errs); err != nil {
		return l.hint(err)
	}
	if len(root.GoFiles) == 0 {
		return fmt.Errorf("%s has no Go files but tests; name a main package", root.PkgPath)
	}
	if root.Name != "main" {
		return fmt.Errorf("%s is package %s, not a program; name a main package", root.PkgPath, root.Name)
	}
	l.prog.Go = l.tool.moduleVersion(root)
	l.prog.Std = l.std.Linking(linked, slices.Sorted(maps.Keys(imported)))
	return nil
}

func (l *loader) findMain() error {
	main := l.prog.Main()
	if _, ok := main.Types.Scope().Lookup("main").(*types.Func); !ok {
		return l.prog.Errorf(main.Files[0].Syntax.Name.Pos(), "function main is undeclared in the main package")
	}
	return nil
}
