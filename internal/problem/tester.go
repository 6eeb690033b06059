package problem

import (
	"bytes"
	"context"
	"errors"
	"fmt"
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
	return &tester.Tester{Args: slices.Clone(tool.ready.args), Folders: tool.folders, Limit: p.config.ToolTimeLimit, Picture: tool.output}, nil
}

// ReadTester is Score for an outcome that has a Tester.
func (p *Problem) ReadTester(exit tester.Outcome) (contest.Score, error) {
	if p.tools == nil || exit.Tester == nil {
		return contest.Score{}, errors.New("the problem has no tester")
	}
	return p.tools.tester.readTester(exit)
}

// carried is the folder, on a worker, of the tester's files that have no place in the project.
const carried = "quench-carried"

// PackTester returns the tester and its files, for [tester.Unpack] on a machine that has no project.
// It is nil if there is no tester. An interpreter or java is not sent, and must be installed there.
func (p *Problem) PackTester(ctx context.Context, target build.Platform) ([]byte, error) {
	tester, err := p.Tester(ctx)
	if tester == nil {
		return nil, err
	}
	tool := p.tools.tester
	inUse, err := p.scorerInUse(ctx)
	if err != nil {
		return nil, err
	}
	if path := inUse.files.changed(); path != "" {
		return nil, errChanged(path)
	}
	files := make(map[string]string) // paths here, by their names on the worker
	for _, path := range inUse.files.paths() {
		if name, err := filepath.Rel(p.config.Root, path); err == nil && filepath.IsLocal(name) {
			files[filepath.ToSlash(name)] = path
		}
	}
	for i, arg := range tester.Args {
		flag, name := cutFlag(arg)
		if filepath.IsLocal(filepath.FromSlash(name)) {
			continue
		}
		// A file or folder that is named from outside the project gets a place of its own.
		from := filepath.Clean(p.config.Path(name))
		to := fmt.Sprintf("%s/%d/%s", carried, i, filepath.Base(from))
		for path := range inUse.files {
			if below, _ := filepath.Rel(from, path); within(from, path) && !within(from, p.config.Root) {
				files[filepath.ToSlash(filepath.Join(to, below))], tester.Args[i] = path, flag+"./"+to
			}
		}
	}
	carry := func(program string) {
		name := carried + "/0/" + filepath.Base(program)
		files[name], tester.Args[0] = program, "./"+name
	}
	if tool.ready.hash != "" && tool.ready.source == nil {
		carry(tool.ready.args[0])
	}
	for _, path := range files {
		if target != build.Host() && native(path) {
			return nil, fmt.Errorf("the tester needs %s, a program for %v, which cannot run on %v; use workers of this platform", filepath.Base(path), build.Host(), target)
		}
	}
	if tool.ready.source != nil {
		ported, err := build.Port(ctx, *tool.ready.source, build.Program{Path: tool.ready.args[0], Hash: tool.ready.hash}, target, tool.builds)
		if err != nil {
			return nil, err
		}
		carry(ported.Path)
	}
	return tester.Pack(files)
}

// native reports whether a file is machine code for Linux, macOS or Windows.
func native(path string) bool {
	start := textfile.Opening(path)
	return bytes.HasPrefix(start, []byte("\x7fELF")) || bytes.HasPrefix(start, []byte("\xcf\xfa\xed\xfe")) ||
		bytes.HasPrefix(start, []byte("MZ")) && strings.EqualFold(filepath.Ext(path), ".exe")
}
