package polyfill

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

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// shimPrefix starts the path of a shim. The type checker tells packages apart by path, and a shim must
// not see its original's private fields.
const shimPrefix = "std/"

// A shim holds what the judge lacks of one standard package.
type shim struct {
	lib       *library
	path      string // of the standard package
	overrides *source
	source    func() *source
	files     []*file // those with a unit that was asked for

	building bool
	types    *types.Package // once it is built
	facade   *types.Package
}

func (l *library) shim(path string) *shim {
	if l.shims[path] == nil {
		l.shims[path] = &shim{lib: l, path: path, overrides: overridesFor(path),
			source: sync.OnceValue(func() *source { return l.read(path) })}
	}
	return l.shims[path]
}

// take adds what declares a package-level name, and all that it may need.
func (t *shim) take(name string) {
	if u := t.overrides.units[name]; u != nil {
		t.takeUnit(t.overrides, u)
	} else if u := t.source().units[name]; u != nil {
		t.takeUnit(t.source(), u)
	}
}

// takeMethod adds a method of one of the judge's types, as a function.
func (t *shim) takeMethod(receiver, method string) {
	name := functionName(receiver, method)
	if t.overrides.units[name] != nil {
		t.take(name)
	} else if u := t.source().units[receiver+"."+method]; u != nil && t.source().units[name] == nil {
		u.function = name
		t.takeUnit(t.source(), u)
	}
}

func (t *shim) takeUnit(from *source, u *unit) {
	if u.state != untouched {
		return
	}
	if u.state = taken; !u.file.isOverride && !t.isCopyable(u) {
		if u.giveUp(); u.state == unavailable {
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
				t.lib.shim(imported).take(name)
			}
		case u.file.isOverride && t.overrides.units[name] != nil, !u.file.isOverride && t.lib.lacks(t.path, name):
			t.take(name)
		}
	})
	if u.keyword == token.TYPE {
		for _, method := range from.methods[u.names[0]] {
			t.takeUnit(from, method)
		}
	}
}

// giveUp marks a unit that cannot be copied. A method keeps its signature and loses only its body, since its
// type would otherwise quietly satisfy fewer interfaces.
func (u *unit) giveUp() {
	if u.receiver != "" && u.function == "" && u.state == taken {
		u.state = bodiless
	} else {
		u.state = unavailable
	}
}

// build type-checks the shim, and gives up each unit that is at fault, until none is.
func (t *shim) build() {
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
			if u.giveUp(); u.state == unavailable && u.receiver != "" && u.function == "" && t.source().units[u.receiver] != nil {
				t.source().units[u.receiver].state = unavailable // not even the signature of its method can be copied
			}
		}
	}
}

// check returns the shim as its units now stand, and those of them that are at fault.
func (t *shim) check() (*program.Package, map[*unit]bool) {
	lib, base := t.lib, t.lib.judges(t.path)
	pkg := &program.Package{Path: shimPrefix + t.path, IsShim: true, Published: true}
	excerpts := map[*token.File]*excerpt{}
	faulty := map[*unit]bool{}
	blame := func(pos token.Pos) {
		file := lib.prog.Fset.File(pos)
		faulty[excerpts[file].unitAt(file.Offset(pos))] = true
	}
	language := min(lib.prog.Std.Version, goversion.Own())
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
		if !f.isOverride && pkg.Licence == nil {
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
	lib.typeCheck(pkg, files, max(language, goversion.Generics), lib.Import, func(err types.Error) { blame(err.Pos) })
	for id, obj := range pkg.Info.Uses {
		if obj.Pkg() != nil && obj.Pkg() != pkg.Types && !strings.HasPrefix(obj.Pkg().Path(), shimPrefix) && lib.lacksObject(obj) {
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
