// Package cargo builds the program of a "cargo run" command once.
//
// It leaves a stamp of the build in the crate's target folder. While the sources and the program
// match that, cargo is not called, and need not be installed.
package cargo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/process"
)

// A Target is a program that cargo can build.
type Target struct {
	dir     string   // where cargo runs
	command []string // "cargo build" and its flags
	crate   string   // the folder of Cargo.toml
	name    string   // for messages
}

// valued are the flags of cargo run that take the next argument as their value.
var valued = []string{
	"--bin", "--example", "--manifest-path", "-p", "--package", "-F", "--features", "--profile",
	"--target", "--target-dir", "-j", "--jobs", "--color", "--config", "-Z",
}

// Run splits a command that runs in dir into its target and that program's arguments, if it is "cargo run".
func Run(dir string, command []string) (t Target, args []string, ok bool) {
	at := 1
	if len(command) > 1 && strings.HasPrefix(command[1], "+") { // a toolchain
		at++
	}
	if len(command) <= at || command[0] != "cargo" || command[at] != "run" && command[at] != "r" {
		return t, nil, false
	}
	t = Target{dir: dir, command: append(slices.Clone(command[:at]), "build"), crate: dir, name: "the crate's program"}
	for args = command[at+1:]; len(args) > 0 && strings.HasPrefix(args[0], "-"); {
		flag := args[0]
		if args = args[1:]; flag == "--" {
			break
		}
		if slices.Contains(valued, flag) && len(args) > 0 {
			t.command = append(t.command, flag, args[0])
			flag, args = flag+"="+args[0], args[1:]
		} else if flag != "-q" && flag != "--quiet" {
			t.command = append(t.command, flag)
		}
		if manifest, ok := strings.CutPrefix(flag, "--manifest-path="); ok {
			t.crate = filepath.Dir(within(dir, manifest))
		} else if name, ok := strings.CutPrefix(flag, "--bin="); ok {
			t.name = name
		}
	}
	return t, args, true
}

// Build returns the program, and builds it if its sources have changed. Cargo's progress goes to notef.
// The program has no path if the command leaves it to cargo to choose among several.
func (t Target) Build(ctx context.Context, notef func(format string, args ...any)) (build.Program, error) {
	if program, ok := t.stamped(); ok {
		return program, nil
	}
	if err := process.Installed("cargo", t.dir); err != nil {
		return build.Program{}, fmt.Errorf("%s is built from Rust sources: %w", t.name, err)
	}
	notef("building %s with cargo; a first build can take a minute", t.name)
	exit, err := process.Exec(ctx, process.Command{
		Args: append(slices.Clone(t.command), "--message-format=json-render-diagnostics"),
		Dir:  t.dir, Env: []string{"CARGO_TERM_COLOR=never"}, Watch: &progress{notef: notef},
	})
	if err != nil {
		return build.Program{}, err
	} else if exit.Failure != "" {
		return build.Program{}, fmt.Errorf("cargo cannot build %s:\n%s", t.name, errorsIn(exit.Log))
	}
	programs := executables(exit.Stdout)
	if len(programs) != 1 {
		return build.Program{}, nil
	}
	return t.stamp(programs[0])
}

// executables returns the programs that cargo's JSON messages name.
func executables(messages []byte) (paths []string) {
	for line := range bytes.Lines(messages) {
		var artifact struct{ Executable string }
		if json.Unmarshal(line, &artifact) == nil && artifact.Executable != "" {
			paths = append(paths, artifact.Executable)
		}
	}
	return paths
}

// errorsIn returns cargo's output from its first error on, as far as suits a message.
func errorsIn(log []byte) string {
	const shown = 4000
	text := "\n" + string(log)
	text = text[max(strings.Index(text, "\nerror"), 0):]
	return strings.ToValidUTF8(strings.TrimSpace(text[:min(len(text), shown)]), "")
}

// A progress passes on the lines in which cargo says what it is doing, and not the compiler's warnings.
type progress struct {
	notef func(format string, args ...any)
	rest  []byte
}

func (p *progress) Write(data []byte) (int, error) {
	p.rest = append(p.rest, data...)
	for {
		line, rest, whole := bytes.Cut(p.rest, []byte("\n"))
		if !whole {
			return len(data), nil
		}
		p.rest = rest
		text := strings.TrimSpace(string(line))
		if verb, _, _ := strings.Cut(text, " "); slices.Contains([]string{"Updating", "Downloading", "Compiling", "Blocking", "info:"}, verb) {
			p.notef("  %s", text)
		}
	}
}

// within resolves a path from dir.
func within(dir, path string) string {
	if path = filepath.FromSlash(path); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(dir, path)
}

func digestFile(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	return string(result.DigestOf(data))
}
