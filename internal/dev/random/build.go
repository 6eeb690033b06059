package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"quench/internal/dev/random/smith"
)

// Many programs go into one executable, which saves all but one link. Each is compiled on its own, with its main
// package made a library whose last init function calls main. Their paths sort after the standard library's, so
// they start one after another, each in the order that it would have alone.

// An outcome is what a program printed, or why it did not get to its end.
type outcome struct {
	output string
	err    error
}

const (
	endMark   = "the end\n"
	timeLimit = time.Minute // for all of a build's programs, which take milliseconds
	maxOutput = 64 << 20
)

// rootOf returns the import path of the ith program of a batch.
func rootOf(i int) string { return fmt.Sprintf("%s%04d", smith.Root, i) }

// moved returns the text of a file of the ith program, with its imports below rootOf(i).
func moved(text string, i int) string {
	return strings.ReplaceAll(text, `"`+smith.Root+"/", `"`+rootOf(i)+"/")
}

var mainClause = regexp.MustCompile(`(?m)^package main\b`)

// A build is one such executable, in a folder of its own.
type build struct {
	*toolchain
	dir string
}

// runAll compiles the programs with some flags, and runs them. It passes over those that are nil.
func (t *toolchain) runAll(ctx context.Context, programs []smith.Program, flags ...string) ([]outcome, error) {
	dir, err := os.MkdirTemp("", "quench-random-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	b := build{t, dir}
	if err := b.configure(ctx, programs); err != nil {
		return nil, err
	}
	outcomes := make([]outcome, len(programs))
	var waiting []int
	for i, prog := range programs {
		if outcomes[i].err = b.compileProgram(ctx, i, prog, flags); prog != nil && outcomes[i].err == nil {
			waiting = append(waiting, i)
		}
	}
	// A program that crashes or hangs keeps those after it from running, so they are linked again.
	for len(waiting) > 0 {
		if err := b.link(ctx, waiting); err != nil {
			return nil, err
		}
		output, err := b.execute(ctx)
		for ended := true; ended && len(waiting) > 0; waiting = waiting[1:] {
			o := &outcomes[waiting[0]]
			if o.output, output, ended = strings.Cut(output, endMark); !ended {
				o.err = cmp.Or(err, errors.New("it exits early"))
			}
		}
	}
	return outcomes, ctx.Err()
}

func (b build) archive(importPath string) string {
	return filepath.Join(b.dir, strings.ReplaceAll(importPath, "/", "-")+".a")
}

// configure lists the packages that the build has, or will have.
func (b build) configure(ctx context.Context, programs []smith.Program) error {
	own := archives{}
	var standard []string
	for i, prog := range programs {
		for _, pkg := range prog {
			own[path.Join(rootOf(i), pkg.Dir)] = b.archive(path.Join(rootOf(i), pkg.Dir))
			for _, file := range pkg.Files {
				syntax, _ := parser.ParseFile(token.NewFileSet(), "", file.Text, parser.ImportsOnly) // the compiler will report errors
				for _, spec := range syntax.Imports {
					if imported, _ := strconv.Unquote(spec.Path.Value); !strings.HasPrefix(imported, smith.Root) {
						standard = append(standard, imported)
					}
				}
			}
		}
	}
	library, err := b.library(ctx, standard...)
	if err != nil {
		return err
	}
	maps.Copy(own, library)
	return own.write(filepath.Join(b.dir, "importcfg"))
}

func (b build) compileProgram(ctx context.Context, i int, prog smith.Program, flags []string) error {
	// The names must differ, or Go 1.12 links the programs' types interface{ get() int } as one.
	clause := "package " + path.Base(rootOf(i))
	for _, pkg := range prog {
		var files []smith.File
		for _, file := range pkg.Files {
			files = append(files, smith.File{Name: file.Name, Text: mainClause.ReplaceAllString(moved(file.Text, i), clause)})
		}
		if pkg.Dir == "" {
			files[len(files)-1].Text += fmt.Sprintf("\nfunc init() { main(); print(%q) }\n", endMark)
		}
		if err := b.compile(ctx, path.Join(rootOf(i), pkg.Dir), files, flags...); err != nil {
			return err
		}
	}
	return nil
}

func (b build) compile(ctx context.Context, importPath string, files []smith.File, flags ...string) error {
	args := append([]string{"-p", importPath, "-o", b.archive(importPath), "-pack", "-complete", "-dwarf=false", "-importcfg", "importcfg"}, flags...)
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(b.dir, file.Name), []byte(file.Text), 0o644); err != nil {
			return err
		}
		args = append(args, file.Name)
	}
	_, err := b.run(ctx, b.dir, filepath.Join(b.tools, "compile"), args...)
	return err
}

func (b build) link(ctx context.Context, programs []int) error {
	driver := "package main\n"
	for _, i := range programs {
		driver += fmt.Sprintf("import _ %q\n", rootOf(i))
	}
	if err := b.compile(ctx, "main", []smith.File{{Name: "driver.go", Text: driver + "func main() {}\n"}}); err != nil {
		return err
	}
	_, err := b.run(ctx, b.dir, filepath.Join(b.tools, "link"), "-s", "-w", "-importcfg", "importcfg", "-o", "all.exe", b.archive("main"))
	return err
}

// execute returns what the executable writes with println.
func (b build) execute(ctx context.Context) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	var output limitedBuffer
	cmd := exec.CommandContext(ctx, filepath.Join(b.dir, "all.exe"))
	cmd.Stderr = &output
	err := cmd.Run()
	return output.text.String(), err
}

type limitedBuffer struct{ text bytes.Buffer }

func (b *limitedBuffer) Write(p []byte) (int, error) {
	if b.text.Len() > maxOutput {
		return 0, errors.New("it prints too much")
	}
	return b.text.Write(p)
}
