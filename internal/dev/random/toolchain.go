package main

import (
	"bytes"
	"context"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"quench/internal/dev/random/smith"
	"quench/internal/pack/goversion"
)

// A toolchain is one release's compiler and linker. They are run directly: the go command would take longer
// than they do on programs this small, and would fill its cache with them.
type toolchain struct {
	command string
	env     []string
	release goversion.Go
	tools   string // their folder

	mu       sync.Mutex
	standard archives // those asked for so far, with their imports
}

// archives are the files of compiled packages, by import path.
type archives map[string]string

// withoutSettings are what an old go command needs in place of the current Go's settings.
var withoutSettings = []string{"GOROOT=", "GOFLAGS=", "GOEXPERIMENT=", "GOENV=off", "GOTOOLCHAIN=local", "GO111MODULE=off", "CGO_ENABLED=0"}

func openToolchain(ctx context.Context, command string, env ...string) (*toolchain, error) {
	t := &toolchain{command: command, env: append(os.Environ(), env...), standard: archives{}}
	version, err := t.run(ctx, os.TempDir(), command, "version")
	if err != nil {
		return nil, err
	}
	if t.release, err = goversion.Parse(strings.Fields(version)[2]); err != nil {
		return nil, err
	}
	tools, err := t.run(ctx, os.TempDir(), command, "env", "GOTOOLDIR")
	t.tools = strings.TrimSpace(tools)
	return t, err
}

func (t *toolchain) run(ctx context.Context, dir, command string, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, command, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = dir, t.env, &stdout, &stderr
	if command != t.command {
		cmd.Env = append(slices.Clip(t.env), "GOGC=off", "GOMAXPROCS=1") // it ends too soon to gain from either
	}
	if err := cmd.Run(); err != nil {
		return "", fmt.Errorf("%s: %w\n%s%s", filepath.Base(command), err, &stdout, &stderr)
	}
	return stdout.String(), nil
}

// library returns archives that include the standard packages at paths, and all that a program needs with those.
func (t *toolchain) library(ctx context.Context, paths ...string) (archives, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	missing := slices.DeleteFunc(append(slices.Clone(paths), "runtime"), func(path string) bool { return path == "unsafe" || t.standard[path] != "" })
	if len(missing) > 0 {
		list, err := t.run(ctx, os.TempDir(), t.command, append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}}={{.Export}}"}, missing...)...)
		if err != nil {
			return nil, err
		}
		for line := range strings.Lines(list) {
			if path, file, _ := strings.Cut(strings.TrimSpace(line), "="); file != "" {
				t.standard[path] = file
			}
		}
	}
	return maps.Clone(t.standard), nil
}

// packageMap is an importer that goroutines can share.
type packageMap map[string]*types.Package

func (m packageMap) Import(path string) (*types.Package, error) {
	if m[path] == nil {
		return nil, fmt.Errorf("there is no package %s", path)
	}
	return m[path], nil
}

// types returns those of the standard packages that programs import.
func (t *toolchain) types(ctx context.Context) (packageMap, error) {
	library, err := t.library(ctx, smith.Standard...)
	if err != nil {
		return nil, err
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(library[path]) })
	packages := packageMap{}
	for _, path := range smith.Standard {
		if packages[path], err = reader.Import(path); err != nil {
			return nil, err
		}
	}
	return packages, nil
}

// write writes the file from which the compiler and the linker learn where packages are.
func (a archives) write(name string) error {
	var text bytes.Buffer
	for path, file := range a {
		fmt.Fprintf(&text, "packagefile %s=%s\n", path, file)
	}
	return os.WriteFile(name, text.Bytes(), 0o644)
}
