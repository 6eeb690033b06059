package load

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/mod/module"
	"golang.org/x/tools/go/packages"
)

// keptPackages returns the packages under root that stay imports: those of the modules in Keep, and all
// that they import. A judge that has a module has those too, and a copy would be another package.
func (l *loader) keptPackages(root *packages.Package) (map[*packages.Package]bool, error) {
	var named []*packages.Package
	var modules []string
	for pkg := range packages.Postorder([]*packages.Package{root}) {
		if pkg.Module == nil {
			continue
		}
		if modules = append(modules, pkg.Module.Path); slices.Contains(l.cfg.Keep, pkg.Module.Path) {
			named = append(named, pkg)
		}
	}
	for _, path := range l.cfg.Keep {
		if err := checkKeep(path, root, modules); err != nil {
			return nil, err
		}
	}
	kept := map[*packages.Package]bool{}
	for pkg := range packages.Postorder(named) {
		if kept[pkg] = true; pkg.Module != nil && root.Module != nil && pkg.Module.Path == root.Module.Path {
			return nil, fmt.Errorf("a kept module imports %s, which is the program's own, so the judge cannot have it; do not keep that module", pkg.PkgPath)
		}
	}
	return kept, nil
}

// checkKeep refuses a path that cannot be meant. One that this program merely does not use is no fault,
// as a judge's modules are stated once for many programs.
func checkKeep(path string, root *packages.Package, modules []string) error {
	switch {
	case root.Module != nil && path == root.Module.Path:
		return fmt.Errorf("cannot keep %s, which is the program's own module; name one that the judge has installed", path)
	case slices.Contains(modules, path):
		return nil
	}
	for _, used := range modules {
		rest, within := strings.CutPrefix(path, used+"/")
		if _, major, _ := module.SplitPathVersion(path); within && "/"+rest != major || strings.HasPrefix(path, used+"@") || strings.HasSuffix(used, "/"+path) {
			return fmt.Errorf("cannot keep %s, which is not the path of a module; did you mean %s?", path, used)
		}
	}
	if err := module.CheckImportPath(path); err != nil {
		return fmt.Errorf("cannot keep %q, which is not the path of a module; write it as go.mod does", path)
	}
	return nil
}
