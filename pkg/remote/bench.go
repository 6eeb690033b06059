package remote

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"quench/pkg/run"
)

// A bench is a shift's programs, installed on the worker.
type bench struct {
	solver, rival run.Local
}

// install fetches the files that the terms name, and sets them up in the shift's folder.
func (s *service) install(ctx context.Context, t terms) (*bench, error) {
	files, err := s.fetch(ctx, t.Solver, t.Rival, t.Tester)
	if err != nil {
		return nil, fmt.Errorf("cannot fetch the solver: %w", err)
	}
	b := new(bench)
	b.solver, err = place(filepath.Join(s.folder(), "solver"), t.Solver, files[t.Solver])
	if err == nil && t.Rival != "" {
		b.rival, err = place(filepath.Join(s.folder(), "rival"), t.Rival, files[t.Rival])
	}
	if err != nil {
		return nil, refusal{fmt.Errorf("cannot install the solver: %w", err)}
	}
	b.solver.Limit, b.rival.Limit = t.Limit, t.Limit
	return b, nil
}

// fetch gets objects, going on from whatever the last shift had of them. It skips empty names.
func (s *service) fetch(ctx context.Context, names ...digest) (map[digest][]byte, error) {
	earlier := s.downloads
	s.downloads = make(map[digest]*download)
	for _, name := range names {
		if d := earlier[name]; d != nil {
			s.downloads[name] = d
		} else if name != "" {
			s.downloads[name] = new(download)
		}
	}
	files := make(map[digest][]byte)
	for name, d := range s.downloads {
		data, err := d.finish(ctx, s.wire, name)
		if err != nil {
			return nil, err
		}
		files[name] = data
	}
	return files, nil
}

// place writes a program into a new folder, in which it will also run.
func place(dir string, name digest, data []byte) (run.Local, error) {
	program := run.Program{Path: filepath.Join(dir, "solver"), Hash: string(name)}
	if runtime.GOOS == "windows" {
		program.Path += ".exe"
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return run.Local{}, err
	}
	return run.Local{Program: program, Dir: dir}, os.WriteFile(program.Path, data, 0o700)
}

func (b *bench) solve(ctx context.Context, input []byte, brief brief) (run.Exit, error) {
	if brief.Rival {
		return b.rival.Solve(ctx, input, brief.Env)
	}
	return b.solver.Solve(ctx, input, brief.Env)
}
