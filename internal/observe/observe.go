// Package observe builds a Go solver for `run --observe`, with no change to its files.
//
// An overlay replaces the library's empty hooks with ones that call package record, adds that package, and
// marks the parameters behind the solver's schedules and weights. Package advice reads what comes out.
package observe

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench"
	"quench/internal/runner/build"
	"quench/internal/runner/probe"
)

//go:embed hooks record/*.go
var sources embed.FS

const (
	recordPath = "quench/internal/observe/record" // as the hooks import it
	recordDir  = "quenchobserve/record"           // where the overlay has it, beside the library
	hookFile   = "observe.go"
)

// hooked lists the files of each package of the library on which a recording's truth depends.
var hooked = map[string][]string{
	"anneal": {hookFile, "run.go", "choice.go"},
	"beam":   {hookFile, "beam.go", "pool.go"},
}

// Builder is the build.Builder of a Go solver that reports a record.Recording.
type Builder struct {
	build.Go
}

// Build refuses a solver that has nothing to observe, or whose copy of the library might record wrongly.
func (b Builder) Build(ctx context.Context, target build.Platform, dir string) (build.Program, error) {
	packages, err := b.OwnPackages(ctx, dir)
	if err != nil {
		return build.Program{}, err
	}
	overlay := make(map[string][]byte)
	for _, pkg := range packages {
		if name := path.Base(pkg.ImportPath); hooked[name] != nil && strings.HasSuffix(pkg.ImportPath, "/pkg/"+name) {
			err = addHooks(overlay, name, pkg)
		} else {
			err = addMarks(overlay, pkg)
		}
		if err != nil {
			return build.Program{}, err
		}
	}
	if len(overlay) == 0 {
		return build.Program{}, fmt.Errorf("%v imports neither pkg/anneal nor pkg/beam, so there is nothing to observe; "+
			"a loop of your own can call anneal.Cooling or anneal.BeamTurn", b)
	}
	maps.Copy(overlay, b.Overlay)
	b.Overlay, b.Linkname = overlay, true
	return b.Go.Build(ctx, target, dir)
}

// addHooks makes a package of the library record.
func addHooks(overlay map[string][]byte, name string, pkg build.Package) error {
	for _, file := range hooked[name] {
		want, _ := quench.Library.ReadFile(path.Join("pkg", name, file))
		if have, _ := os.ReadFile(filepath.Join(pkg.Dir, file)); !slices.Equal(tokens(have), tokens(want)) {
			return fmt.Errorf("pkg/%s/%s is missing, edited or from another version of quench, so it cannot be observed; "+
				"run `quench init` in an empty folder, and copy its pkg/%[1]s over yours", name, file)
		}
	}
	hooks, _ := sources.ReadFile("hooks/" + name + ".go.txt")
	overlay[filepath.Join(pkg.Dir, hookFile)] = bytes.Replace(hooks, []byte(recordPath), []byte(path.Join(pkg.ImportPath, "..", recordDir)), 1)

	dir := filepath.Join(pkg.Dir, "..", recordDir)
	files, _ := fs.Glob(sources, "record/*.go")
	for _, file := range files {
		overlay[filepath.Join(dir, path.Base(file))], _ = sources.ReadFile(file)
	}
	overlay[filepath.Join(dir, "process.go")], _ = sources.ReadFile("hooks/record.go.txt")
	overlay[filepath.Join(dir, "exit.go")] = probe.ExitHook("record")
	return nil
}

// tokens returns Go source without its comments and layout.
func tokens(source []byte) (words []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for _, tok, text := s.Scan(); tok != token.EOF; _, tok, text = s.Scan() {
		if tok != token.SEMICOLON {
			words = append(words, tok.String()+text)
		}
	}
	return words
}
