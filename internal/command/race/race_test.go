package race

import (
	"slices"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

var workers = []string{"a", "b"}

func next(t *testing.T, r *Race, worker string) Entry {
	t.Helper()
	e, ok := r.Next(worker, workers, Unlimited)
	if !ok {
		t.Fatalf("%s gets no run", worker)
	}
	return e
}

func finish(r *Race, entries ...Entry) {
	for _, e := range entries {
		r.Done(e, result.Result{Seed: e.Seed, Score: float64(e.Side)})
	}
}

func seedsOf(pairs []stats.Pair) (seeds []contest.Seed) {
	for _, pair := range pairs {
		seeds = append(seeds, pair.A.Seed)
	}
	return seeds
}

func TestSidesTakeTurnsToGoFirst(t *testing.T) {
	r := New(Listed([]contest.Seed{9, 4}, 2), nil)
	var firsts []Side
	for !r.Finished() {
		first, second := next(t, r, "a"), next(t, r, "a")
		firsts = append(firsts, first.Side)
		finish(r, second, first)
	}
	if !slices.Equal(firsts, []Side{Defender, Challenger, Challenger, Defender}) || !slices.Equal(seedsOf(r.Pairs()), []contest.Seed{9, 4, 9, 4}) {
		t.Errorf("%v went first on %v", firsts, seedsOf(r.Pairs()))
	}
	for _, pair := range r.Pairs() {
		if Side(pair.A.Score) != Defender || Side(pair.B.Score) != Challenger {
			t.Errorf("the sides are swapped in %+v", pair)
		}
	}
}

func TestLostHeatIsRunAgainEvenAfterTheDecision(t *testing.T) {
	r := New(Consecutive(1, 100), nil)
	finish(r, next(t, r, "a"), next(t, r, "a"))
	lost, orphan := next(t, r, "a"), next(t, r, "a")
	finish(r, next(t, r, "b"), next(t, r, "b"))
	r.Lost(lost)
	finish(r, orphan)
	var seen []contest.Seed
	stop := func(pairs []stats.Pair) bool {
		seen = seedsOf(pairs)
		return true
	}
	if r.Look(stop); !slices.Equal(seen, []contest.Seed{1}) || len(r.Pairs()) != 2 || r.Finished() {
		t.Fatalf("with a gap at seed 2, the rule saw %v of %v", seen, seedsOf(r.Pairs()))
	}
	finish(r, next(t, r, "b"), next(t, r, "b"))
	if r.Look(stop); !slices.Equal(seen, []contest.Seed{1, 2, 3}) || !r.Finished() {
		t.Errorf("the rule saw %v, and finished is %t", seen, r.Finished())
	}
}

func TestOpenHeatsHaveFirstClaimOnTheBudget(t *testing.T) {
	r := New(Consecutive(1, 100), nil)
	first := next(t, r, "a")
	if e, ok := r.Next("b", workers, 1); ok {
		t.Errorf("the last run went to a new heat, on seed %d", e.Seed)
	}
	if e, ok := r.Next("a", workers, 1); !ok || e.Seed != first.Seed || e.Side == first.Side {
		t.Errorf("after %+v came %+v", first, e)
	}
}

func TestResumedRaceRunsOnlyWhatIsMissing(t *testing.T) {
	on := func(seed contest.Seed) stats.Pair { return stats.Pair{A: result.Result{Seed: seed}} }
	r := New(Listed([]contest.Seed{7, 5, 6}, 2), []stats.Pair{on(6), on(7), on(7)})
	var ran []contest.Seed
	for !r.Finished() {
		e := next(t, r, "a")
		ran = append(ran, e.Seed)
		finish(r, e, next(t, r, "a"))
	}
	if !slices.Equal(ran, []contest.Seed{5, 5, 6}) || !slices.Equal(seedsOf(r.prefix), []contest.Seed{7, 5, 6, 7, 5, 6}) {
		t.Errorf("it ran %v, and has %v", ran, seedsOf(r.prefix))
	}
}
