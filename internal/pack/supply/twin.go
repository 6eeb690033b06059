package supply

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"quench/internal/pack/program"
	"quench/internal/pack/release"
)

// twinPrefix starts the path of a twin. The type checker tells packages apart by path, and a twin must
// not see its original's private fields.
const twinPrefix = "std/"

// A twin holds what the judge lacks of one standard package.
type twin struct {
	lib      *library
	path     string // of the standard package
	standIns *source
	source   func() *source
	files    []*file // those with a unit that was asked for

	building bool
	types    *types.Package // once it is built
	facade   *types.Package
}

func (l *library) twin(path string) *twin {
	if l.twins[path] == nil {
		l.twins[path] = &twin{lib: l, path: path, standIns: standInsFor(path),
			source: sync.OnceValue(func() *source { return l.read(path) })}
	}
	return l.twins[path]
}

// take adds what declares a package-level name, and all that it may need.
func (t *twin) take(name string) {
	if u := t.standIns.units[name]; u != nil {
		t.takeUnit(t.standIns, u)
	} else if u := t.source().units[name]; u != nil {
		t.takeUnit(t.source(), u)
	}
}

// takeMethod adds a method of one of the judge's types, as a function.
func (t *twin) takeMethod(receiver, method string) {
	name := functionName(receiver, method)
	if t.standIns.units[name] != nil {
		t.take(name)
	} else if u := t.source().units[receiver+"."+method]; u != nil && t.source().units[name] == nil {
		u.function = name
		t.takeUnit(t.source(), u)
	}
}

func (t *twin) takeUnit(from *source, u *unit) {
	if u.state != untouched {
		return
	}
	if u.state = taken; !u.file.standIn && !t.fits(u) {
		if u.giveUp(); u.state == unfit {
			return
		}
	}
	if !slices.Contains(t.files, u.file) {
		t.files = append(t.files, u.file)
	}
	u.references(func(qualifier, name string) {
		switch imported := u.file.imports[qualifier]; {
		case qualifier != "":
			if u.imports = append(u.imports, qualifier); imported != t.path && t.lib.lacks(imported, name) {
				t.lib.twin(imported).take(name)
			}
		case u.file.standIn && t.standIns.units[name] != nil, !u.file.standIn && t.lib.lacks(t.path, name):
			t.take(name)
		}
	})
	if u.keyword == token.TYPE {
		for _, method := range from.methods[u.names[0]] {
			t.takeUnit(from, method)
		}
	}
}

// giveUp takes less of a unit that cannot be had as it is. A method is not simply left out, since its
// type would then quietly satisfy fewer interfaces.
func (u *unit) giveUp() {
	if u.receiver != "" && u.function == "" && u.state == taken {
		u.state = hollow
	} else {
		u.state = unfit
	}
}

// build type-checks the twin, and gives up each unit that is at fault, until none is.
func (t *twin) build() {
	if t.building || t.types != nil {
		return
	}
	t.building = true
	defer func() { t.building = false }()
	// The order must depend neither on where Go is installed nor on what was asked for first.
	slices.SortFunc(t.files, func(a, b *file) int {
		return cmp.Or(strings.Compare(filepath.Base(a.name), filepath.Base(b.name)), cmp.Compare(len(a.text), len(b.text)))
	})
	for {
		pkg, faulty := t.check()
		if len(faulty) == 0 {
			if t.types = pkg.Types; len(pkg.Files) > 0 {
				t.lib.packages = append(t.lib.packages, pkg)
			}
			return
		}
		for u := range faulty {
			if u.giveUp(); u.state == unfit && u.receiver != "" && u.function == "" {
				t.dropType(u.receiver)
			}
		}
	}
}

// dropType gives up a type of which not even the signatures of all methods can be had.
func (t *twin) dropType(name string) {
	if u := t.source().units[name]; u != nil {
		u.state = unfit
	}
}

// check returns the twin as its units now stand, and those of them that are at fault.
func (t *twin) check() (*program.Package, map[*unit]bool) {
	lib, base := t.lib, t.lib.judges(t.path)
	pkg := &program.Package{Path: twinPrefix + t.path, Supplied: true, Published: true}
	excerpts := map[*token.File]*excerpt{}
	faulty := map[*unit]bool{}
	blame := func(pos token.Pos) {
		file := lib.prog.Fset.File(pos)
		faulty[excerpts[file].unitAt(file.Offset(pos))] = true
	}
	language := min(lib.prog.Std.Version, release.Own())
	declared := map[string]bool{}
	var files []*ast.File
	for _, f := range t.files {
		e := f.excerpt()
		if e == nil {
			continue
		}
		syntax, err := parser.ParseFile(lib.prog.Fset, f.name, e.text, parser.ParseComments|parser.SkipObjectResolution)
		excerpts[lib.prog.Fset.File(syntax.FileStart)] = e
		for _, u := range e.units {
			if err != nil {
				faulty[u] = true
			}
			for _, name := range u.names {
				declared[name] = true
			}
		}
		files, pkg.Files = append(files, syntax), append(pkg.Files, &program.File{Pkg: pkg, Syntax: syntax, Source: e.text, Go: language})
		if !f.standIn && pkg.Licence == nil {
			pkg.Licence = lib.licence(f)
		}
	}
	if len(faulty) > 0 {
		return nil, faulty
	}

	// The package's older names are in scope, and are the judge's own.
	pkg.Types, pkg.Info = types.NewPackage(pkg.Path, ""), program.NewInfo(pkg.Files...)
	for _, name := range base.Scope().Names() {
		if !declared[name] && !lib.lacks(t.path, name) {
			pkg.Types.Scope().Insert(base.Scope().Lookup(name))
		}
	}
	lib.typeCheck(pkg, files, max(language, release.Generics), lib.Import, func(err types.Error) { blame(err.Pos) })
	for id, obj := range pkg.Info.Uses {
		if obj.Pkg() != nil && obj.Pkg() != pkg.Types && !strings.HasPrefix(obj.Pkg().Path(), twinPrefix) && lib.lacksObject(obj) {
			blame(id.Pos())
		}
	}
	return pkg, faulty
}

// licence returns Go's, or where a distribution keeps that elsewhere, the notice at the head of f.
func (l *library) licence(f *file) *program.Asset {
	const name = "Go's standard library"
	for _, dir := range []string{l.prog.Std.Root, filepath.Dir(l.prog.Std.Root)} { // the second is Homebrew's
		if data, err := os.ReadFile(filepath.Join(dir, "LICENSE")); err == nil && strings.Contains(string(data), "The Go Authors") {
			return &program.Asset{Name: name, Data: data}
		}
	}
	notice, _, _ := strings.Cut(string(f.text), "\n\n")
	return &program.Asset{Name: name, Data: []byte(strings.ReplaceAll(notice, "// ", ""))}
}
