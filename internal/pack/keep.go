package pack

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// A Module is one that the packed file imports, since the judge has it installed.
type Module struct {
	Path    string
	Version string // the one that the program requires; empty for a module of its workspace
	Dir     string // the folder of its source on this machine
}

// Kept returns the modules that the packed file needs, directly or not, sorted by path.
func (r *Result) Kept() []Module {
	modules := map[string]Module{}
	for _, pkg := range r.prog.Std.Linked {
		if m := pkg.Module; m != nil {
			// A vendored module states no folder of its own.
			dir := strings.TrimSuffix(pkg.Dir, filepath.FromSlash(strings.TrimPrefix(pkg.PkgPath, m.Path)))
			modules[m.Path] = Module{m.Path, m.Version, dir}
		}
	}
	return slices.SortedFunc(maps.Values(modules), func(a, b Module) int { return strings.Compare(a.Path, b.Path) })
}

// unusedKeeps warns of each of paths that kept nothing, as it may be misspelt.
func (r *Result) unusedKeeps(paths []string) (warnings []string) {
	kept := r.Kept()
	for _, path := range paths {
		if !slices.ContainsFunc(kept, func(m Module) bool { return m.Path == path }) {
			warnings = append(warnings, fmt.Sprintf("the program imports no module %s, so keeping it changes nothing", path))
		}
	}
	return warnings
}
