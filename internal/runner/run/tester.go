package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quench/internal/files/textfile"
	"quench/internal/runner/run/internal/standin"
	"quench/internal/runner/workdir"
)

// A Tester is a contest's program that runs the solver itself, as an interactive judge does.
// It gets the test on standard input, and prints the answer.
type Tester struct {
	Args    []string      // "{solver}", "{in}" and "{seed}" stand for a program, the test's file and its seed
	Dir     string        // what its paths start from; it runs in a private likeness of this folder
	Limit   time.Duration // of its own work, beyond the solver's limit; 0 is none
	Picture string        // a file that it writes, to be kept; or empty
}

// A TesterExit is how a tester itself ended.
type TesterExit struct {
	Log     []byte // its own standard error, without the solver's
	Stderr  string // as in Exit
	Failure string // as in Exit
	Late    bool   // it ran past its own limit
	Idle    bool   // it never started the solver, so the Exit's measures are its own
	Picture []byte
}

// run runs the solver under the tester. The Exit is the solver's, but for Stdout, Flooded and Tester.
func (t *Tester) run(ctx context.Context, solver Command, seed string) (Exit, error) {
	dir, err := os.MkdirTemp(meetingPlace(), "quench-")
	if err != nil {
		return Exit{}, err
	}
	defer os.RemoveAll(dir)
	folder, err := workdir.Make(filepath.Join(dir, "work"), t.Dir, t.Picture)
	if err != nil {
		return Exit{}, err
	}
	testing, stop := context.WithCancel(ctx)
	defer stop()
	host := &host{solver: solver, late: stop}
	if err := host.listen(ctx, dir); err != nil {
		return Exit{}, fmt.Errorf("cannot offer the solver to the tester: %w", err)
	}
	own, err := t.exec(testing, folder, solver, host.standIn, seed)
	runs, hostErr := host.finish()
	if errors.Is(err, context.Canceled) {
		err = nil // for a late solver, unless ctx says otherwise
	}
	if err := cmp.Or(ctx.Err(), err, hostErr); err != nil {
		return Exit{}, err
	}

	exit := Exit{Time: own.Time, CPU: own.CPU, Memory: own.Memory}
	if len(runs) > 0 {
		exit = combine(runs)
	}
	exit.Stdout, exit.Flooded, exit.pause = own.Stdout, own.Flooded, own.pause
	exit.Tester = &TesterExit{Log: own.Log, Stderr: own.Stderr, Failure: own.Failure, Late: own.Late, Idle: len(runs) == 0}
	if t.Picture != "" {
		if exit.Tester.Picture, err = textfile.ReadFile(folder.Output(), MaxOutput); err != nil && !errors.Is(err, fs.ErrNotExist) {
			exit.Log = fmt.Appendf(exit.Log, "\nthe tester's picture is not kept: %v\n", err)
		}
	}
	return exit, nil
}

// exec runs the tester's own program.
func (t *Tester) exec(ctx context.Context, folder workdir.Folder, solver Command, standIn, seed string) (Exit, error) {
	in := filepath.Join(filepath.Dir(folder.Path), "test.txt")
	if strings.Contains(strings.Join(t.Args, " "), "{in}") {
		if err := os.WriteFile(in, solver.Stdin, 0o644); err != nil {
			return Exit{}, err
		}
	}
	tester := Command{Args: folder.Args(t.Args), Dir: folder.Path, Stdin: solver.Stdin}
	tester.Env = append(slices.Clip(solver.Env), standin.SocketEnv+filepath.Join(filepath.Dir(standIn), standin.Socket))
	placeholders := strings.NewReplacer("{solver}", standIn, "{in}", in, "{seed}", seed)
	for i, arg := range tester.Args {
		tester.Args[i] = placeholders.Replace(arg)
	}
	if t.Limit > 0 && solver.Limit > 0 {
		tester.Limit = t.Limit + withMargin(solver.Limit)
	}
	return Exec(ctx, tester)
}

// combine sums up the runs of a tester that starts the solver more than once. Each has the whole limit.
func combine(runs []Exit) Exit {
	all := runs[0]
	for _, next := range runs[1:] {
		all.Time, all.CPU, all.Memory = max(all.Time, next.Time), max(all.CPU, next.CPU), max(all.Memory, next.Memory)
		if all.Failure == "" {
			all.Failure, all.Stderr = next.Failure, next.Stderr
		}
		all.Late = all.Late || next.Late
		all.Log = append(all.Log, next.Log...)
		all.Log = all.Log[max(len(all.Log)-logKept, 0):]
		if all.Data == nil {
			all.Data = next.Data
		}
		maps.Copy(all.Data, next.Data)
	}
	return all
}
