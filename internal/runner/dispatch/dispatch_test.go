package dispatch

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

// A rig is a plan of the seeds below end, their problem and a worker. A test takes a second to make, and a run two.
type rig struct {
	next, end   contest.Seed
	unmakeable  contest.Seed
	done        []contest.Seed
	mu          sync.Mutex
	generations int
}

func (r *rig) Forecast(string, []string) (contest.Seed, bool) { return r.next, r.next < r.end }

func (r *rig) Next(string, []string) (Job, bool) {
	if r.next == r.end {
		return Job{}, false
	}
	r.next++
	return Job{Seed: r.next - 1}, true
}

func (r *rig) Done(_ Job, result result.Result) error {
	r.done = append(r.done, contest.Seed(result.Score))
	return nil
}

func (r *rig) Generate(_ context.Context, seed contest.Seed) ([]byte, error) {
	time.Sleep(time.Second)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.generations++; seed == r.unmakeable {
		return nil, errors.New("no such test")
	}
	return []byte{byte(seed)}, nil
}

func (r *rig) Solve(_ context.Context, job Job) (tester.Outcome, error) {
	time.Sleep(2 * time.Second)
	return tester.Outcome{Exit: process.Exit{Stdout: job.Test}}, nil
}

func (r *rig) Score(_ context.Context, _, out []byte) (contest.Score, error) {
	return contest.Score{Total: float64(out[0])}, nil
}

func (r *rig) Lost(Job)                                               {}
func (r *rig) Commit() error                                          { return nil }
func (r *rig) Finished() bool                                         { return r.next == r.end }
func (r *rig) Describe(context.Context, []byte, *result.Result) error { return nil }
func (r *rig) ReadTester(tester.Outcome) (contest.Score, error) {
	return contest.Score{}, errors.ErrUnsupported
}
func (r *rig) Name() string { return "rig" }
func (r *rig) Slots() int   { return 1 }
func (r *rig) Gone() bool   { return false }

func TestTestsAreMadeAheadOnASpareCore(t *testing.T) {
	if runtime.NumCPU() < 2 {
		t.Skip("needs two cores")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, c := range []struct {
		cores      int
		unmakeable contest.Seed
		want       string
	}{
		{2, 9, "[0 1 2 3] in 9s, <nil>"},
		{1, 9, "[0 1 2 3] in 12s, <nil>"},
		{2, 3, "[0 1 2] in 7s, no such test"},
	} {
		runtime.GOMAXPROCS(c.cores)
		synctest.Test(t, func(t *testing.T) {
			r, began := &rig{end: 4, unmakeable: c.unmakeable}, time.Now()
			err := Run(t.Context(), r, r, 0, Pool{Workers: []Worker{r}})
			if got := fmt.Sprintf("%v in %v, %v", r.done, time.Since(began), err); got != c.want || r.generations != 4 {
				t.Errorf("%+v: got %s, with %d tests made", c, got, r.generations)
			}
		})
	}
}
