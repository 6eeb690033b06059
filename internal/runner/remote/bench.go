package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
)

// A bench is a shift's programs, installed on the worker.
type bench struct {
	worker string
	local  dispatch.Local
}

// install fetches the files that the terms name, and sets them up in the shift's folder.
func (s *service) install(ctx context.Context, t terms) (*bench, error) {
	files, err := s.fetch(ctx, t.Solver, t.Rival, t.Tester)
	if err != nil {
		return nil, fmt.Errorf("cannot fetch the solver: %w", err)
	}
	b := &bench{worker: s.Name}
	if err = os.MkdirAll(s.folder(), 0o700); err == nil {
		b.local.Program, err = build.Install(files[t.Solver], s.folder())
	}
	if err == nil && t.Rival != "" {
		b.local.Rival, err = build.Install(files[t.Rival], s.folder())
	}
	b.local.Dir = filepath.Dir(b.local.Program.Path)
	if err != nil {
		return nil, refusal{fmt.Errorf("cannot install the solver: %w", err)}
	}
	if t.Tester == "" {
		return b, nil
	}
	b.local.Tester, err = tester.Unpack(files[t.Tester], filepath.Join(s.folder(), "tester"))
	if err == nil {
		err = process.Installed(b.local.Tester.Args[0], b.local.Tester.Dir)
	}
	if err != nil {
		return nil, unfit(err)
	}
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

// solve runs an order. An error is a misfit or a refusal, since no other order would fare better.
func (b *bench) solve(ctx context.Context, job dispatch.Job) (tester.Outcome, error) {
	exit, err := b.local.Solve(ctx, job)
	switch tester := exit.Tester; {
	case errors.Is(err, fs.ErrPermission):
		return exit, refusal{fmt.Errorf("this worker may not run programs in %s; set its TMPDIR to another folder", os.TempDir())}
	case err != nil && b.local.Tester != nil:
		return exit, unfit(err)
	case err != nil:
		return exit, refusal{err}
	case tester == nil || tester.Failure == "":
	case strings.Contains(tester.Failure, "illegal instruction"):
		return exit, unfit(errors.New("it was built for another processor"))
	case tester.Idle:
		if line := lacking.Find(fmt.Appendf(nil, "%s\n%s", tester.Log, tester.Failure)); line != nil {
			return exit, unfit(fmt.Errorf("%.300s", bytes.TrimSpace(line)))
		}
		// The fault may be the project's, so the coordinator judges.
		tester.Log = fmt.Appendf(tester.Log, "\n(on the worker %s, which has only the files that the tester's command names)\n", b.worker)
	}
	return exit, nil
}

// lacking matches the line in which a loader, a shell, Java or Python says that a program needs what this system has not.
var lacking = regexp.MustCompile(`.*(version .* not found|error while loading shared libraries|Library not loaded|` +
	`UnsupportedClassVersionError|UnsatisfiedLinkError|Unable to locate a Java Runtime|ModuleNotFoundError|` +
	`(command|:) not found|exit status (12[67]|0xc0000135)).*`)

func unfit(cause error) error {
	return misfit{fmt.Errorf("this worker's system cannot run the tester: %w", cause)}
}
