package build

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Go is the Builder of a Go program.
type Go struct {
	Dir     string   // where the go command runs
	Package []string // a package, or its files
	Tags    []string
	Overlay map[string][]byte // files to compile in place of those on disk, by path from Dir

	AsJudge  bool // it is compiled as a judge would, whatever the user's settings of the go command are
	Linkname bool // its go:linkname directives may reach into the runtime
}

func (g Go) String() string { return strings.Join(g.Package, " ") }

// Build compiles the program for a platform into the folder dir, which the caller removes.
func (g Go) Build(ctx context.Context, target Platform, dir string) (Program, error) {
	tmp, err := os.MkdirTemp(dir, "build-")
	if err != nil {
		return Program{}, err
	}
	path := target.programPath(tmp)
	ldflags := "-ldflags=-buildid="
	if g.Linkname {
		ldflags += " -checklinkname=0"
	}
	// Without paths or a build ID, the file stays the same when the project moves or a comment changes.
	if _, err := g.goCommand(ctx, target, dir, "build", "-trimpath", ldflags, "-o", path); err != nil {
		return Program{}, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return Program{}, err
	}
	if bytes.HasPrefix(data, []byte("!<arch>")) {
		return Program{}, &Error{g.String(), "it is not a main package"}
	}
	return describe(path, data), nil
}

// Compile reports whether the program compiles, without the cost of linking it. It works in dir.
func (g Go) Compile(ctx context.Context, dir string) error {
	_, err := g.goCommand(ctx, Host(), dir, "list", "-trimpath", "-export")
	return err
}

// goCommand runs the go command on the program, and returns its standard output. It keeps the overlay in dir meanwhile.
func (g Go) goCommand(ctx context.Context, target Platform, dir string, args ...string) ([]byte, error) {
	tmp, err := os.MkdirTemp(dir, "overlay-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(tmp)
	overlay, names, err := g.writeOverlay(tmp)
	if err != nil {
		return nil, err
	}
	args = append(args, "-buildvcs=false", "-overlay", overlay)
	if len(g.Tags) > 0 {
		args = append(args, "-tags", strings.Join(g.Tags, ","))
	}
	env := []string{"GOOS=" + target.OS, "GOARCH=" + target.Arch, "TMPDIR=" + tmp}
	if g.AsJudge {
		args, env = slices.Concat(args, judgeFlags, []string{CompilerFlag(target.Arch)}), append(env, judgeEnv...)
	}
	cmd := exec.CommandContext(ctx, "go", append(args, g.Package...)...)
	cmd.Dir = g.Dir
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if refusal, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, &Error{g.String(), names.Replace(strings.TrimSpace(string(refusal.Stderr)))}
	} else if err != nil {
		return nil, fmt.Errorf("cannot build %s: %w; install Go from https://go.dev/dl", g.String(), err)
	}
	return out, nil
}

// writeOverlay returns the file that -overlay takes, and what turns the replacement files' paths back into the user's.
func (g Go) writeOverlay(tmp string) (string, *strings.Replacer, error) {
	replace := make(map[string]string)
	var names []string
	root, err := filepath.Abs(g.Dir)
	if err != nil {
		return "", nil, err
	}
	for name, data := range g.Overlay {
		path := filepath.Join(tmp, fmt.Sprintf("overlay%d.go", len(replace)))
		if err := os.WriteFile(path, data, 0o644); err != nil {
			return "", nil, err
		}
		// A relative path matches however the go command spells its folder, symbolic links and all.
		replace[filepath.FromSlash(name)] = path
		names = append(names, path, name)
		if short, err := filepath.Rel(root, path); err == nil { // the go command prints the shorter of the two
			names = append(names, short, name)
		}
	}
	data, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		return "", nil, err
	}
	path := filepath.Join(tmp, "overlay.json")
	return path, strings.NewReplacer(names...), os.WriteFile(path, data, 0o644)
}
