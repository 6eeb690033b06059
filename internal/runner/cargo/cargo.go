// Package cargo builds the program of a "cargo run" command, so that it can be run many times without cargo.
//
// It builds as a kit's README says to: in the crate's own folder, so that the crate's .cargo/config.toml and
// rust-toolchain.toml apply, and into that folder's target. A target folder that CARGO_TARGET_DIR shares would not do,
// since every AtCoder kit is the crate "tools", and cargo would take one contest's scorer for another's.
package cargo

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/process"
)

// A Target is a program that cargo can build.
type Target struct {
	dir     string   // the crate's, where cargo runs
	command []string // "cargo build" and its flags
	name    string   // for messages
}

// valued are the flags of cargo run that take the next argument as their value.
var valued = []string{
	"--bin", "--example", "--manifest-path", "-p", "--package", "-F", "--features", "--profile",
	"--target", "--target-dir", "-j", "--jobs", "--color", "--config", "-Z",
}

// Run splits a command that runs in the absolute dir into its target and that program's arguments, if it is "cargo run".
func Run(dir string, command []string) (t Target, args []string, ok bool) {
	at := 1
	if len(command) > 1 && strings.HasPrefix(command[1], "+") { // a toolchain
		at++
	}
	if len(command) <= at || command[0] != "cargo" || command[at] != "run" && command[at] != "r" {
		return t, nil, false
	}
	t = Target{dir: dir, command: append(slices.Clone(command[:at]), "build"), name: "the crate's program"}
	for args = command[at+1:]; len(args) > 0 && strings.HasPrefix(args[0], "-"); {
		flag := args[0]
		if args = args[1:]; flag == "--" {
			break
		}
		name, value, hasValue := strings.Cut(flag, "=")
		if slices.Contains(valued, flag) && len(args) > 0 {
			value, hasValue, args = args[0], true, args[1:]
		}
		if name == "--manifest-path" || name == "--target-dir" || name == "--config" && !strings.Contains(value, "=") {
			if value = filepath.FromSlash(value); !filepath.IsAbs(value) {
				value = filepath.Join(dir, value)
			}
		}
		switch name {
		case "-q", "--quiet":
			continue
		case "--manifest-path":
			t.dir = filepath.Dir(value)
		case "--bin":
			t.name = value
		}
		if t.command = append(t.command, name); hasValue {
			t.command = append(t.command, value)
		}
	}
	return t, args, true
}

// Build returns the program, which cargo builds if its sources have changed. Cargo's progress goes to notef.
func (t Target) Build(ctx context.Context, notef func(format string, args ...any)) (build.Program, error) {
	if err := process.Installed("cargo", t.dir); err != nil {
		return build.Program{}, fmt.Errorf("%s is built from Rust sources: %w", t.name, err)
	}
	output := filepath.Join(t.dir, "target")
	exit, err := process.Exec(ctx, process.Command{
		Args: append(slices.Clone(t.command), "--message-format=json-render-diagnostics"),
		Env:  []string{"CARGO_TERM_COLOR=never", "CARGO_TARGET_DIR=" + output, "CARGO_BUILD_BUILD_DIR=" + output},
		Dir:  t.dir, Watch: &progress{name: t.name, notef: notef},
	})
	if err != nil {
		return build.Program{}, err
	} else if exit.Failure != "" {
		log := "\n" + string(exit.Log)
		return build.Program{}, fmt.Errorf("cargo cannot build %s:\n%.4000s", t.name, strings.TrimSpace(log[max(strings.Index(log, "\nerror"), 0):]))
	}
	path, ok := chosen(exit.Stdout)
	if !ok {
		return build.Program{}, errors.New(`cargo cannot tell which program to run; name it with "--bin", NAME`)
	}
	data, err := os.ReadFile(path)
	return build.Program{Path: path, Hash: string(result.DigestOf(data))}, err
}

// chosen returns the program that cargo run would start, of those that its JSON messages name:
// the only one, or the one that its manifest has as default-run.
func chosen(messages []byte) (path string, ok bool) {
	programs := 0
	for line := range bytes.Lines(messages) {
		var artifact struct {
			Executable string
			Manifest   string `json:"manifest_path"`
			Target     struct{ Name string }
		}
		if json.Unmarshal(line, &artifact) != nil || artifact.Executable == "" {
			continue
		}
		var manifest struct {
			Package struct {
				DefaultRun string `toml:"default-run"`
			}
		}
		path, programs = artifact.Executable, programs+1
		if text, err := os.ReadFile(artifact.Manifest); err == nil && toml.Unmarshal(text, &manifest) == nil && manifest.Package.DefaultRun == artifact.Target.Name {
			return path, true
		}
	}
	return path, programs == 1
}

// activity matches a line in which cargo says what it is doing. It prints none if the program is up to date.
var activity = regexp.MustCompile(`(?m)^ *((?:Updating|Downloading|Compiling|Blocking|info:) [^\r\n]*)`)

// A progress passes on cargo's activity, and not the compiler's warnings.
type progress struct {
	name  string
	notef func(format string, args ...any)
	rest  []byte // a line that has not ended yet
}

func (p *progress) Write(data []byte) (int, error) {
	p.rest = append(p.rest, data...)
	whole := bytes.LastIndexByte(p.rest, '\n') + 1
	for _, line := range activity.FindAllSubmatch(p.rest[:whole], -1) {
		p.notef("building %s with cargo: %s", p.name, line[1])
	}
	p.rest = p.rest[whole:]
	return len(data), nil
}
