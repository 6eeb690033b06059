package polyfill

import (
	"cmp"
	"go/ast"
	"go/types"
	"path"
	"strings"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// typeCheck reports each error, except the harmless ones that excerpts, call rewrites and tree shaking cause.
func (l *library) typeCheck(pkg *program.Package, files []*ast.File, language goversion.Go, importer importerFunc, report func(types.Error)) {
	config := &types.Config{
		GoVersion: language.Lang(),
		Sizes:     types.SizesFor("gc", "amd64"),
		Importer:  importer,
		Error: func(err error) {
			fault := err.(types.Error)
			harmless := strings.HasSuffix(fault.Msg, "not used") || strings.Contains(fault.Msg, "and not used: ") ||
				strings.HasSuffix(fault.Msg, "missing function body")
			if !fault.Soft || !harmless {
				report(fault)
			}
		},
	}
	_ = types.NewChecker(config, l.prog.Fset, pkg.Types, pkg.Info).Files(files) // each error is reported
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// Import returns a standard package as the program is to see it: the shim's names in front of the
// user's library, which still has the names without a polyfill, so that a later check can refuse them.
func (l *library) Import(path string) (*types.Package, error) {
	original, wantsShim := strings.CutPrefix(path, shimPrefix)
	t := l.shims[original]
	if t == nil || t.building { // an override imports its own original
		return l.judges(path), nil
	}
	if t.build(); wantsShim {
		return t.types, nil
	}
	if t.facade == nil {
		base := l.judges(path)
		t.facade = types.NewPackage(path, base.Name())
		for _, name := range t.types.Scope().Names() {
			if l.lacks(path, name) {
				t.facade.Scope().Insert(t.types.Scope().Lookup(name))
			}
		}
		for _, name := range base.Scope().Names() {
			t.facade.Scope().Insert(base.Scope().Lookup(name)) // unless it is there
		}
		t.facade.MarkComplete()
	}
	return t.facade, nil
}

// judges returns the user's compiled package that stands for the judge's at a path. It is empty if
// a packed file could not import it.
func (l *library) judges(pkgPath string) *types.Package {
	pkgPath = cmp.Or(counterparts[pkgPath], pkgPath)
	first, _, _ := strings.Cut(pkgPath, "/")
	if vendored := strings.Contains(first, "."); l.prog.Std.Keeps(pkgPath) || !vendored && !stdlib.IsInternal(pkgPath) {
		pkg, err := l.prog.Std.Import(pkgPath)
		if l.err = cmp.Or(l.err, err); err == nil {
			return pkg
		}
	}
	empty := types.NewPackage(pkgPath, path.Base(pkgPath))
	empty.MarkComplete()
	return empty
}
