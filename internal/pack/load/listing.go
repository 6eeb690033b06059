package load

import (
	"cmp"
	"context"
	"fmt"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// A Listing holds the main packages that a pattern names, and loads their programs. A package that
// several of them import is parsed and type-checked once, and they share it. It is not safe for concurrent use.
type Listing struct {
	Mains []*Main // at least one, sorted by import path

	cfg     Config
	pattern string
	tool    *goTool
	fset    *token.FileSet
	std     *stdlib.Library
	loaded  map[*packages.Package]*program.Package
}

// A Main is a main package.
type Main struct {
	Path     string // its import path
	Dir      string // its folder, absolute
	InModule string // that folder from the module's root, with slashes; "." for the root, or outside any module
	Pattern  string // names it alone, from anywhere: its folder, or the Go file that was named

	listed *packages.Package
}

// List finds the main packages that pattern names: a folder, an import path or a Go file. A pattern
// with "..." names every main package that it matches, except those that hold only packed files.
func List(ctx context.Context, pattern string, cfg Config) (*Listing, error) {
	cfg.System = cmp.Or(cfg.System, "linux")
	tool, roots, err := find(ctx, pattern, cfg)
	if err != nil {
		return nil, err
	}
	l := &Listing{cfg: cfg, pattern: pattern, tool: tool, fset: token.NewFileSet(), loaded: map[*packages.Package]*program.Package{}}
	for _, root := range roots {
		written := slices.DeleteFunc(slices.Clone(root.GoFiles), isPacked)
		if len(written) > 0 {
			root.GoFiles = written // without earlier results, written beside their source
		}
		if !IsWildcard(pattern) || root.Name == "main" && len(written) > 0 || len(root.Errors) > 0 {
			l.Mains = append(l.Mains, newMain(root))
		}
	}
	if len(l.Mains) == 0 {
		return nil, fmt.Errorf("%s matches no main package; name the folder of one in a Go module", pattern)
	}
	slices.SortFunc(l.Mains, func(a, b *Main) int { return strings.Compare(a.Path, b.Path) })
	l.std = tool.standardLibrary(l.fset, roots)
	return l, nil
}

// IsWildcard reports whether pattern may name many packages.
func IsWildcard(pattern string) bool { return strings.Contains(pattern, "...") }

func newMain(root *packages.Package) *Main {
	m := &Main{Path: root.PkgPath, Dir: root.Dir, InModule: ".", Pattern: root.Dir, listed: root}
	if root.PkgPath == LoneFile && len(root.GoFiles) > 0 {
		m.Pattern = root.GoFiles[0]
	}
	if root.Module != nil {
		if rel, err := filepath.Rel(root.Module.Dir, root.Dir); err == nil {
			m.InModule = filepath.ToSlash(rel)
		}
	}
	return m
}

// Only returns the one main package, or an error if the pattern names more.
func (l *Listing) Only() (*Main, error) {
	if len(l.Mains) > 1 {
		return nil, fmt.Errorf("%s matches %d packages; name one main package", l.pattern, len(l.Mains))
	}
	return l.Mains[0], nil
}

// Unshared returns a listing whose programs share no package of their own with those of l.
func (l *Listing) Unshared() *Listing {
	other := *l
	other.loaded = map[*packages.Package]*program.Package{}
	return &other
}
