package history

import (
	"fmt"
	"slices"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// A fixture is a run to store.
type fixture struct {
	name    string
	results []result.Result
}

// scored returns a run with scores on the seeds from first on. A score of 0 is a crash.
func scored(name string, first contest.Seed, scores ...float64) fixture {
	f := fixture{name: name}
	for i, score := range scores {
		r := result.Result{Seed: first + contest.Seed(i), Verdict: result.OK, Score: score}
		if score == 0 {
			r.Verdict = result.Crashed
		}
		f.results = append(f.results, r)
	}
	return f
}

// under sets the conditions of the results from an index on.
func (f fixture) under(from int, c result.Conditions) fixture {
	for i := from; i < len(f.results); i++ {
		r := &f.results[i]
		r.Test, r.Tools, r.Worker = c.Test, c.Tools, c.Worker
		if r.Test != "" {
			r.Test += result.Digest(fmt.Sprint(r.Seed))
		}
	}
	return f
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func historyOf(t *testing.T, goal contest.Goal, scoring contest.Scoring, runs ...fixture) History {
	t.Helper()
	db := must(store.Open(t.TempDir()))
	t.Cleanup(func() { db.Close() })
	for _, f := range runs {
		r := store.Run{Name: f.name}
		must(db.AddRun(&r))
		if err := db.Record(&r, f.results, nil); err != nil {
			t.Fatal(err)
		}
	}
	return History{Store: db, Goal: goal, Scoring: scoring}
}

func TestRanking(t *testing.T) {
	tests := []struct {
		name    string
		goal    contest.Goal
		scoring contest.Scoring
		entries []fixture // the best first
	}{
		{"lower is better", contest.Min, contest.Sum, []fixture{scored("a", 1, 1, 2), scored("b", 1, 2, 2)}},
		{"higher is better", contest.Max, contest.Sum, []fixture{scored("a", 1, 2, 2), scored("b", 1, 1, 2)}},
		{"negative scores", contest.Max, contest.Sum, []fixture{scored("a", 1, -1, -2), scored("b", 1, -2, -2)}},
		{"a crash is no bargain", contest.Min, contest.Sum, []fixture{scored("a", 1, 9, 9), scored("b", 1, 1, 0), scored("c", 1, 0, 0)}},
		{"relative scoring", contest.Min, contest.Relative, []fixture{scored("a", 1, 1, 110), scored("b", 1, 2, 100)}},
		{"easy seeds are no merit", contest.Min, contest.Sum, []fixture{
			scored("a", 1, 1, 1, 1, 1, 1, 100), scored("b", 1, 2, 2, 2, 2, 2),
		}},
		{"not even in a tie", contest.Min, contest.Sum, []fixture{
			scored("a", 1, 1, 1, 1, 1, 1, 100), scored("b", 1, 1, 1, 1, 1, 1),
		}},
		{"nor is one lucky seed", contest.Min, contest.Sum, []fixture{
			scored("a", 1, 5, 5, 5, 5, 5), scored("b", 1, 1), scored("c", 100, 2),
		}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			reversed := slices.Clone(test.entries)
			slices.Reverse(reversed)
			for _, given := range [][]fixture{test.entries, reversed} {
				for i, e := range must(historyOf(t, test.goal, test.scoring, given...).Scoreboard()).Entries {
					if e.Name != test.entries[i].name {
						t.Errorf("%s has rank %d", e.Name, e.Rank)
					}
				}
			}
		})
	}
}

func TestRankingBesideABestOfZero(t *testing.T) {
	perfect, near, far := scored("perfect", 1, 1, 1), scored("near", 1, 1, 1), scored("far", 1, 1000, 1000)
	perfect.results[0].Score, perfect.results[1].Score = 0, 0
	got := must(historyOf(t, contest.Min, contest.Relative, perfect, near, far).Scoreboard()).Entries
	if got[0].Name != "perfect" || got[1].Name != "near" {
		t.Errorf("the order is %s, %s, %s", got[0].Name, got[1].Name, got[2].Name)
	}
}

func TestOutdatedRuns(t *testing.T) {
	made := func(test, tools result.Digest) fixture {
		return scored("", 1, 1).under(0, result.Conditions{Test: test, Tools: tools})
	}
	h := historyOf(t, contest.Max, contest.Sum, made("", ""), made("in", "buggy"), made("other", "vis"), made("in", "vis"), made("in", "vis"))
	for i, want := range []result.Differences{0, result.OtherTools, result.OtherTest, 0, 0} {
		if got := must(h.Runs())[i].Outdated; got != want {
			t.Errorf("run %d is outdated by %q, want %q", i, got, want)
		}
	}
}

func TestCompareAndScoreboardCountTheSameSeeds(t *testing.T) {
	usual := result.Conditions{Test: "in", Tools: "vis", Worker: "w"}
	elsewhere, rescored := usual, usual
	elsewhere.Worker, rescored.Tools = "v", "new"
	for _, test := range []struct {
		name       string
		from       int // the first of B's ten results that has the conditions
		conditions result.Conditions
		harmless   result.Differences
		pairs      int
		standing   stats.Standing
	}{
		{"the same", 0, usual, 0, 10, stats.Better},
		{"unrecorded", 0, result.Conditions{Worker: "w"}, 0, 10, stats.Better},
		{"some on another worker", 7, elsewhere, 0, 7, stats.Better},
		{"all on another worker", 0, elsewhere, 0, 10, stats.Unclear},
		{"any worker", 0, elsewhere, result.OtherWorker, 10, stats.Better},
		{"some by another scorer", 8, rescored, 0, 8, stats.Better},
		{"all but one by another scorer", 1, rescored, result.OtherWorker, 10, stats.Unclear},
		{"any tools", 0, rescored, result.OtherProblem, 10, stats.Better},
	} {
		t.Run(test.name, func(t *testing.T) {
			h := historyOf(t, contest.Max, contest.Relative,
				scored("a", 1, slices.Repeat([]float64{10}, 10)...).under(0, usual),
				scored("b", 1, slices.Repeat([]float64{20}, 10)...).under(0, usual).under(test.from, test.conditions))
			runs := must(h.Runs())
			c := must(h.Compare(runs[0].Run, runs[1].Run, test.harmless))
			if c.Pairs != test.pairs || c.Standing != test.standing || c.MeanA != 50 {
				t.Errorf("compare gives %+v", c.Comparison)
			}
			if onBoard := must(h.Scoreboard()).Compare(runs[0], runs[1]); test.harmless == 0 && onBoard.Comparison != c.Comparison {
				t.Errorf("the scoreboard gives %+v, and compare %+v", onBoard.Comparison, c.Comparison)
			}
		})
	}
}

func TestShortfalls(t *testing.T) {
	board := must(historyOf(t, contest.Max, contest.Sum, scored("a", 1, 10, 10, 10, 10), scored("b", 1, 9, 0, 20, 5)).Scoreboard())
	got := board.Shortfalls(board.Entries[1].Run, 2)
	if len(got) != 2 || got[0].Seed != 2 || got[1].Seed != 4 || got[1].OfBest != 50 || got[1].Best != 10 || got[1].Holder != "a" {
		t.Errorf("got %+v", got)
	}
}

func TestOutcomeOfARace(t *testing.T) {
	today := result.Conditions{Test: "in", Tools: "vis"}
	h := historyOf(t, contest.Max, contest.Relative, scored("old", 1, 99, 99, 99).under(0, result.Conditions{Test: "in", Tools: "buggy"}))
	idea := store.Run{Name: "idea", Against: must(h.Store.Run("old")).ID}
	must(h.Store.AddRun(&idea))
	own, rivals := scored("", 1, 10, 30).under(0, today).results, scored("", 1, 20, 15).under(0, today).results
	slices.Reverse(own) // results arrive in any order
	if err := h.Store.Record(&idea, own, rivals); err != nil {
		t.Fatal(err)
	}
	o := must(h.Outcome(idea))
	if o.Rival != "old" || o.Results[0].Score != 10 || o.Rivals[0].Score != 20 || o.Summary.Total != 200 || len(o.LeftOut) != 1 || o.LeftOut[result.OtherTools] != 2 {
		t.Errorf("got %+v of %+v", o, o.Run)
	}
	if c := o.Race; !c.Raced || c.TotalA != 150 || c.TotalB != 150 || c.Comparison != must(h.Scoreboard()).Entries[0].Race.Comparison {
		t.Errorf("the race is %+v", c)
	}
}
