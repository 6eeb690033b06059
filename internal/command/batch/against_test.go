package batch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// A track plays Dispatch for a race in which the solver doubles the score on every seed. Jobs end in a random order.
type track struct {
	*testing.T
	random *rand.Rand
	race   *racePlan
	flying []placed
	first  map[contest.Seed]bool // whether the rival was the first to start
}

type placed struct {
	dispatch.Job
	worker string
}

func newTrack(t *testing.T, rec *recorder, seed uint64) *track {
	seeds, _ := contest.ParseSeeds("1-100")
	rec.total, rec.observer = len(seeds), &fake{}
	scale := func() stats.Scale { return stats.NewScale(contest.Max, contest.Sum) }
	return &track{t, rand.New(rand.NewPCG(seed, 1)), newRacePlan(rec, seeds, scale), nil, make(map[contest.Seed]bool)}
}

// step fills two slots of each worker, and ends one job, which is lost if its worker has gone.
func (t *track) step(workers ...string) {
	for _, worker := range slices.Repeat(workers, 2) {
		if busy := slices.DeleteFunc(slices.Clone(t.flying), func(p placed) bool { return p.worker != worker }); len(busy) == 2 {
			continue
		}
		if job, ok := t.race.Next(worker, workers); ok {
			t.flying = append(t.flying, placed{job, worker})
			if _, begun := t.first[job.Seed]; !begun {
				t.first[job.Seed] = job.Build == dispatch.Rival
			}
		}
	}
	if len(t.flying) == 0 {
		t.Fatal("the race has not finished, and starts nothing")
	}
	i := t.random.IntN(len(t.flying))
	p := t.flying[i]
	t.flying = slices.Delete(t.flying, i, i+1)
	result := result.Result{Seed: p.Seed, Verdict: result.OK, Score: 2, Worker: p.worker}
	if p.Build == dispatch.Rival {
		result.Score--
	}
	if slices.Contains(workers, p.worker) {
		t.race.Done(p.Job, result)
	} else {
		t.race.Lost(p.Job)
	}
	if err := t.race.Commit(); err != nil {
		t.Fatal(err)
	}
}

func TestRacesSurviveLostWorkersAndInterruptions(t *testing.T) {
	db, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for seed := range uint64(20) {
		before := newTrack(t, &recorder{db: db}, seed)
		for range 10 + seed {
			before.step("a", "b")
		}
		if before.first[1] == before.first[2] {
			t.Error("the same build goes first on every seed")
		}
		before.race.close()

		rec := &recorder{db: db, observer: &fake{}}
		if taken, err := rec.resume(before.race.run, ""); !taken || !rec.run.Partial {
			t.Fatalf("cannot go on with %+v: %v", rec.run, err)
		}
		after := newTrack(t, rec, seed)
		for i := 0; len(after.flying) > 0 || !after.race.Finished(); i++ {
			if i < 3 {
				after.step("a", "b")
			} else {
				after.step("a")
			}
		}
		rec.close()

		stored, _ := db.RunByID(rec.run.ID)
		results, _ := db.Results(stored.ID)
		rivals, _ := db.Rivals(stored.ID)
		if stored.Partial || len(results) < 15 || len(results) > 30 || len(rivals) != len(results) {
			t.Fatalf("%+v has %d results and %d of its rival", stored, len(results), len(rivals))
		}
		for i, r := range results {
			if r.Seed != contest.Seed(i+1) || rivals[i].Score != r.Score-1 || rivals[i].Worker != r.Worker {
				t.Fatalf("pair %d is %+v and %+v", i, rivals[i], r)
			}
		}
	}
}

func TestUnfinishedRaceUnderItsRivalsNameKeepsItsRival(t *testing.T) {
	db, err := store.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	add := func(r store.Run) store.RunID {
		if _, err := db.AddRun(&r); err != nil {
			t.Fatal(err)
		}
		return r.ID
	}
	expect := func(name, against string, want store.RunID) {
		t.Helper()
		if got, err := rivalOf(db, name, against); got != want || err != nil {
			t.Errorf("--name %s --against %s races run %d, want %d; %v", name, against, got, want, err)
		}
	}
	first := add(store.Run{Name: "best"})
	unfinished := add(store.Run{Name: "best", Against: first, Partial: true})
	expect("best", "best", first)
	expect("idea", "best", unfinished)
	other := add(store.Run{Name: "other", Against: first, Partial: true})
	expect("other", "other", other)
	expect("best", "best", add(store.Run{Name: "best", Against: first}))
}
