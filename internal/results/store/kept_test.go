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

const block = 4096

// record stores a run whose answers on seeds from 0 take a block each, and whose logs take logBlocks.
// It returns the runs that lost their answers to it, and whether all its own were kept.
func record(s *Store, r Run, seeds, logBlocks int) (_ Run, evicted []string, allKept bool) {
	must(s.AddRun(&r))
	keeper, allKept := s.Keeper(r.ID, seeds), true
	for seed := range seeds {
		res := []result.Result{{Seed: contest.Seed(seed), Verdict: result.OK, Answer: fmt.Append(nil, r.ID, seed), Log: bytes.Repeat([]byte("x"), logBlocks*block)}}
		eviction, err := keeper.Keep(res)
		evicted, allKept = append(evicted, eviction.Answers...), allKept && err == nil
		must(0, s.Record(&r, res, res))
	}
	return r, evicted, allKept
}

func keepProgram(t *testing.T, s *Store, text string) (hash string) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "solver")
	if err := errors.Join(os.WriteFile(file, []byte(text), 0o644), s.KeepBuild(file)); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))
}

func TestLogsGoBeforeAnswers(t *testing.T) {
	s := open(t, t.TempDir())
	for _, step := range []struct {
		name                   string
		room, seeds, logBlocks int
		want                   string // each run's answers+logs, the runs that lost their answers, and whether this one has all
	}{
		{"first", 20, 4, 1, "4+4 [] true"},
		{"second", 20, 4, 1, "4+4 4+4 [] true"},
		{"takes the oldest logs", 20, 3, 1, "4+0 4+4 3+3 [] true"},
		{"noisy", 20, 7, 4, "4+0 4+0 3+0 7+0 [] true"},
		{"takes the oldest answers", 20, 3, 0, "0+0 4+0 3+0 7+0 3+0 [first] true"},
		{"too large even alone", 20, 21, 0, "0+0 4+0 3+0 7+0 3+0 3+0 [] false"},
		{"no room at all", 0, 1, 1, "0+0 0+0 0+0 0+0 0+0 0+0 0+0 [second takes the oldest logs noisy takes the oldest answers too large even alone] false"},
	} {
		s.Room = int64(step.room * block)
		r, evicted, allKept := record(s, Run{Name: step.name}, step.seeds, step.logBlocks)
		var got string
		for id := range r.ID {
			dir := os.DirFS(s.keptDir(id + 1))
			got += fmt.Sprint(len(must(fs.Glob(dir, "*.out"))), "+", len(must(fs.Glob(dir, "*.log"))), " ")
		}
		if got += fmt.Sprint(evicted, allKept); got != step.want {
			t.Errorf("after the run %q: got %s, want %s", step.name, got, step.want)
		}
	}
	if _, err := s.Output(1, 0); err != ErrNotKept || len(must(s.Results(1))) != 4 {
		t.Errorf("got %v", err)
	}
}

func TestBuildsStayWhileARunNeedsThem(t *testing.T) {
	s := open(t, t.TempDir())
	add := func(program string, r Run) Run {
		r.Program = keepProgram(t, s, program)
		must(s.AddRun(&r))
		return r
	}
	base := add("base", Run{})
	twin, race := add("base", Run{}), add("idea", Run{Against: base.ID, Partial: true})
	for i := range 120 {
		add(fmt.Sprint(i), Run{})
	}
	for _, r := range []Run{twin, base} {
		must(0, s.Forget(r))
		same(t, []byte("base"))(s.Build(base.Program))
	}
	os.Truncate(s.buildPath(race.Program), 2)
	if _, err := s.Build(race.Program); err != ErrNotKept {
		t.Errorf("a build that was cut short: got %v", err)
	}
	must(0, s.Forget(race))
	if left := must(os.ReadDir(filepath.Join(s.dir, "builds"))); len(left) != 120 {
		t.Errorf("%d builds are left for 120 runs", len(left))
	}
}

func TestForgetTakesNothingFromAnotherRun(t *testing.T) {
	root := t.TempDir()
	s := open(t, root)
	base, _, _ := record(s, Run{Name: "base"}, 2, 1)
	idea, _, _ := record(s, Run{Name: "idea", Created: time.Unix(1, 0), Against: base.ID, Partial: true}, 3, 1)

	claim, _, _ := open(t, root).ClaimRun(base.ID)
	if s.Forget(base) == nil {
		t.Error("a run that is going was forgotten")
	}
	claim.Close()
	must(0, s.Forget(base))
	same(t, []Run{idea})(s.Runs())
	same(t, Output{Answer: []byte("2 1"), Log: bytes.Repeat([]byte("x"), block)})(s.Output(idea.ID, 1))
	if _, err := s.Output(base.ID, 0); len(must(s.Rivals(idea.ID))) != 3 || len(must(s.Field())[0]) != 3 || err != ErrNotKept {
		t.Errorf("the race has lost its rival's results, or the forgotten run has kept its own: %v", err)
	}

	must(0, s.Forget(idea))
	next := Run{Name: "base"}
	same(t, "")(s.AddRun(&next))
	if rival := must(s.RunByID(base.ID)); next.ID != 3 || rival.Name != "base~1" {
		t.Errorf("the next run is number %d, and the forgotten one is called %s", next.ID, rival.Name)
	}
}
