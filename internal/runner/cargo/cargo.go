// Package cargo builds the program of a "cargo run" command, so that it can be run many times without cargo.
package cargo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"regexp"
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
	t = Target{dir: dir, command: append(slices.Clone(command[:at]), "build"), name: "the crate's program"}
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
		if name, ok := strings.CutPrefix(flag, "--bin="); ok {
			t.name = name
		}
	}
	return t, args, true
}

// Build returns the program, which cargo builds if its sources have changed. Cargo's progress goes to notef.
// The program has no path if the command leaves it to cargo to choose among several.
func (t Target) Build(ctx context.Context, notef func(format string, args ...any)) (build.Program, error) {
	if err := process.Installed("cargo", t.dir); err != nil {
		return build.Program{}, fmt.Errorf("%s is built from Rust sources: %w", t.name, err)
	}
	exit, err := process.Exec(ctx, process.Command{
		Args: append(slices.Clone(t.command), "--message-format=json-render-diagnostics"),
		Dir:  t.dir, Env: []string{"CARGO_TERM_COLOR=never"}, Watch: &progress{name: t.name, notef: notef},
	})
	if err != nil {
		return build.Program{}, err
	} else if exit.Failure != "" {
		log := "\n" + string(exit.Log)
		return build.Program{}, fmt.Errorf("cargo cannot build %s:\n%.4000s", t.name, strings.TrimSpace(log[max(strings.Index(log, "\nerror"), 0):]))
	}
	programs := executables(exit.Stdout)
	if len(programs) != 1 {
		return build.Program{}, nil
	}
	data, err := os.ReadFile(programs[0])
	return build.Program{Path: programs[0], Hash: string(result.DigestOf(data))}, err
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
