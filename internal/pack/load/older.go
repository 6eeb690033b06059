package load

import (
	"errors"
	"go/build"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
)

// errSameFiles is the answer to a [Config] for which Older changes nothing.
var errSameFiles = errors.New("the program has no files for an older Go")

// An olderView changes a graph of packages into the one that an older go command would find, by the
// go1.N tags in their build constraints. The go command cannot be asked to pretend.
type olderView struct {
	tool      *goTool
	now, then build.Context
	listed    map[string]*packages.Package // by import path
	visited   map[*packages.Package]bool
	changed   bool
}

// asOf gives root, and the packages that it imports, the files that Go target would choose.
func (t *goTool) asOf(root *packages.Package, target goversion.Go, tags []string) error {
	v := &olderView{tool: t, now: build.Default, listed: map[string]*packages.Package{}, visited: map[*packages.Package]bool{}}
	v.now.GOOS, v.now.GOARCH, v.now.BuildTags, v.now.CgoEnabled = t.system, "amd64", tags, !t.cgoIsOff()
	for flag := range strings.FieldsSeq(t.GOFLAGS) {
		if list, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok && len(tags) == 0 {
			v.now.BuildTags = strings.Split(list, ",")
		}
	}
	v.then = v.now
	v.then.ReleaseTags = v.now.ReleaseTags[:min(int(target), len(v.now.ReleaseTags))]
	v.add(root)
	if err := v.visit(root); err != nil || v.changed {
		return err
	}
	return errSameFiles
}

// add records the packages under roots that are new, and points their imports at those that are not.
func (v *olderView) add(roots ...*packages.Package) {
	for _, pkg := range slices.Collect(packages.Postorder(roots)) {
		if v.listed[pkg.PkgPath] == nil {
			v.listed[pkg.PkgPath] = pkg
			for path, imported := range pkg.Imports {
				pkg.Imports[path] = v.listed[imported.PkgPath]
			}
		}
	}
}

func (v *olderView) visit(pkg *packages.Package) error {
	if v.visited[pkg] || v.tool.isStandard(pkg) {
		return nil
	}
	v.visited[pkg] = true
	if files := v.files(pkg); !slices.Equal(files, pkg.GoFiles) {
		pkg.GoFiles, v.changed = files, true
		if err := v.findImports(pkg); err != nil {
			return err
		}
	}
	for _, imported := range pkg.Imports {
		if err := v.visit(imported); err != nil {
			return err
		}
	}
	return nil
}

// files overrules the go command only where the release makes the difference.
func (v *olderView) files(pkg *packages.Package) []string {
	files := slices.DeleteFunc(slices.Concat(pkg.GoFiles, pkg.IgnoredFiles), func(name string) bool {
		now, _ := v.now.MatchFile(filepath.Split(name))
		then, _ := v.then.MatchFile(filepath.Split(name))
		if now == then || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return !slices.Contains(pkg.GoFiles, name)
		}
		return !then
	})
	slices.Sort(files)
	return files
}

func (v *olderView) findImports(pkg *packages.Package) error {
	pkg.Imports = map[string]*packages.Package{}
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			if v.listed[path] == nil {
				roots, err := v.tool.list(path, !v.tool.cgoIsOff())
				if err != nil {
					return err
				}
				v.add(roots...)
			}
			if v.listed[path] != nil {
				pkg.Imports[path] = v.listed[path]
			}
		}
	}
	return nil
}
