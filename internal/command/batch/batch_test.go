package batch

import (
	"context"
	"errors"
	"sync"
	"testing"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// A fake is a problem, an observer, and a worker that can lose its first run.
type fake struct {
	name  string
	slots int
	loses bool

	mu            sync.Mutex
	running, most int
}

func (*fake) Notef(string, ...any)                                   {}
func (*fake) Progress(project.Progress)                              {}
func (*fake) Generate(context.Context, contest.Seed) ([]byte, error) { return nil, nil }
func (f *fake) Name() string                                         { return f.name }
func (f *fake) Slots() int                                           { return f.slots }
func (f *fake) Gone() bool                                           { return f.loses && f.add(0) > 0 }

func (*fake) Describe(context.Context, []byte, *result.Result) error { return nil }

func (*fake) ReadTester(tester.Outcome) (contest.Score, error) {
	return contest.Score{}, errors.ErrUnsupported
}

func (*fake) Score(context.Context, []byte, []byte) (contest.Score, error) {
	return contest.Score{Total: 1}, nil
}

func (f *fake) Solve(context.Context, dispatch.Job) (tester.Outcome, error) {
	f.add(1)
	defer f.add(-1)
	if f.loses {
		return tester.Outcome{}, dispatch.ErrLost
	}
	return tester.Outcome{}, nil
}

// add counts runs in and out, and returns the most that there have been at once.
func (f *fake) add(n int) int {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.running += n
	f.most = max(f.most, f.running)
	return f.most
}

func TestLostSeedsRunAgainOnce(t *testing.T) {
	db, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	seeds, _ := contest.ParseSeeds("1-50")
	good, bad := &fake{name: "good", slots: 3}, &fake{name: "bad", slots: 4, loses: true}
	p := newQueue(&recorder{db: db, observer: good, total: len(seeds)}, seeds, nil)
	defer p.close()
	if err := dispatch.Run(t.Context(), p, good, 0, dispatch.Pool{Workers: []dispatch.Worker{bad, good}}); err != nil {
		t.Fatal(err)
	}
	results, err := db.Results(p.run.ID)
	if err != nil || len(results) != len(seeds) || good.most > good.slots || bad.most == 0 {
		t.Errorf("%d results, %v; at most %d and %d at once", len(results), err, good.most, bad.most)
	}
}

func TestSeedsGoBackToTheirWorkers(t *testing.T) {
	p := newQueue(&recorder{observer: &fake{}}, []contest.Seed{1, 2, 3, 4}, map[contest.Seed]string{1: "b", 2: "absent", 4: "a"})
	for _, want := range []contest.Seed{4, 3, 2, 1} {
		if job, ok := p.Next("a", []string{"a", "b"}); !ok || job.Seed != want {
			t.Errorf("got seed %d, want %d", job.Seed, want)
		}
	}
}
