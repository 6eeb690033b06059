package history

import (
	"slices"
	"testing"

	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// level returns a run with one score on n seeds, but for so many valid zeros at its start.
func level(name string, first contest.Seed, score float64, n, zeros int) fixture {
	f := scored(name, first, slices.Repeat([]float64{score}, n)...)
	for i := range zeros {
		f.results[i].Score = 0
	}
	return f
}

func TestNoVerdictRestsOnAnAmbiguousScore(t *testing.T) {
	for _, test := range []struct {
		name      string
		invalid   []float64
		b         fixture
		standing  stats.Standing
		ambiguous bool
	}{
		{"zeros alone lead", nil, level("b", 1, 100, 40, 40), stats.Unclear, true},
		{"zeros that may be failures", nil, level("b", 1, 99, 40, 10), stats.Unclear, true},
		{"a zero that changes nothing", nil, level("b", 1, 200, 40, 1), stats.Worse, false},
		{"declared valid", []float64{}, level("b", 1, 100, 40, 40), stats.Better, false},
		{"declared invalid afterwards", []float64{0}, level("b", 1, 100, 40, 40), stats.Worse, false},
	} {
		db := historyOf(t, contest.Min, contest.Sum, level("a", 1, 100, 40, 0), test.b).Store
		h := New(db, contest.Min, &contest.Config{Scoring: contest.Sum, InvalidScores: test.invalid})
		c := must(h.Compare(must(db.Run("a")), must(db.Run("b")), 0))
		if c.Standing != test.standing || c.Ambiguous != test.ambiguous {
			t.Errorf("%s: got %+v, and ambiguous is %t", test.name, c.Comparison, c.Ambiguous)
		}
		if leader := must(h.Scoreboard()).Entries[0]; (leader.Name == "b") != (test.standing == stats.Better) {
			t.Errorf("%s: %s leads", test.name, leader.Name)
		}
	}
}

func TestCopiesOfOneTestGiveNoVerdict(t *testing.T) {
	a, b := level("a", 1, 100, 12, 0), level("b", 1, 105, 12, 0)
	for i := range a.results {
		a.results[i].Test, b.results[i].Test = "same", "same"
	}
	h := historyOf(t, contest.Max, contest.Sum, a, b)
	if c := must(h.Compare(must(h.Store.Run("a")), must(h.Store.Run("b")), 0)); c.Standing != stats.Unclear || c.Pairs != 1 || c.Copies != 11 {
		t.Errorf("got %+v and %d copies", c.Comparison, c.Copies)
	}
}

func TestRacesRankRunsThatShareNoSeed(t *testing.T) {
	for _, pairs := range []int{16, 30} { // the longest run is the first, or the race
		for _, score := range []float64{110, 90} {
			h := historyOf(t, contest.Max, contest.Sum, level("base", 1, 100, 20, 0))
			idea := store.Run{Name: "idea", Against: must(h.Store.Run("base")).ID}
			must(h.Store.AddRun(&idea))
			if err := h.Store.Record(&idea, level("", 100, score, pairs, 0).results, level("", 100, 100, pairs, 0).results); err != nil {
				t.Fatal(err)
			}
			if second := must(h.Scoreboard()).Entries[1]; (second.Name == "base") != (score > 100) || second.ToLeader.Standing != stats.Worse {
				t.Errorf("%v on %d seeds: %s is second, with %+v", score, pairs, second.Name, second.ToLeader.Comparison)
			}
		}
	}
}
