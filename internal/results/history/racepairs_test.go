package history

import (
	"reflect"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

func TestStoredTrialsPairUpWithinTheirHeats(t *testing.T) {
	var trials []store.Trial
	add := func(role store.Role, seed contest.Seed, worker string) result.Result {
		res := result.Result{Seed: seed, Worker: worker, Score: float64(len(trials))}
		trials = append(trials, store.Trial{Number: len(trials), Role: role, Result: res})
		return res
	}
	add(store.Search, 1, "a")
	add(store.Defender, 1, "a") // its partner was lost
	b2 := add(store.Challenger, 2, "b")
	add(store.Challenger, 3, "a") // and so was this one's
	a2 := add(store.Defender, 2, "b")
	add(store.Defender, 1, "b") // and this one's
	a1, b1 := add(store.Defender, 1, "b"), add(store.Challenger, 1, "b")
	if got := RacePairs(trials); !reflect.DeepEqual(got, []stats.Pair{{A: a2, B: b2}, {A: a1, B: b1}}) {
		t.Errorf("got %+v", got)
	}
}
