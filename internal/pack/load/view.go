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
)

// errSameFiles is the answer to a [Config] for which Older changes nothing.
var errSameFiles = errors.New("the program has no files for an older Go")

// A view changes a graph of packages into the one that an older go command would find, or one that builds
// for 386, by their build constraints. The go command cannot be asked to pretend that it is older.
type view struct {
	tool      *goTool
	now, then build.Context
	listed    map[string]*packages.Package // by import path
	visited   map[*packages.Package]bool
	changed   bool
}

// buildContext returns the rules by which the go command has chosen files.
func (t *goTool) buildContext(tags []string) build.Context {
	c := build.Default
	c.GOOS, c.GOARCH, c.ToolTags, c.BuildTags, c.CgoEnabled = t.system, "amd64", []string{"amd64.v1"}, tags, !t.cgoIsOff()
	for flag := range strings.FieldsSeq(t.GOFLAGS) {
		if list, ok := strings.CutPrefix(strings.TrimLeft(flag, "-"), "tags="); ok && len(tags) == 0 {
			c.BuildTags = strings.Split(list, ",")
		}
	}
	return c
}

func (t *goTool) newView(cfg Config) *view {
	v := &view{tool: t, now: t.buildContext(cfg.Tags), listed: map[string]*packages.Package{}, visited: map[*packages.Package]bool{}}
	if v.then = v.now; cfg.Older {
		v.then.ReleaseTags = v.now.ReleaseTags[:min(int(cfg.Go), len(v.now.ReleaseTags))]
	}
	if cfg.Narrow {
		v.then.GOARCH, v.then.ToolTags = "386", []string{"386.sse2"}
	}
	return v
}

// chooseFiles gives root, and the packages that it imports, the files that cfg's Older and Narrow choose.
func (t *goTool) chooseFiles(root *packages.Package, cfg Config) error {
	v := t.newView(cfg)
	v.add(root)
	if err := v.visit(root); err != nil || v.changed || cfg.Narrow {
		return err
	}
	return errSameFiles
}

// ChoosesByArchitecture reports whether a program has other files outside the standard library on 386.
func (l *Listing) ChoosesByArchitecture(main *Main) bool {
	v := l.tool.newView(Config{Tags: l.cfg.Tags, Narrow: true})
	for pkg := range packages.Postorder([]*packages.Package{main.listed}) {
		if !l.tool.isStandard(pkg) && !slices.Equal(v.files(pkg), pkg.GoFiles) {
			return true
		}
	}
	return false
}

// add records the packages under roots that are new, and points their imports at those that are not.
func (v *view) add(roots ...*packages.Package) {
	for _, pkg := range slices.Collect(packages.Postorder(roots)) {
		if v.listed[pkg.PkgPath] == nil {
			v.listed[pkg.PkgPath] = pkg
			for path, imported := range pkg.Imports {
				pkg.Imports[path] = v.listed[imported.PkgPath]
			}
		}
	}
}

func (v *view) visit(pkg *packages.Package) error {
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

// files overrules the go command only where the release or the machine makes the difference.
func (v *view) files(pkg *packages.Package) []string {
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

func (v *view) findImports(pkg *packages.Package) error {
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
