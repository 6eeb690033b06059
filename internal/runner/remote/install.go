package remote

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
)

// install downloads the artifacts that a grant names, and sets them up in the lease's folder.
func (l *workerLease) install(ctx context.Context, g grant) (*dispatch.Local, error) {
	if err := l.download(ctx, g.Solver, g.Rival, g.Tester); err != nil {
		return nil, fmt.Errorf("cannot fetch the solver: %w", err)
	}
	local := &dispatch.Local{Machine: l.machine}
	err := os.MkdirAll(l.folder(), 0o700)
	if err == nil {
		local.Program, err = build.Install(l.downloads[g.Solver].data, l.folder())
	}
	if err == nil && g.Rival != "" {
		local.Rival, err = build.Install(l.downloads[g.Rival].data, l.folder())
	}
	if err != nil {
		return nil, permanentError{fmt.Errorf("cannot install the solver: %w", err)}
	}
	local.Dir = filepath.Dir(local.Program.Path)
	for _, program := range []build.Program{local.Program, local.Rival} {
		if err := process.Installed(program.Args()[0], local.Dir); program.Path != "" && err != nil {
			return nil, cannotRunSolver(err)
		}
	}
	if g.Tester == "" {
		return local, nil
	}
	dir := filepath.Join(l.folder(), "tester")
	local.Tester, err = tester.Unpack(l.downloads[g.Tester].data, dir)
	if err == nil {
		err = process.Installed(local.Tester.Args[0], dir)
	}
	if err != nil {
		return nil, cannotRunTester(err)
	}
	return local, nil
}

// download completes the named objects in w.downloads, and drops all others. It skips empty names.
func (w *worker) download(ctx context.Context, names ...digest) error {
	maps.DeleteFunc(w.downloads, func(name digest, _ *partialObject) bool { return !slices.Contains(names, name) })
	for _, name := range slices.DeleteFunc(names, func(name digest) bool { return name == "" }) {
		if w.downloads[name] == nil {
			w.downloads[name] = new(partialObject)
		}
		if _, err := w.downloads[name].finish(ctx, w.transport, name); err != nil {
			return err
		}
	}
	return nil
}

// solve runs a job. An error means that this machine could run no other job either,
// so it is an unsuitableError or a permanentError.
func (w *workerLease) solve(ctx context.Context, local *dispatch.Local, job dispatch.Job) (tester.Outcome, error) {
	untried := w.runs.Load() == 0 // once the solver has run here, a crash is its own
	outcome, err := local.Solve(ctx, job)
	if untried && outcome.Failure != "" {
		if line := unfitMachine.Find(fmt.Appendf(nil, "%s\n%s", outcome.Log, outcome.Failure)); line != nil {
			return outcome, cannotRunSolver(fmt.Errorf("%.300s", bytes.TrimSpace(line)))
		}
	}
	switch exit := outcome.Tester; {
	case errors.Is(err, fs.ErrPermission):
		return outcome, permanentError{fmt.Errorf("this worker may not run programs in %s; set its TMPDIR to another folder", os.TempDir())}
	case err != nil && local.Tester != nil:
		return outcome, cannotRunTester(err)
	case err != nil:
		return outcome, cannotRunSolver(err)
	case exit == nil || exit.Failure == "":
	case strings.Contains(exit.Failure, "illegal instruction"):
		return outcome, cannotRunTester(errors.New("it was built for another processor"))
	case exit.Idle:
		if line := missingDependency.Find(fmt.Appendf(nil, "%s\n%s", exit.Log, exit.Failure)); line != nil {
			return outcome, cannotRunTester(fmt.Errorf("%.300s", bytes.TrimSpace(line)))
		}
		// The tester may be at fault and not this machine, so the failure goes to the coordinator as a result.
		exit.Log = fmt.Appendf(exit.Log, "\n(on the worker %s, which has only the files that the tester's command names)\n", w.Name)
	}
	return outcome, nil
}

// missingDependency matches the line in which a loader, a shell, Java or Python says that something is not installed.
var missingDependency = regexp.MustCompile(`.*(version .* not found|error while loading shared libraries|Library not loaded|` +
	`UnsupportedClassVersionError|UnsatisfiedLinkError|Unable to locate a Java Runtime|ModuleNotFoundError|` +
	`(command|:) not found|exit status (12[67]|0xc0000135)).*`)

// unfitMachine matches the line which says that a solver cannot run here: a loader or Python misses something,
// or Python or the processor is too old.
var unfitMachine = regexp.MustCompile(`.*(: version .* not found \(required by|error while loading shared libraries|Library not loaded|` +
	`ModuleNotFoundError: |SyntaxError: |signal: illegal instruction|exit status (127|0xc0000135|0xc000001d)).*`)

func cannotRunSolver(cause error) error {
	return unsuitableError{fmt.Errorf("this worker's system cannot run the solver: %w", cause)}
}

func cannotRunTester(cause error) error {
	return unsuitableError{fmt.Errorf("this worker's system cannot run the tester: %w", cause)}
}
