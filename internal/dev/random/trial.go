package main

import (
	"context"
	"fmt"
	"go/types"
	"os"
	"path"
	"path/filepath"
	"strings"

	"quench/internal/dev/random/smith"
	"quench/internal/pack"
	"quench/internal/pack/goversion"
)

// A tester compares packed programs with the same as written.
type tester struct {
	today  *toolchain
	std    types.Importer
	packer packer
}

// A form is one way to pack a program, with the toolchain that builds the result.
type form struct {
	release goversion.Go
	minify  pack.Minify
	judge   *toolchain
}

func (f form) String() string {
	return fmt.Sprintf("--go %s --minify %s", f.release, minifyFlag[f.minify])
}

// compilerFlags leaves the optimiser to the readable form, from which the other differs only in its names.
func (f form) compilerFlags() []string {
	if f.minify == pack.Max {
		return []string{"-N", "-l"}
	}
	return nil
}

// formsFor returns the readable and the smallest form for a release.
func formsFor(release goversion.Go, judge *toolchain) []form {
	return []form{{release, pack.Off, judge}, {release, pack.Max, judge}}
}

// A verdict says how a program fares. A worse one is greater.
type verdict int

const (
	right   verdict = iota
	refused         // by the packer
	wrong           // the packed file does not compile, crashes or prints something else
	invalid         // the program fails as it is written, which only one that is being shrunk may do
)

func (v verdict) String() string { return [...]string{"right", "refused", "wrong", "invalid"}[v] }

// A finding is a program's worst verdict, with the first form that gets it.
type finding struct {
	verdict verdict
	form    form
	detail  string
}

// try returns a finding for each program.
func (t tester) try(ctx context.Context, programs []smith.Program, forms ...form) ([]finding, error) {
	// The reference is built without the optimiser, which is quicker and has fewer faults.
	written, err := t.today.runAll(ctx, programs, "-N", "-l", "-lang", t.today.release.Lang())
	if err != nil {
		return nil, err
	}
	findings := make([]finding, len(programs))
	note := func(i int, f finding) {
		if f.verdict > findings[i].verdict {
			findings[i] = f
		}
	}
	for i, o := range written {
		if o.err != nil {
			note(i, finding{verdict: invalid, detail: o.failure()})
		}
	}

	dir, err := os.MkdirTemp("", "quench-random-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	if err := t.writeModule(dir, programs); err != nil {
		return nil, err
	}
	packOne, err := t.packer(ctx, dir)
	if err != nil {
		return nil, err
	}
	for _, f := range forms {
		packed := make([]smith.Program, len(programs))
		for i := range programs {
			if source, err := packOne(rootOf(i), f.release, f.minify); err != nil {
				note(i, finding{refused, f, err.Error()})
			} else if written[i].err == nil {
				packed[i] = smith.Program{{Files: []smith.File{{Name: "main.go", Text: string(source)}}}}
			}
		}
		outcomes, err := f.judge.runAll(ctx, packed, f.compilerFlags()...)
		if err != nil {
			return nil, fmt.Errorf("with %s: %w", f, err)
		}
		for i, o := range outcomes {
			if o.err != nil {
				note(i, finding{wrong, f, o.failure()})
			} else if packed[i] != nil && o.output != written[i].output {
				note(i, finding{wrong, f, difference(o.output, written[i].output)})
			}
		}
	}
	return findings, nil
}

// writeModule writes the programs as one module, the ith at rootOf(i).
func (t tester) writeModule(dir string, programs []smith.Program) error {
	module := path.Dir(smith.Root)
	files := map[string]string{"go.mod": fmt.Sprintf("module %s\n\ngo %s\n", module, t.today.release)}
	for i, prog := range programs {
		for _, pkg := range prog {
			for _, file := range pkg.Files {
				files[path.Join(path.Base(rootOf(i)), pkg.Dir, file.Name)] = moved(file.Text, i)
			}
		}
	}
	for name, text := range files {
		name = filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}

// failure words an outcome that has an error, with the last of its output.
func (o outcome) failure() string {
	const shown = 600
	return strings.TrimSpace(fmt.Sprintf("%v\n%s", o.err, o.output[max(0, len(o.output)-shown):]))
}

// difference words the first line in which two outputs differ.
func difference(got, want string) string {
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	i := 0
	for i < min(len(gotLines), len(wantLines))-1 && gotLines[i] == wantLines[i] {
		i++
	}
	return fmt.Sprintf("line %d is %q, and should be %q", i+1, gotLines[i], wantLines[i])
}
