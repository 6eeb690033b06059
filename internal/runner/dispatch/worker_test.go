//go:build unix

package dispatch

import (
	"fmt"
	"os"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

func script(t *testing.T, text string) build.Program {
	t.Helper()
	program, err := build.Install([]byte("#!/bin/sh\n"+text), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestLocalRunsAllOfAJob(t *testing.T) {
	const report = ` "$(cat)" "$QUENCH_VALUES" $OTHER`
	l := &Local{Program: script(t, "echo current"+report), Rival: script(t, "echo rival"+report), Dir: t.TempDir(), Env: []string{"OTHER=1"}}
	withSeed := &tester.Tester{Args: []string{"sh", "-c", `echo $1; "$0"`, "{solver}", "{seed}"}, Folders: workdir.NewPool(l.Dir, t.TempDir())}
	for _, c := range []struct {
		job    Job
		tester *tester.Tester
		want   string
	}{
		{Job{Test: []byte("test")}, nil, "current test  1\n"},
		{Job{Build: Rival, Constants: params.Values{"Heat": 2}}, nil, "rival  Heat=2 1\n"},
		{Job{Seed: 7, Build: Rival, Test: []byte("test"), Constants: params.Values{"Heat": 2}}, withSeed, "7\nrival test Heat=2 1\n"},
	} {
		l.Tester = c.tester
		if got, err := l.Solve(t.Context(), c.job); err != nil || string(got.Stdout) != c.want {
			t.Errorf("%+v: got %q and %v, want %q", c.job, got.Stdout, err, c.want)
		}
	}
	l = &Local{Program: script(t, "sleep 600")}
	if got, err := l.Solve(t.Context(), Job{Limit: time.Millisecond}); err != nil || !got.Late {
		t.Errorf("past the job's limit: got %+v and %v", got, err)
	}
}

// The solver tells this very process that it has been paused, as "fg" does.
func TestAPausedRunIsRepeated(t *testing.T) {
	solver := script(t, fmt.Sprintf("[ -e paused ] && exec echo again; touch paused; kill -CONT %d; sleep 0.3", os.Getpid()))
	for _, under := range []*tester.Tester{nil, {Args: []string{"sh", "-c", `"$0"`, "{solver}"}, Folders: workdir.NewPool(t.TempDir(), t.TempDir())}} {
		l := &Local{Program: solver, Dir: t.TempDir(), Tester: under}
		if got, err := l.Solve(t.Context(), Job{Limit: time.Minute}); err != nil || string(got.Stdout) != "again\n" {
			t.Errorf("under %+v: got %+v and %v", under, got, err)
		}
	}
}

func TestASolverGetsNoneOfTheUsersRuntimeSettings(t *testing.T) {
	for _, name := range []string{"GOGC", "GOMEMLIMIT", "GODEBUG", "GOMAXPROCS"} {
		t.Setenv(name, "1")
	}
	solver := script(t, `echo "[$GOGC$GOMEMLIMIT$GODEBUG$GOMAXPROCS]"`)
	for _, under := range []*tester.Tester{nil, {Args: []string{"sh", "-c", `"$0"`, "{solver}"}, Folders: workdir.NewPool(t.TempDir(), t.TempDir())}} {
		l := &Local{Program: solver, Tester: under}
		if got, err := l.Solve(t.Context(), Job{}); err != nil || string(got.Stdout) != "[]\n" {
			t.Errorf("under %+v: got %q and %v", under, got.Stdout, err)
		}
	}
}

func TestQuota(t *testing.T) {
	const ballast = `x=$(head -c 20000000 /dev/zero | tr '\0' x); `
	for _, test := range []struct {
		solver string
		quota  contest.Quota
		want   result.Verdict
	}{
		{"echo 123", contest.Quota{Output: 4, Memory: 15 * contest.MB}, result.OK},
		{"echo 1234", contest.Quota{Output: 4}, result.OutputLimit},
		{ballast + "sleep 0.3", contest.Quota{Memory: 15 * contest.MB}, result.MemoryLimit},
	} {
		job := Job{Limit: time.Minute, Quota: test.quota}
		exit, err := (&Local{Program: script(t, test.solver)}).Solve(t.Context(), job)
		if got, reason := Conduct(job, exit); err != nil || got != test.want {
			t.Errorf("%s: got %s (%s), %v; want %s", test.solver, got, reason, err, test.want)
		}
	}
}

func TestProcessorTimeIsLateWhereItCounts(t *testing.T) {
	exit := tester.Outcome{Exit: process.Exit{Time: time.Second, CPU: 3 * time.Second}}
	for preset, want := range map[string]result.Verdict{"atcoder": result.Late, "kattis": result.OK} {
		judge, _ := (*contest.Config)(nil).Judge(contest.JudgeSettings{Preset: preset})
		if got, _ := Conduct(Job{Limit: 2 * time.Second, Quota: judge.Quota}, exit); got != want {
			t.Errorf("at %s the verdict is %s, want %s", preset, got, want)
		}
	}
}
