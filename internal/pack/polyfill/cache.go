package polyfill

import (
	"go/types"
	"maps"
	"slices"
	"strconv"

	"quench/internal/pack/program"
)

// librariesKept bounds a cache's memory, since each library holds a second type check of the programs' packages.
const librariesKept = 8

// A Cache serves the programs of one listing. Those that ask the same of the standard library get the same shims,
// and the packages that they share are type-checked against those once. The zero value is ready to use.
type Cache struct {
	libraries []*library // the most recently used last
}

// take removes and returns an earlier library whose shims are those that fresh would make, or else returns fresh.
func (c *Cache) take(fresh *library) *library {
	i := slices.IndexFunc(c.libraries, fresh.isLike)
	if i < 0 {
		return fresh
	}
	earlier := c.libraries[i]
	c.libraries = slices.Delete(c.libraries, i, i+1)
	earlier.prog, earlier.judge = fresh.prog, fresh.judge
	return earlier
}

func (c *Cache) put(l *library) {
	if c.libraries = append(c.libraries, l); len(c.libraries) > librariesKept {
		c.libraries = slices.Delete(c.libraries, 0, 1)
	}
}

// isLike reports whether l, which has no shims yet, agrees with an earlier library in all that they depend on.
func (l *library) isLike(earlier *library) bool {
	if l.judge.Go != earlier.judge.Go || l.judge.Also32Bit != earlier.judge.Also32Bit || !maps.Equal(l.wanted, earlier.wanted) {
		return false
	}
	for name := range unstableSorts {
		if l.replacesSort(name) != earlier.replacesSort(name) {
			return false
		}
	}
	for path := range earlier.shims {
		if l.prog.Std.Links(path) != earlier.prog.Std.Links(path) {
			return false
		}
	}
	hasNoShim := func(path string) bool { return earlier.shims[path] == nil }
	return slices.Equal(slices.DeleteFunc(slices.Clone(l.order), hasNoShim), slices.DeleteFunc(slices.Clone(earlier.order), hasNoShim))
}

// importOrder returns the paths in the order in which [library.rebind] first asks for them. Shims are built on demand,
// so that decides their order in the packed file.
func importOrder(prog *program.Program, rewrites []*callRewrite) (paths []string) {
	add := func(path string) {
		if !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	for _, d := range rewrites {
		add(d.to.Path)
	}
	for _, pkg := range prog.Packages {
		for _, file := range pkg.Files {
			for _, spec := range file.Syntax.Imports {
				path, _ := strconv.Unquote(spec.Path.Value)
				add(path)
			}
		}
	}
	return paths
}

// A rebinding is one of the program's packages, edited and type-checked against the shims.
type rebinding struct {
	pkg     *program.Package
	edits   [][]edit                  // of each file
	imports map[string]*types.Package // those that are the program's own, themselves rebound
	faults  []types.Error
}

// isLike reports whether r, which is not type-checked yet, would come out as an earlier one, which may be nil.
func (r *rebinding) isLike(earlier *rebinding) bool {
	return earlier != nil && slices.EqualFunc(r.edits, earlier.edits, slices.Equal) && maps.Equal(r.imports, earlier.imports)
}
