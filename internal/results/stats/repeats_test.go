package stats

import (
	"math/rand/v2"
	"testing"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

func repeated(seed contest.Seed, scores ...float64) (repeats []result.Result) {
	for i, score := range scores {
		r := result.Result{Seed: seed, Repeat: i + 1, Verdict: result.OK, Score: score, Worker: "a"}
		if score == 0 {
			r.Verdict = result.Crashed
		}
		repeats = append(repeats, r)
	}
	return repeats
}

func TestOnlyJudgedRepeatsFailASeed(t *testing.T) {
	repeats := repeated(1, 10, 20, 0)
	if mean := Averaged(repeats, 2); len(mean) != 1 || mean[0].Verdict != result.OK || mean[0].Score != 15 || mean[0].Worker != "a" {
		t.Errorf("with two judged: %+v", mean)
	}
	if mean := Averaged(repeats, 3); mean[0].Verdict != result.Crashed {
		t.Errorf("with three judged: %+v", mean)
	}
	if mean := ForField(repeated(1, 0, 0)); mean[0].Verdict != result.Crashed {
		t.Errorf("with none valid: %+v", mean)
	}
	repeats[1].Worker = "b"
	if p := (Pair{repeats[0], ForField(repeats)[0]}); p.Diff() != result.OtherWorker {
		t.Errorf("a mean over two workers differs from one of them in %q", p.Diff())
	}
}

func TestLuckOfCosts(t *testing.T) {
	results := append(repeated(1, 10, 30), repeated(2, 980, 1020, 0)...)
	for scoring, want := range map[contest.Scoring]Luck{
		contest.Sum:      {Lost: 15, Percent: 100 * 15.0 / 510, Tests: []TestLuck{{Seed: 2}}},
		contest.Relative: {Lost: 15, Percent: 26, Tests: []TestLuck{{Seed: 1}}},
	} {
		got := NewScale(contest.Min, scoring).Luck(results)
		if off := got.Percent - want.Percent; got.Lost != want.Lost || off*off > 1e-18 || got.Tests[0].Seed != want.Tests[0].Seed {
			t.Errorf("%s: got %+v, want %+v", scoring, got, want)
		}
	}
}

// Two solvers that are equal over all tests, but each better on some, must not be told apart by repeating a few.
func TestRepeatsGiveNoFalseVerdicts(t *testing.T) {
	const trials = 400
	random, verdicts := rand.New(rand.NewPCG(1, 2)), 0
	for range trials {
		var a, b []result.Result
		for seed := range contest.Seed(10) {
			lead := random.NormFloat64()
			for repeat := 1; repeat <= 8; repeat++ {
				a = append(a, result.Result{Seed: seed, Repeat: repeat, Verdict: result.OK, Score: 100 + random.NormFloat64()})
				b = append(b, result.Result{Seed: seed, Repeat: repeat, Verdict: result.OK, Score: 100 + lead + random.NormFloat64()})
			}
		}
		if NewScale(contest.Max, contest.Sum).Compare(Pairs(Averaged(a, 8), Averaged(b, 8))).Standing != Unclear {
			verdicts++
		}
	}
	if verdicts > trials*7/100 {
		t.Errorf("%d of %d comparisons have a verdict", verdicts, trials)
	}
}
