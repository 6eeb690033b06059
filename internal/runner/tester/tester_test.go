//go:build unix

package tester

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"quench/internal/runner/process"
	"quench/internal/runner/workdir"
)

// A trial is a solver and its tester.
type trial struct {
	process.Command
	Tester *Tester
}

// under returns a solver and a tester that are shell scripts. The tester has the solver as $0, the test as $1 and the seed as $2.
func under(t testing.TB, tester, solver string, limit time.Duration) trial {
	t.Helper()
	dir := t.TempDir()
	path := filepath.Join(dir, "solver")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+solver), 0o755); err != nil {
		t.Fatal(err)
	}
	return trial{
		process.Command{Args: []string{path}, Dir: dir, Env: []string{"TUNED=1"}, Stdin: []byte("test\n"), Limit: limit},
		&Tester{Args: []string{"sh", "-c", tester, "{solver}", "{in}", "{seed}"}, Folders: workdir.NewPool(dir, t.TempDir()), Limit: time.Minute, Picture: "vis.html"},
	}
}

func solve(t *testing.T, l trial) Outcome {
	t.Helper()
	exit, err := l.Tester.Run(t.Context(), l.Command, 7)
	if err != nil {
		t.Fatal(err)
	}
	return exit
}

func TestTopcoderCountsOnlyItsWaits(t *testing.T) {
	t.Parallel()
	const limit = 2 * time.Second
	for name, c := range map[string]struct {
		pause, solver, answer string
		late                  bool
	}{
		"a slow tester":       {"0.8", `while read n; do echo move $n; done`, "move 1\nmove 2\nmove 3\n", false},
		"a slow solver":       {"0", `while read n; do sleep 1.2; echo move $n; done`, "move 1\nmove 2\n", true},
		"a solver that hangs": {"0", `read n; echo move $n; sleep 1000`, "move 1\n", true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			l := under(t, "", c.solver, limit)
			l.Tester.Limit, l.Tester.Args = 2*limit, []string{"sh", "-c", `mkfifo to from; "$1" <to >from & exec 3>to 4<from
				for n in 1 2 3; do echo $n >&3; read move <&4; sleep ` + c.pause + `; done; echo Score = 7`, "-exec", "{solver}"}
			exit := solve(t, l)
			if exit.Late != c.late || string(exit.Stdout) != c.answer || !c.late && string(exit.Tester.Stdout) != "Score = 7\n" {
				t.Errorf("late %v after %v, with the answer %q; the tester printed %q", exit.Late, exit.Time, exit.Stdout, exit.Tester.Stdout)
			}
		})
	}
}

func TestWhatPassesThroughATester(t *testing.T) {
	l := under(t, `cat - "$1"; echo $2 | env -i MORE=2 "$0" argument; echo drawn > vis.html; echo own >&2`,
		`cat; echo "$1 $TUNED $MORE [$QUENCH_SOCKET]"; echo '[DATA] moves = 5' >&2`, time.Minute)
	exit := solve(t, l)
	if got, want := string(exit.Stdout), "test\ntest\n7\nargument 1 2 []\n"; got != want {
		t.Errorf("the answer is %q, want %q", got, want)
	}
	if exit.Stderr != "[DATA] moves = 5\n" || exit.Data["moves"] != 5 || string(exit.Tester.Log) != "own\n" || string(exit.Tester.Picture) != "drawn\n" {
		t.Errorf("got %+v and %+v", exit, exit.Tester)
	}
	if _, err := os.Stat(filepath.Join(l.Dir, "vis.html")); err == nil {
		t.Error("the tester drew in the project")
	}
}

func TestATesterMayFollowTheSolversLink(t *testing.T) {
	exit := solve(t, under(t, `"$(readlink -f "$0")"`, `echo "ran$QUENCH_SOCKET"`, time.Minute))
	if string(exit.Stdout) != "ran\n" || exit.Tester.Idle {
		t.Errorf("got %+v and %+v", exit, exit.Tester)
	}
}

func TestTheMeasuresAreTheSolvers(t *testing.T) {
	const ballast = `x=$(head -c 20000000 /dev/zero | tr '\0' x); `
	const testersOwn = 400 * time.Millisecond
	began := time.Now()
	exit := solve(t, under(t, ballast+`sleep 0.2; "$0"; sleep 0.2`, "sleep 0.02", time.Minute))
	if whole := time.Since(began); exit.Time > whole-testersOwn || exit.Time < 20*time.Millisecond || exit.Memory > 15e6 {
		t.Errorf("beside a heavy tester: %v of %v, and %d bytes", exit.Time, whole, exit.Memory)
	}
	if exit := solve(t, under(t, `"$0"`, ballast+"sleep 0.2", time.Minute)); exit.Memory < 20e6 || exit.CPU == 0 {
		t.Errorf("a heavy solver: %d bytes and %v", exit.Memory, exit.CPU)
	}
}

func TestADeadlockEndsAsLate(t *testing.T) {
	l := under(t, `mkfifo to from; "$0" < to > from & exec 3> to 4< from; echo $$; read move <&4; sleep 600`, "sleep 600 & echo $! $$ >&2; read question", 300*time.Millisecond)
	exit := solve(t, l)
	if !exit.Late || exit.Tester.Late {
		t.Errorf("got %+v and %+v", exit, exit.Tester)
	}
	for field := range strings.FieldsSeq(string(exit.Stdout) + exit.Stderr) {
		if pid, _ := strconv.Atoi(field); syscall.Kill(pid, 0) != syscall.ESRCH && runtime.GOOS == "linux" {
			t.Errorf("process %s is still there", field)
		}
	}
}

func TestATesterThatHangsByItself(t *testing.T) {
	l := under(t, "sleep 600", "", time.Millisecond)
	l.Tester.Limit = time.Millisecond
	if exit := solve(t, l); exit.Late || !exit.Tester.Late || !exit.Tester.Idle || !exit.Overran() {
		t.Errorf("got %+v and %+v", exit, exit.Tester)
	}
}

func TestATesterThatStartsTheSolverTwice(t *testing.T) {
	exit := solve(t, under(t, `"$0" 0; "$0" 3; echo $?`, `echo "[DATA] round $1 = 1" >&2; exit $1`, time.Minute))
	if string(exit.Stdout) != "3\n" || exit.Failure != "exit status 3" || len(exit.Data) != 2 {
		t.Errorf("got %+v", exit)
	}
}

func TestCancellingATester(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	l := under(t, `"$0"`, "sleep 600", 0)
	if _, err := l.Tester.Run(ctx, l.Command, 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestAwaitingTheSolversExit(t *testing.T) {
	const leaves = `mkfifo said; "$0" > said & read answer < said; `
	for name, test := range map[string]struct{ tester, solver, failure string }{
		"it fails long after the tester has left": {leaves, "echo 1; sleep 0.4; exit 3", "exit status 3"},
		"it ends well":        {leaves, "echo 1; sleep 0.4", ""},
		"the tester kills it": {leaves + "kill -9 $!; wait", "echo 1; sleep 600", ""},
	} {
		l := under(t, test.tester, test.solver, time.Minute)
		l.Tester.AwaitsExit = true
		if exit := solve(t, l); exit.Failure != test.failure || exit.Late {
			t.Errorf("%s: got %+v", name, exit)
		}
	}
}

func TestASealedSolverGetsOnlyWhatItsTesterAdds(t *testing.T) {
	t.Setenv("SHELLS", "1")
	l := under(t, `TESTERS=2 "$0"`, `echo "[$SHELLS] $TESTERS $TUNED"`, time.Minute)
	l.Sealed = true
	if got := string(solve(t, l).Stdout); got != "[] 2 1\n" {
		t.Errorf("the solver saw %q", got)
	}
}
