package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"quench/internal/pack"
	"quench/internal/pack/goversion"
)

// A verdict is how a test fared.
type verdict string

const (
	passed   verdict = "passed"
	refused  verdict = "refused"
	excepted verdict = "exception"
	failed   verdict = "WRONG"
	skipped  verdict = "skipped" // it does not pass unpacked either
)

const timeLimit = 2 * time.Minute

//go:embed exceptions.txt
var exceptions string

// oldFaults are the further exceptions for an old compiler, each with the newest of the releases tried that needs it.
//
//go:embed oldfaults.txt
var oldFaults string

// exception returns the documented exception under which a test falls, if any.
func (j judge) exception(t test) string {
	list, reason := exceptions, ""
	if j.compiler != "" {
		list += oldFaults
	}
	for line := range strings.Lines(list) {
		name, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		if name == "#" {
			reason = rest
		} else if name == t.name && (rest == "" || version.Compare(version.Lang("go"+j.version), "go"+rest) <= 0) {
			return reason
		}
	}
	return ""
}

// A judge says how tests are packed and built.
type judge struct {
	version  string
	modes    []pack.Minify // each must pass
	compiler string        // the go command for packed programs, if not the usual one
}

// oldEnv is the environment of an old go command, without the settings of the current Go.
func oldEnv() []string {
	return append(os.Environ(), "GOROOT=", "GOFLAGS=", "GOEXPERIMENT=", "GOENV=off", "GOTOOLCHAIN=local", "GO111MODULE=off", "CGO_ENABLED=0")
}

func releaseOf(compiler string) (goversion.Go, error) {
	cmd := exec.Command(compiler, "version")
	cmd.Env = oldEnv()
	out, err := cmd.Output()
	if words := strings.Fields(string(out)); err == nil && len(words) > 2 {
		return goversion.Parse(words[2])
	}
	return 0, fmt.Errorf("%s does not tell its release (%v); name a go command", compiler, err)
}

// try packs and runs a test. It runs the unpacked program only if something goes wrong, which
// halves the work.
func (j judge) try(ctx context.Context, t test) (v verdict, detail string, err error) {
	dir, err := os.MkdirTemp("", "quench-corpus-")
	if err != nil {
		return "", "", err
	}
	defer os.RemoveAll(dir)
	module, alone := filepath.Join(dir, "module"), filepath.Join(dir, "alone")
	if err := errors.Join(os.Mkdir(module, 0o755), os.Mkdir(alone, 0o755), t.makeModule(module)); err != nil {
		return "", "", err
	}

	var fault error
	for _, mode := range j.modes {
		var result *pack.Result
		if result, fault = pack.Pack(ctx, ".", pack.Options{Dir: module, Minify: mode, Go: j.version}); fault != nil {
			v = refused
			break
		}
		if err := os.WriteFile(filepath.Join(alone, "main.go"), result.Source, 0o644); err != nil {
			return "", "", err
		}
		if fault = t.run(ctx, j.compiler, alone, "main.go"); fault != nil {
			v = failed
			break
		}
	}
	switch {
	case fault == nil:
		return passed, "", nil
	case t.run(ctx, "", module, ".") != nil:
		return skipped, "", nil
	case v == failed && j.exception(t) != "":
		return excepted, j.exception(t), nil
	}
	detail, _, _ = strings.Cut(fault.Error(), "\n")
	if _, rest, ok := strings.Cut(detail, filepath.Join(filepath.Base(dir), "module")); ok {
		detail = rest[1:]
	}
	return v, detail, nil
}

// run builds and runs a program, and fails unless it exits 0 and prints what the test wants.
func (t test) run(ctx context.Context, compiler, dir, pattern string) error {
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	program := filepath.Join(dir, "test.exe")
	build := exec.CommandContext(ctx, cmp.Or(compiler, "go"), "build", "-gcflags=-dwarf=false", "-ldflags=-w", "-o", program, pattern)
	if build.Dir = dir; compiler != "" {
		build.Env = oldEnv()
	}
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("does not build: %.200q", out)
	}
	cmd := exec.CommandContext(ctx, program)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	if out, err := cmd.CombinedOutput(); err != nil || !bytes.Equal(out, t.want()) {
		return fmt.Errorf("%s, after printing %.200q", cmd.ProcessState, out)
	}
	return nil
}
