// Package stdlib answers the packer's questions about the standard library: its types, when each
// name arrived, which methods it calls through interfaces, and what it does at start-up.
package stdlib

import (
	"bytes"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"quench/pkg/pack/internal/release"
)

// A Compiler compiles packages for a machine, or finds them in the build cache, and returns by
// import path the archives of those and of all that they import.
type Compiler func(arch string, paths []string) (map[string]string, error)

// A Library is the part of the standard library that one program links.
type Library struct {
	root    string
	version release.Go
	linked  map[string]*packages.Package // by import path, with their files and imports
	compile Compiler
	*Importer

	scanOnce sync.Once
	scanned  sources
}

// New returns the library made of the linked packages of the Go distribution at root.
func New(fset *token.FileSet, root string, version release.Go, linked map[string]*packages.Package, compile Compiler) *Library {
	lib := &Library{root: root, version: version, linked: linked, compile: compile}
	lib.Importer = lib.For(fset, "amd64")
	return lib
}

// Links reports whether the program imports the standard package at path, directly or not.
func (l *Library) Links(path string) bool { return l.linked[path] != nil }

// Imports returns what a linked package imports.
func (l *Library) Imports(path string) []string {
	var paths []string
	if pkg := l.linked[path]; pkg != nil {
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
// the program linked them and they register something that kept can look up.
func (l *Library) Registrars(kept []string) []string {
	closure := l.Closure(kept...)
	var paths []string
	for _, path := range slices.Sorted(maps.Keys(registries)) {
		if l.Links(path) && !closure[path] && closure[registries[path]] {
			paths = append(paths, path)
		}
	}
	return paths
}

// An Importer reads the types of standard packages, as compiled for one machine.
// It is not safe for concurrent use.
type Importer struct {
	types.Importer
	compile  func(paths []string) (map[string]string, error)
	archives map[string]string
	reader   reader
}

// For returns a new importer for the machine arch.
func (l *Library) For(fset *token.FileSet, arch string) *Importer {
	im := &Importer{
		compile:  func(paths []string) (map[string]string, error) { return l.compile(arch, paths) },
		archives: map[string]string{},
	}
	im.Importer = importer.ForCompiler(fset, "gc", im.open)
	return im
}

// Prepare finds the archives of many packages at once, which is much quicker than one by one.
func (im *Importer) Prepare(paths ...string) error {
	missing := slices.DeleteFunc(slices.Clone(paths), func(path string) bool {
		return path == "unsafe" || im.archives[path] != ""
	})
	if len(missing) == 0 {
		return nil
	}
	archives, err := im.compile(missing)
	maps.Copy(im.archives, archives)
	return err
}

func (im *Importer) open(path string) (io.ReadCloser, error) {
	if err := im.Prepare(path); err != nil {
		return nil, err
	}
	return os.Open(im.archives[path])
}

// HasInitTask reports whether the compiler left work for start-up in the package at path, which need
// not be a standard one. It is exact only if none of the package's imports has such work.
func (im *Importer) HasInitTask(path string) (bool, error) {
	if path == "unsafe" {
		return false, nil
	}
	if err := im.Prepare(path); err != nil {
		return false, err
	}
	data, err := im.reader.read(im.archives[path])
	return bytes.Contains(data, []byte(InitTask(path))), err
}

// A reader reads many files into one buffer, since fresh memory for megabytes of them costs more than
// searching them does.
type reader struct{ buffer bytes.Buffer }

// read returns a file's contents, which last until the next call.
func (r *reader) read(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r.buffer.Reset()
	_, err = r.buffer.ReadFrom(file)
	return r.buffer.Bytes(), err
}

// InitTask returns the linker's name for the start-up work of the package at path.
func InitTask(path string) string {
	var name strings.Builder
	last := strings.LastIndex(path, "/")
	for i, c := range []byte(path) {
		if c <= ' ' || c == '.' && i > last || c == '%' || c == '"' || c >= 0x7f {
			fmt.Fprintf(&name, "%%%02x", c)
		} else {
			name.WriteByte(c)
		}
	}
	return name.String() + "..inittask"
}
