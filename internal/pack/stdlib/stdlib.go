// Package stdlib answers the packer's questions about the standard library: its types, when each
// name arrived, which methods it calls through interfaces, and what it does at start-up.
package stdlib

import (
	"go/token"
	"maps"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
)

// A Compiler compiles packages for a machine, or finds them in the build cache, and returns by
// import path the archives of those and of all that they import.
type Compiler func(arch string, paths []string) (map[string]string, error)

// A Setup says which library a program is built against.
type Setup struct {
	Root    string       // the folder of the user's Go
	Version goversion.Go // its release
	System  string       // the judge's GOOS
	// Linked are the packages that the program imports, directly or not, and the judge has. They are
	// by import path, with their files and imports.
	Linked  map[string]*packages.Package
	Named   []string // those of them that the program's own packages import, sorted
	Compile Compiler
}

// A Library is the part of the standard library that one program links. The packages of a module that
// is kept, because the judge has it installed, count as part of it.
type Library struct {
	Setup
	*Importer

	api     *apiIndex
	scanned *sync.Map // a func() *sources for each import path
	scan    func() []*sources
}

// New returns a library whose types have their positions in fset.
func New(fset *token.FileSet, setup Setup) *Library {
	lib := &Library{Setup: setup, api: new(apiIndex), scanned: new(sync.Map)}
	lib.Importer = lib.For(fset, "amd64")
	return lib.Linking(setup.Linked, setup.Named)
}

// Linking returns the library of a program that links and names other packages, as in a [Setup].
// It shares with l the types and the source that either has read.
func (l *Library) Linking(linked map[string]*packages.Package, named []string) *Library {
	other := *l
	other.Linked, other.Named, other.scan = linked, named, sync.OnceValue(other.scanLinked)
	return &other
}

// Keeps reports whether the package at path is one of a kept module.
func (l *Library) Keeps(path string) bool { return l.Links(path) && l.Linked[path].Module != nil }

// Links reports whether the program imports the standard package at path, directly or not.
func (l *Library) Links(path string) bool { return l.Linked[path] != nil }

// Imports returns what a linked package imports.
func (l *Library) Imports(path string) []string {
	var paths []string
	if pkg := l.Linked[path]; pkg != nil {
		for _, imported := range pkg.Imports {
			paths = append(paths, imported.PkgPath)
		}
	}
	slices.Sort(paths)
	return paths
}

// Closure returns the packages at paths and all that they import, directly or not.
func (l *Library) Closure(paths ...string) map[string]bool {
	closure := map[string]bool{}
	for queue := slices.Clone(paths); len(queue) > 0; queue = queue[1:] {
		if path := queue[0]; !closure[path] {
			closure[path] = true
			queue = append(queue, l.Imports(path)...)
		}
	}
	return closure
}

// registries maps each package whose start-up changes how another behaves to that other.
var registries = map[string]string{
	"crypto/md5": "crypto", "crypto/sha1": "crypto", "crypto/sha256": "crypto", "crypto/sha3": "crypto",
	"crypto/sha512": "crypto", "expvar": "net/http", "image/gif": "image", "image/jpeg": "image",
	"image/png": "image", "net/http/pprof": "net/http", "time/tzdata": "time",
}

// Registrars returns the packages that must be imported beside kept, for their start-up alone, because
// the program linked them and they register something that kept can look up. Nothing is known of the
// start-up of a kept module, so all of its packages that the program names count.
func (l *Library) Registrars(kept []string) []string {
	closure := l.Closure(kept...)
	var paths []string
	for _, path := range l.Named {
		if l.Keeps(path) && !closure[path] {
			paths = append(paths, path)
		}
	}
	maps.Copy(closure, l.Closure(paths...))
	for _, path := range slices.Sorted(maps.Keys(registries)) {
		if l.Links(path) && !closure[path] && closure[registries[path]] {
			paths = append(paths, path)
		}
	}
	return paths
}
