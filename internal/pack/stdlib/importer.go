package stdlib

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
)

// An Importer reads the types of standard packages, as compiled for one machine.
// It is not safe for concurrent use.
type Importer struct {
	fset     *token.FileSet
	version  goversion.Go
	arch     string
	linked   map[string]*packages.Package
	packages map[string]*types.Package
	compile  func(paths []string) (map[string]string, error)
	archives map[string]string
	starts   map[string]bool // whether each package has an init task, once that is known
	reader   reader
}

// For returns a new importer for the machine arch.
func (l *Library) For(fset *token.FileSet, arch string) *Importer {
	return &Importer{
		fset:     fset,
		version:  l.Version,
		arch:     arch,
		linked:   l.Linked,
		packages: map[string]*types.Package{"unsafe": types.Unsafe},
		compile:  func(paths []string) (map[string]string, error) { return l.Compile(arch, paths) },
		archives: map[string]string{},
		starts:   map[string]bool{"unsafe": false},
	}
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

// Import implements [types.Importer].
func (im *Importer) Import(path string) (*types.Package, error) {
	if pkg := im.packages[path]; pkg != nil && pkg.Complete() {
		return pkg, nil
	}
	if err := im.Prepare(path); err != nil {
		return nil, err
	}
	file, err := os.Open(im.archives[path])
	if err != nil {
		return nil, err
	}
	defer file.Close()
	pkg, err := im.decode(file, path)
	switch {
	case err == nil:
		return pkg, nil
	case im.version > goversion.Own():
		if pkg, err := im.fromSource(path); err == nil {
			return pkg, nil
		}
		return nil, fmt.Errorf("cannot read the packages that Go %s compiles, as %s", im.version, goversion.Rebuild(im.version))
	}
	return nil, fmt.Errorf("cannot read the compiled package %s (%v); try again after `go clean -cache`", path, err)
}

// decode goes through x/tools, which follows later releases, whereas go/importer reads only its own.
func (im *Importer) decode(archive io.Reader, path string) (pkg *types.Package, err error) {
	defer func() {
		if fault := recover(); fault != nil { // which is how the decoder reports a format from the future
			err = fmt.Errorf("%v", fault)
		}
	}()
	//lint:ignore SA1019 up to Go 1.27 the go command offers only archives, and this passes later forms through
	data, err := gcexportdata.NewReader(archive)
	if err != nil {
		return nil, err
	}
	return gcexportdata.Read(data, im.fset, im.packages, path)
}

// HasInitTask reports whether the compiler left work for start-up in the package at path, which need
// not be a standard one. It is exact only if none of the package's imports has such work.
func (im *Importer) HasInitTask(path string) (bool, error) {
	if has, known := im.starts[path]; known {
		return has, nil
	}
	if err := im.Prepare(path); err != nil {
		return false, err
	}
	data, err := im.reader.read(im.archives[path])
	if err != nil {
		return false, err
	}
	im.starts[path] = bytes.Contains(data, []byte(InitTask(path)))
	return im.starts[path], nil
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
