package store

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// record stores a run whose answers and logs on seeds from 0 take 8 KiB each.
func record(s *Store, r Run, seeds int) (_ Run, allKept bool) {
	must(s.AddRun(&r))
	allKept = true
	for seed := range contest.Seed(seeds) {
		res := result.Result{Seed: seed, Verdict: result.OK, Answer: fmt.Append(nil, r.ID, seed), Log: bytes.Repeat([]byte("x"), 4096)}
		allKept = s.Keep(r.ID, []result.Result{res}) == nil && allKept
		must(0, s.Record(&r, []result.Result{res}, []result.Result{res}))
	}
	return r, allKept
}

func keepProgram(t *testing.T, s *Store, text string) (hash string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "solver")
	if err := errors.Join(os.WriteFile(file, []byte(text), 0o644), s.KeepBuild(file)); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
}

func TestTheOldestAnswersMakeWay(t *testing.T) {
	s := open(t, t.TempDir())
	s.Room = 10 * 8192
	for _, step := range []struct {
		seeds   int
		allKept bool
		want    []int // how many answers each run has afterwards
	}{{4, true, []int{4}}, {6, true, []int{4, 6}}, {1, true, []int{0, 6, 1}}, {12, false, []int{0, 0, 0, 10}}} {
		if _, allKept := record(s, Run{}, step.seeds); allKept != step.allKept {
			t.Errorf("of %d answers, all were kept: %v", step.seeds, allKept)
		}
		for i, want := range step.want {
			files, _ := fs.Glob(os.DirFS(s.keptDir(RunID(i+1))), "*.out")
			if len(files) != want {
				t.Errorf("after a run of %d seeds, run %d has %d answers, want %d", step.seeds, i+1, len(files), want)
			}
		}
	}
	same(t, Output{[]byte("4 9"), bytes.Repeat([]byte("x"), 4096), nil})(s.Output(4, 9))
	if _, err := s.Output(1, 0); err != ErrNotKept || len(must(s.Results(1))) != 4 {
		t.Errorf("got %v", err)
	}
}

func TestTheOldestBuildsMakeWay(t *testing.T) {
	s := open(t, t.TempDir())
	old, rival := keepProgram(t, s, "old"), keepProgram(t, s, "rival")
	for _, hash := range []string{old, rival} {
		os.Chtimes(s.buildPath(hash), time.Time{}, time.Unix(1e9, 0))
	}
	keepProgram(t, s, "rival")
	for i := range KeptBuilds - 1 {
		keepProgram(t, s, fmt.Sprint(i))
	}
	same(t, []byte("rival"))(s.Build(rival))
	if _, err := s.Build(old); err != ErrNotKept {
		t.Errorf("the oldest build: got %v", err)
	}
	os.Truncate(s.buildPath(rival), 2)
	if _, err := s.Build(rival); err != ErrNotKept {
		t.Errorf("a build that was cut short: got %v", err)
	}
}

func TestForget(t *testing.T) {
	root := t.TempDir()
	s := open(t, root)
	hash := keepProgram(t, s, "solver")
	base, _ := record(s, Run{Name: "base", Program: hash}, 2)
	idea, _ := record(s, Run{Name: "idea", Program: hash, Against: base.ID}, 3)

	claim, _, _ := open(t, root).ClaimRun(base.ID)
	if s.Forget(base) == nil {
		t.Error("a run that is going was forgotten")
	}
	claim.Close()
	if err := s.Forget(base); err != nil {
		t.Fatal(err)
	}
	_, err := s.Output(base.ID, 0)
	if runs := must(s.Runs()); len(runs) != 1 || runs[0].Against != 0 || len(must(s.Field())) != 3 || err != ErrNotKept {
		t.Errorf("left are %+v, and the answer: %v", runs, err)
	}
	must(s.Build(hash))
	if err := s.Forget(idea); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Build(hash); err != ErrNotKept {
		t.Errorf("the build of no run: got %v", err)
	}
}
