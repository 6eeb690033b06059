// Package build turns source code into programs, for this machine or for a worker's.
//
// [Go] is the [Builder] for Go, and [File] that for other languages. What runs a [Program] does not know which made it.
package build

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// A Builder builds one program from its source.
type Builder interface {
	// Build makes the program for a platform in a new folder under dir, an absolute path that the caller removes.
	// A fault in the source is an *Error.
	Build(ctx context.Context, target Platform, dir string) (Program, error)
	// String names the source in messages.
	String() string
}

// A Platform is an operating system and a processor, in Go's names.
type Platform struct {
	OS, Arch string
}

// Host is the platform of this process.
func Host() Platform { return Platform{runtime.GOOS, runtime.GOARCH} }

func (p Platform) String() string { return p.OS + "/" + p.Arch }

// programPath returns the path of the program in dir.
func (p Platform) programPath(dir string) string {
	if p.OS == "windows" {
		return filepath.Join(dir, "solver.exe")
	}
	return filepath.Join(dir, "solver")
}

// A Program is one file: an executable, or a bundle of a script and its command.
type Program struct {
	Path string
	Hash string // the SHA-256 of its bytes, which changes only when the code does
	// Settings are the compiler and those of its settings that bear on speed or arithmetic; empty if they are not known.
	Settings string

	command string // of a bundle, with NUL between the arguments, so that programs stay comparable
}

// Args returns the command that runs the program.
func (p Program) Args() []string { return strings.Split(cmp.Or(p.command, p.Path), "\x00") }

// An Error is the compiler's refusal of a source.
type Error struct {
	Source string
	Output string
}

func (e *Error) Error() string {
	return fmt.Sprintf("cannot build %s:\n%s", e.Source, e.Output)
}

// Install writes a program that was built earlier, or on another machine, into a new folder under dir.
func Install(data []byte, dir string) (Program, error) {
	dir, err := os.MkdirTemp(dir, "build-")
	if err != nil {
		return Program{}, err
	}
	program := describe(Host().programPath(dir), data)
	command, err := unbundle(data, dir)
	program.command = strings.Join(command, "\x00")
	return program, errors.Join(err, os.WriteFile(program.Path, data, 0o755))
}

// Port returns the program for another platform that matches native, which b built for this machine.
// That may have been hours ago, so it builds for this machine again too, and fails if the source has changed.
func Port(ctx context.Context, b Builder, native Program, target Platform, dir string) (Program, error) {
	if target == Host() {
		return native, nil
	}
	ported, err := b.Build(ctx, target, dir)
	if err != nil {
		return Program{}, err
	}
	again, err := b.Build(ctx, Host(), dir)
	if err == nil && again.Hash != native.Hash {
		err = fmt.Errorf("the source of %v has changed since the coordinator started, so it cannot be built for %v", b, target)
	}
	return ported, err
}

func describe(path string, data []byte) Program {
	return Program{Path: path, Hash: fmt.Sprintf("%x", sha256.Sum256(data)), Settings: settingsOf(data)}
}
