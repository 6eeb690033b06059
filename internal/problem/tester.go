package problem

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/runner/build"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// Tester returns the program under which the solver must run, or nil if there is none.
func (p *Problem) Tester(ctx context.Context) (*tester.Tester, error) {
	if p.tools == nil || p.config.Tester == nil {
		return nil, nil
	}
	tool := p.tools.tester
	if err := tool.prepare(ctx); err != nil {
		return nil, err
	}
	return &tester.Tester{Args: slices.Clone(tool.ready.args), Dir: p.config.Root, Limit: p.config.ToolTimeLimit, Picture: tool.output}, nil
}

// ReadTester is Score for an outcome that has a Tester.
func (p *Problem) ReadTester(exit tester.Outcome) (contest.Score, error) {
	if p.tools == nil || exit.Tester == nil {
		return contest.Score{}, errors.New("the problem has no tester")
	}
	return p.tools.fromTester.readTester(exit)
}

// carried is the folder, on a worker, of the tester's files that have no place in the project.
const carried = "quench-carried"

// PackTester returns the tester and the files that it reads, for [tester.Unpack] on a machine that has no project.
// It is nil if there is no tester. An interpreter or java is not sent, and must be installed there.
func (p *Problem) PackTester(ctx context.Context, target build.Platform) ([]byte, error) {
	tester, err := p.Tester(ctx)
	if tester == nil {
		return nil, err
	}
	tool := p.tools.tester
	reads, err := tool.footprint(ctx)
	if err != nil {
		return nil, err
	}
	files := make(map[string]string)
	carry := func(arg int, path string) {
		name := fmt.Sprintf("%s/%d/%s", carried, arg, filepath.Base(path))
		files[name], tester.Args[arg] = path, "./"+name
	}
	for _, path := range reads.Files {
		if name, err := filepath.Rel(p.config.Root, path); err == nil && filepath.IsLocal(name) {
			files[filepath.ToSlash(name)] = path
		}
	}
	for i, arg := range tester.Args {
		path := p.config.Path(arg)
		if i == 0 && filepath.Base(arg) == arg {
			path, _ = exec.LookPath(arg)
		} else if filepath.IsLocal(filepath.FromSlash(arg)) {
			continue
		}
		if name, err := filepath.Rel(p.config.Root, path); err == nil && files[filepath.ToSlash(name)] != "" {
			tester.Args[i] = "./" + filepath.ToSlash(name)
		} else if slices.Contains(reads.Files, path) || i == 0 && tool.ready.hash != "" && tool.ready.source == nil {
			carry(i, path)
		}
	}
	for _, path := range files {
		if target != build.Host() && native(path) {
			return nil, fmt.Errorf("the tester needs %s, a program for %v, which cannot run on %v; use workers of this platform", filepath.Base(path), build.Host(), target)
		}
	}
	if tool.ready.source != nil {
		program, err := tool.port(ctx, target)
		if err != nil {
			return nil, err
		}
		carry(0, program)
	}
	return tester.Pack(files)
}

// port returns the path of a Go tool for a platform. That may be hours after the first build, so it
// builds for this machine again too, to be sure that the source is still the same.
func (t *tool) port(ctx context.Context, target build.Platform) (string, error) {
	if target == build.Host() {
		return t.ready.args[0], nil
	}
	ported, err := t.buildGo(ctx, *t.ready.source, target)
	if err != nil {
		return "", err
	}
	again, err := t.buildGo(ctx, *t.ready.source, build.Host())
	if err == nil && again.Hash != t.ready.hash {
		err = fmt.Errorf("the %s's source has changed since the coordinator started, so it cannot be built for %v", t.role, target)
	}
	return ported.Path, err
}

// native reports whether a file is machine code for Linux, macOS or Windows.
func native(path string) bool {
	start := textfile.Opening(path)
	return bytes.HasPrefix(start, []byte("\x7fELF")) || bytes.HasPrefix(start, []byte("\xcf\xfa\xed\xfe")) ||
		bytes.HasPrefix(start, []byte("MZ")) && strings.EqualFold(filepath.Ext(path), ".exe")
}
