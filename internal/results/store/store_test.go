package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

func open(t *testing.T, root string) *Store {
	t.Helper()
	s, err := Open(root)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func same[T any](t *testing.T, want T) func(T, error) {
	return func(got T, err error) {
		t.Helper()
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, want)
		}
	}
}

func TestRunsComeBack(t *testing.T) {
	s := open(t, filepath.Join(t.TempDir(), "a b?#%20"))
	name := "x'); DROP TABLE runs; --"
	first := Run{Name: name, Created: time.Unix(5, 6), Commit: "abc", Values: params.Values{"A": 0.1}, TimeLimit: time.Second,
		Note: "hot", Seeds: "1-2", Problem: "p", Against: 7, Partial: true}
	second := first
	same(t, "")(s.AddRun(&first))
	same(t, name+"~1")(s.AddRun(&second))
	same(t, second)(s.Run(name))

	results := []result.Result{
		{Seed: 1, Verdict: result.OK, Score: 2.5, Time: 7, Memory: 8, Stderr: "a\x00b", Worker: "w",
			CPU: 9, Test: "in", Tools: "vis", Features: map[string]float64{"N": 1}, Data: map[string]float64{"moves": 2},
			Cases: []contest.Case{{Score: 2.5, Features: map[string]float64{"K": 3}}}},
		{Seed: 2, Verdict: result.Late, Reason: "slow", Worker: "w"},
	}
	later := []result.Result{{Seed: 1, Verdict: result.OK, Score: 4, Worker: "v"}}
	if err := errors.Join(s.Record(&first, results, nil), s.Record(&second, later, nil)); err != nil {
		t.Fatal(err)
	}
	if s.Record(&first, results[:1], nil) == nil {
		t.Error("a seed was stored twice")
	}
	same(t, results)(s.Results(first.ID))
	same(t, [][]result.Result{{{Seed: 1, Verdict: result.OK, Score: 2.5, Test: "in", Tools: "vis"}, {Seed: 2, Verdict: result.Late}}, {{Seed: 1, Verdict: result.OK, Score: 4}}})(s.Field())
	same(t, map[contest.Seed]string{1: "v", 2: "w"})(s.LastWorkers())
}

func TestSeedsAreUnsigned(t *testing.T) {
	s, r := open(t, t.TempDir()), Run{}
	results := []result.Result{{Seed: 0}, {Seed: 1<<63 - 1}, {Seed: 1 << 63}, {Seed: 1<<64 - 1, Worker: "local"}}
	must(s.AddRun(&r))
	must(0, s.Record(&r, results, results))
	same(t, results)(s.Results(r.ID))
	same(t, results)(s.Totals(r.ID))
	same(t, results)(s.Rivals(r.ID))
	if _, ok := must(s.LastWorkers())[1<<64-1]; !ok {
		t.Error("the largest seed has no worker")
	}
}

func TestStudiesAdvanceWhole(t *testing.T) {
	root := t.TempDir()
	s := open(t, root)
	study := Study{Created: time.Unix(1, 0), Seed: 9, Setup: Setup{Space: params.Space{{Name: "A", Max: 1}}}}
	if err := s.AddStudy(&study); err != nil {
		t.Fatal(err)
	}
	trials := []Trial{{Number: 0, Role: Search, Values: params.Values{"A": 1}, Result: result.Result{Seed: 4, Verdict: result.OK}}}
	steps := []Step{{Runs: 1, Gain: 2, State: []byte("[1]")}}
	study.Spent, study.Outcome = Budget{1, time.Second}, &Outcome{Adopted: true}
	if err := s.Advance(&study, trials, steps); err != nil {
		t.Fatal(err)
	}
	again := study
	again.Spent.Runs++
	if s.Advance(&again, append([]Trial{{Number: 1}}, trials...), nil) == nil {
		t.Error("a trial was stored twice")
	}
	same(t, []Study{study})(s.Studies())
	same(t, trials)(s.Trials(study.ID))
	same(t, steps)(s.Steps(study.ID))

	claim, _, err := s.Claim(study.ID)
	if err != nil {
		t.Fatal(err)
	}
	defer claim.Close()
	if _, ok, err := open(t, root).Claim(study.ID); ok || err != nil {
		t.Errorf("a second claim: got %v, %v", ok, err)
	}
}

// A power cut leaves the log without its end, or with rubbish for it.
func TestPowerCutKeepsTheCommitsBeforeIt(t *testing.T) {
	root := t.TempDir()
	s, study := open(t, root), Study{}
	if err := s.AddStudy(&study); err != nil {
		t.Fatal(err)
	}
	read := func(name string) []byte {
		data, err := os.ReadFile(filepath.Join(root, Dir, name))
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	var ends []int // of each commit in the log
	for number := range 6 {
		study.Spent.Runs++
		if err := s.Advance(&study, []Trial{{Number: number}}, nil); err != nil {
			t.Fatal(err)
		}
		ends = append(ends, len(read(fileName+"-wal")))
	}
	log := read(fileName + "-wal")
	for whole, end := range ends {
		cut := end - 100
		for _, rest := range [][]byte{nil, bytes.Repeat([]byte{0xa5}, len(log)-cut)} {
			after := t.TempDir()
			if err := os.CopyFS(filepath.Join(after, Dir), fstest.MapFS{
				fileName:          {Data: read(fileName)},
				fileName + "-wal": {Data: slices.Concat(log[:cut], rest)},
				fileName + "-shm": {Data: read(fileName + "-shm")},
			}); err != nil {
				t.Fatal(err)
			}
			s := open(t, after)
			studies, studiesErr := s.Studies()
			trials, trialsErr := s.Trials(study.ID)
			if err := errors.Join(studiesErr, trialsErr); err != nil || len(studies) != 1 || studies[0].Spent.Runs != whole || len(trials) != whole {
				t.Errorf("cut within commit %d: %+v with %d trials, %v", whole, studies, len(trials), err)
			}
		}
	}
}

func TestManyAtOnce(t *testing.T) {
	root := t.TempDir()
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			s, err := Open(root)
			if err == nil {
				defer s.Close()
				_, err = s.AddRun(&Run{})
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	if _, err := open(t, root).Run("run-8"); err != nil {
		t.Error(err)
	}
}

func TestForeignFilesAreRefused(t *testing.T) {
	root := t.TempDir()
	s := open(t, root)
	if _, err := s.db.Exec("PRAGMA user_version = 99"); err != nil {
		t.Fatal(err)
	}
	s.Close()
	if _, err := Open(root); err == nil || !strings.Contains(err.Error(), "version 99") {
		t.Errorf("a newer schema: got %v", err)
	}
	if err := os.WriteFile(filepath.Join(root, Dir, fileName), []byte(strings.Repeat("rubbish ", 999)), 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(root); err == nil || !strings.Contains(err.Error(), "move it away") {
		t.Errorf("a damaged file: got %v", err)
	}
}

func TestAFullDiskIsNamed(t *testing.T) {
	s, r := open(t, t.TempDir()), Run{}
	must(s.AddRun(&r))
	must(s.db.Exec("PRAGMA max_page_count = 1"))
	err := s.Record(&r, []result.Result{{Stderr: strings.Repeat("x", 1e5)}}, nil)
	if err == nil || !strings.Contains(err.Error(), "the disk is full") || strings.Contains(err.Error(), "move") {
		t.Errorf("got %v", err)
	}
}

func TestASoundDatabaseIsNotBlamed(t *testing.T) {
	root := t.TempDir()
	open(t, root).Close()
	if err := os.Mkdir(filepath.Join(root, Dir, fileName+"-wal"), 0o755); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(root); err == nil || strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}
