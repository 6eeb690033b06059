// Package tester hosts a contest's tester: a program that starts the solver itself, as an interactive judge does.
//
// In the solver's place the tester is given a shim, which hands its standard streams back to this process.
// The real solver then runs on those streams, and is limited and measured like any other.
package tester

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
	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/tester/internal/shim"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
)

// A Tester is a contest's program that runs the solver itself, as an interactive judge does.
// It gets the test on standard input, and prints the answer. Under Topcoder's, as [contest.IsTopcoder] knows it,
// the answer is what the solver writes, and the solver's time is that for which the tester waits on it.
type Tester struct {
	Args    []string      // "{solver}", "{in}" and "{seed}" stand for a program, the test's file and its seed
	Folders *workdir.Pool `json:"-"` // in one of which it runs
	Limit   time.Duration // of its own work, beyond the solver's limit; 0 is none
	Picture string        // a file that it writes, to be kept; or empty

	// AwaitsExit holds the solver to what it does after its answer. It runs on if the tester ends without
	// killing it, and a failure counts unless the tester had killed it before. Topcoder's tester is exempt.
	AwaitsExit bool `json:"-"`
}

// An Outcome is how a run of the solver ended, with or without a tester.
type Outcome struct {
	process.Exit       // the solver's; but Stdout is the answer, which most testers print
	Tester       *Exit // nil unless a tester ran it

	Dialogue result.Dialogue // nil unless it was recorded
	Probe    []byte          // what an instrument in the solver wrote

	Machine result.Digest // on which it ran
	Build   string        // the settings of the program
}

// Overran reports whether the solver or the tester passed its time limit.
func (o Outcome) Overran() bool { return o.Late || o.Tester != nil && o.Tester.Late }

// An Exit is how a tester itself ended.
type Exit struct {
	Log     []byte // its own standard error, without the solver's
	Stderr  string // as in process.Exit
	Failure string // as in process.Exit
	Late    bool   // it ran past its own limit
	Idle    bool   // it never started the solver, so the Outcome's measures are its own
	Picture []byte

	Relayed bool   // it is Topcoder's, so the Outcome's Stdout is the solver's
	Stdout  []byte // its own standard output, if Relayed
}

// Run runs the solver under the tester, on the test in solver.Stdin.
func (t *Tester) Run(ctx context.Context, solver process.Command, seed contest.Seed) (Outcome, error) {
	return t.run(ctx, &host{solver: solver}, seed)
}

func (t *Tester) run(ctx context.Context, host *host, seed contest.Seed) (Outcome, error) {
	dir, err := os.MkdirTemp(socketRoot(), "quench-")
	if err != nil {
		return Outcome{}, err
	}
	defer os.RemoveAll(dir)
	folder, err := t.Folders.Get(t.Picture)
	if err != nil {
		return Outcome{}, err
	}
	defer t.Folders.Put(folder)
	testing, stop := context.WithCancel(ctx)
	defer stop()
	host.late, host.clocked = stop, contest.IsTopcoder(t.Args)
	host.awaitsExit = t.AwaitsExit && !host.clocked
	if err := host.listen(ctx, dir); err != nil {
		return Outcome{}, fmt.Errorf("cannot offer the solver to the tester: %w", err)
	}
	own, err := t.exec(testing, folder, host, seed)
	runs, hostErr := host.finish()
	if errors.Is(err, context.Canceled) {
		err = nil // for a late solver, unless ctx says otherwise
	}
	if err := cmp.Or(ctx.Err(), err, hostErr); err != nil {
		return Outcome{}, err
	}

	exit := Outcome{Exit: process.Exit{Time: own.Time, CPU: own.CPU, Memory: own.Memory}}
	if len(runs) > 0 {
		exit.Exit = combine(runs)
	}
	exit.Flooded = exit.Flooded || own.Flooded
	exit.Tester = &Exit{Log: own.Log, Stderr: own.Stderr, Failure: own.Failure, Late: own.Late, Idle: len(runs) == 0}
	if exit.Tester.Relayed = host.clocked && len(runs) > 0; !exit.Tester.Relayed {
		exit.Stdout = own.Stdout
	} else if exit.Tester.Stdout = own.Stdout; own.Late { // it never went on, so its last silence was a wait for the solver
		exit.Time += host.idle
		exit.Late = exit.Time > host.solver.Limit
	}
	if t.Picture != "" {
		if exit.Tester.Picture, err = textfile.ReadFile(folder.Output(), process.MaxOutput); err != nil && !errors.Is(err, fs.ErrNotExist) {
			exit.Log = fmt.Appendf(exit.Log, "\nthe tester's picture is not kept: %v\n", err)
		}
	}
	return exit, nil
}

// exec runs the tester's own program.
func (t *Tester) exec(ctx context.Context, folder *workdir.Folder, host *host, seed contest.Seed) (process.Exit, error) {
	solver, shimPath := host.solver, host.shimPath
	var in string
	if strings.Contains(strings.Join(t.Args, " "), "{in}") {
		var err error
		if in, err = folder.WriteInput("test.txt", solver.Stdin); err != nil {
			return process.Exit{}, err
		}
	}
	tester := process.Command{Args: folder.Args(t.Args), Dir: folder.Path, Stdin: solver.Stdin, WholeLog: true}
	if !host.clocked {
		tester.OutputLimit = solver.OutputLimit // it prints the answer
	}
	if host.awaitsExit {
		tester.Ended = func() { host.finish() } // while the shim lives, the solver is not taken for killed
	}
	tester.Env = append(slices.Clip(solver.Env), shim.SocketEnv+filepath.Join(filepath.Dir(shimPath), shim.Socket))
	placeholders := strings.NewReplacer("{solver}", shimPath, "{in}", in, "{seed}", fmt.Sprint(seed))
	for i, arg := range tester.Args {
		tester.Args[i] = placeholders.Replace(arg)
	}
	if t.Limit > 0 && solver.Limit > 0 {
		tester.Limit = t.Limit + process.WithMargin(solver.Limit)
	}
	return process.Exec(ctx, tester)
}

// combine sums up the runs of a tester that starts the solver more than once. Each has the whole limit.
func combine(runs []process.Exit) process.Exit {
	all := runs[0]
	for _, next := range runs[1:] {
		all.Time, all.CPU, all.Memory = max(all.Time, next.Time), max(all.CPU, next.CPU), max(all.Memory, next.Memory)
		all.Served = cmp.Or(all.Served, next.Served)
		if all.Failure == "" {
			all.Failure, all.Stderr = next.Failure, next.Stderr
		}
		all.Late, all.Flooded = all.Late || next.Late, all.Flooded || next.Flooded
		all.Stdout = append(all.Stdout, next.Stdout...)
		all.Log = append(all.Log, next.Log...)
		all.Log = all.Log[max(len(all.Log)-process.MaxLog, 0):]
		if all.Data == nil {
			all.Data = next.Data
		}
		maps.Copy(all.Data, next.Data)
	}
	return all
}
