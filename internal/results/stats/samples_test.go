package stats

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

func TestCopiesOfATestMakeOnePair(t *testing.T) {
	pair := func(seed contest.Seed, test result.Digest, a, b float64, verdictB result.Verdict) Pair {
		return Pair{result.Result{Seed: seed, Test: test, Verdict: result.OK, Score: a}, result.Result{Seed: seed, Test: test, Verdict: verdictB, Score: b}}
	}
	got := Distinct([]Pair{
		pair(5, "x", 1, 2, result.OK), pair(3, "", 1, 0, result.Late), pair(6, "x", 2, 4, result.OK),
		pair(3, "", 3, 9, result.OK), pair(5, "x", 6, 9, result.OK), pair(4, "", 7, 8, result.OK),
	})
	if want := []Pair{pair(5, "x", 3, 5, result.OK), pair(3, "", 2, 0, result.Late), pair(4, "", 7, 8, result.OK)}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	copies := results(1, 3, 10)
	copies[0].Test, copies[1].Test = "x", "x"
	if s := NewScale(contest.Max, contest.Sum).Summarise(copies); s.Total != 14 || s.Mean.N != 2 || s.Mean.Mean != 6 {
		t.Errorf("got %+v", s)
	}
}

func TestFailureNeverImprovesAMean(t *testing.T) {
	for _, scores := range [][]float64{{1, 2, 90}, {-1, -2, -90}, {-50, 3, 70}} {
		for _, goal := range []contest.Goal{contest.Max, contest.Min} {
			for i := range scores {
				failing := slices.Clone(scores)
				failing[i] = math.NaN()
				scale := NewScale(goal, contest.Sum, results(scores...), results(failing...))
				if sound, got := scale.Summarise(results(scores...)).Mean, scale.Summarise(results(failing...)).Mean; goal.Sign()*(got.Mean-sound.Mean) > 0 {
					t.Errorf("%s: %v has a mean of %v, and %v of %v", goal, scores, sound.Mean, failing, got.Mean)
				}
			}
		}
	}
	if s := NewScale(contest.Max, contest.Sum).Summarise(results(3, 6, math.NaN())); s.Mean.Mean != 3 || s.Penalised != 0 {
		t.Errorf("among positive scores, a failure should count as 0: %+v", s)
	}
}

func TestLeadMustOutweighItsFailures(t *testing.T) {
	for score, want := range map[float64]Standing{101: Unclear, 150: Better} {
		a, b := results(slices.Repeat([]float64{100}, 60)...), results(append(slices.Repeat([]float64{score}, 57), math.NaN(), math.NaN(), math.NaN())...)
		scale := NewScale(contest.Max, contest.Sum)
		if c, reverse := scale.Compare(Pairs(a, b)), scale.Compare(Pairs(b, a)); c.Standing != want || (reverse.Standing == Worse) != (want == Better) {
			t.Errorf("%v with 3 crashes in 60 is %s, and the other is %s", score, c.Standing, reverse.Standing)
		}
	}
}

func TestSpread(t *testing.T) {
	a, b := slices.Repeat([]float64{100}, 40), make([]float64, 40)
	for i := range b {
		b[i] = 99 - float64(i%3)
	}
	b[7], b[20] = 150, 180
	want := Spread{Median: -2, LargestLosses: []Loss{{20, 80}, {7, 50}}, Outliers: 2, WithoutOutliers: Better}
	if got := NewScale(contest.Min, contest.Sum).Spread(Pairs(results(a...), results(b...))); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}
