package stats

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// results numbers scores by seed; NaN stands for a crash.
func results(scores ...float64) []result.Result {
	var rs []result.Result
	for i, score := range scores {
		r := result.Result{Seed: contest.Seed(i), Verdict: result.OK, Score: score}
		if math.IsNaN(score) {
			r.Verdict, r.Score = result.Crashed, 0
		}
		rs = append(rs, r)
	}
	return rs
}

func TestIntervalCoversTheTruth(t *testing.T) {
	if e := Mean([]float64{1, 2, 3, 4, 5}); e.Mean != 3 || math.Abs(e.High-4.9632) > 1e-4 || !e.Clear(0.95) || e.Clear(0.99) {
		t.Errorf("got %+v", e)
	}
	random, misses := rand.New(rand.NewPCG(1, 2)), 0
	for range 4000 {
		if Mean([]float64{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()}).Clear(0.95) {
			misses++
		}
	}
	if misses < 160 || misses > 240 {
		t.Errorf("the interval missed %d times in 4000, want about 200", misses)
	}
}

func TestCompare(t *testing.T) {
	x := math.NaN()
	for name, tc := range map[string]struct {
		goal         contest.Goal
		a, b         []result.Result
		want         Standing
		wins, losses int
	}{
		"paired, min": {contest.Min, results(10, 1000, 500, 3, 4, 5), results(9, 999.1, 498.9, 2, 3, 4, 7), Better, 6, 0},
		"paired, max": {contest.Max, results(10, 1000, 500, 3, 4, 5), results(9, 999.1, 498.9, 2, 3, 4), Worse, 0, 6},
		"two alike":   {contest.Max, results(5, 5), results(6, 6), Unclear, 2, 0},
		"two close":   {contest.Max, results(5, 5), results(105, 106), Unclear, 2, 0},
		"five alike":  {contest.Max, results(5, 5, 5, 5, 5, 5), results(6, 6, 6, 6, 6, 5), Unclear, 5, 0},
		"mixed":       {contest.Min, results(1, 2, 3), results(2, 1, 3), Unclear, 1, 1},
		"identical":   {contest.Min, results(1, 2), results(1, 2), Unclear, 0, 0},
		"one seed":    {contest.Min, results(9), results(1), Unclear, 1, 0},
		"crashing":    {contest.Min, results(5, 5, 5, 5, 5, 5, 5, 5), results(1, 1, x, x, x, x, x, x), Worse, 2, 6},
	} {
		c := NewScale(tc.goal, contest.Sum).Compare(Pairs(tc.a, tc.b))
		if c.Standing != tc.want || c.Wins != tc.wins || c.Losses != tc.losses {
			t.Errorf("%s: got %+v", name, c)
		}
		if c.Standing == Unclear && c.Difference.Clear(0.95) {
			t.Errorf("%s: there is no verdict, but the interval %+v leaves out zero", name, c.Difference)
		}
	}
}

func TestRelativeScoring(t *testing.T) {
	a, b := results(1, 1000, 0, 4), results(2, 500, 0, math.NaN())
	for goal, want := range map[contest.Goal][2]float64{contest.Min: {350, 250}, contest.Max: {350, 250}} {
		s := NewScale(goal, contest.Relative, a, b)
		if got := [2]float64{s.Summarise(a).Total, s.Summarise(b).Total}; got != want {
			t.Errorf("%s: totals %v, want %v", goal, got, want)
		}
		if got := s.Points(a[0]); (got == 100) != (goal == contest.Min) {
			t.Errorf("%s: the lower score earns %v", goal, got)
		}
	}
}

func TestSplitsFindWhereTheDifferenceIs(t *testing.T) {
	pairs := Pairs(results(0, 0, 0, 0, 0, 0), results(0, 0, 0, 0, 0, 0))
	for i := range pairs {
		for k := range 10 {
			features := map[string]float64{"K": float64(k)}
			pairs[i].A.Cases = append(pairs[i].A.Cases, contest.Case{Score: 10, Features: features})
			pairs[i].B.Cases = append(pairs[i].B.Cases, contest.Case{Score: float64(10 - k/8), Features: features})
		}
	}
	bands := NewScale(contest.Min, contest.Sum).Splits(pairs)[0].Bands
	if last := bands[4]; last.From != 8 || last.Cases != 12 || last.Difference.Mean != -2 || last.Standing != Better || bands[3].Standing != Unclear {
		t.Errorf("got %+v", bands)
	}
}

func TestScoresDecideWhereTheBestIsZero(t *testing.T) {
	same := func(score float64) []result.Result { return results(slices.Repeat([]float64{score}, 15)...) }
	scale, pairs := NewScale(contest.Min, contest.Relative, same(0)), Pairs(same(1), same(1000))
	for _, c := range []Comparison{scale.Compare(pairs), scale.Sequential(pairs, 0.95)} {
		if c.Losses != 15 || c.Standing != Worse {
			t.Errorf("got %+v", c)
		}
	}
}

func TestAnyScoresMakeJSON(t *testing.T) {
	const most = math.MaxFloat64
	sets := [][]result.Result{results(most, most, most), results(-most, most, 1), results(1e200, 3e200, 0), results(5e-324, 5e-324, 0)}
	for _, scoring := range []contest.Scoring{contest.Sum, contest.Relative} {
		scale := NewScale(contest.Max, scoring, sets...)
		for _, a := range sets {
			for _, b := range sets {
				c, sequential := scale.Compare(Pairs(a, b)), scale.Sequential(Pairs(a, b), 0.95)
				if _, err := json.Marshal([]any{scale.Summarise(a), c, c.Percent(), sequential, sequential.Percent()}); err != nil {
					t.Errorf("%v against %v: %v", b, a, err)
				}
			}
		}
	}
	if e := Mean([]float64{1e200, 3e200}); math.Abs(e.High/1e200-14.706) > 1e-3 {
		t.Errorf("got %+v", e)
	}
}

func TestRankScoring(t *testing.T) {
	field := [][]result.Result{results(1), results(2), results(2), results(3), results(math.NaN())}
	for goal, want := range map[contest.Goal][]float64{contest.Min: {100, 70, 70, 40, 0}, contest.Max: {40, 70, 70, 100, 0}} {
		scale := NewScale(goal, contest.Rank, field...)
		for i, rs := range field {
			if got := scale.Points(rs[0]); math.Abs(got-want[i]) > 1e-9 {
				t.Errorf("%s: run %d earns %v, want %v", goal, i, got, want[i])
			}
		}
	}
}

// The reference implementation looks at every other result, as the definitions do.
func TestPointsAgainstTheirDefinitions(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	field := make([]result.Result, 300)
	for i := range field {
		field[i] = result.Result{Seed: contest.Seed(random.IntN(9)), Verdict: result.Late, Tools: result.Digest("ab"[i%2:][:1])}
		if score := random.IntN(8); score > 0 {
			field[i].Verdict, field[i].Score = result.OK, float64(score)
		}
	}
	for _, goal := range []contest.Goal{contest.Min, contest.Max} {
		early := NewScale(goal, contest.Rank, field[:100])
		before := early.Summarise(field).Total
		ranks, shares := early.With(field[100:200], field[200:]), NewScale(goal, contest.Relative, field)
		if after := early.Summarise(field).Total; after != before {
			t.Errorf("With changed its own scale's total from %v to %v", before, after)
		}
		for i, r := range field {
			n, behind, best := 1.0, 0.0, r.Score
			for k, other := range field {
				if k == i || other.Seed != r.Seed || other.Tools != r.Tools {
					continue
				}
				if n++; other.Score == r.Score {
					behind += 0.5
				} else if other.Verdict == result.OK && goal.Sign()*(other.Score-r.Score) > 0 {
					behind++
					best = goal.Sign() * max(goal.Sign()*best, goal.Sign()*other.Score)
				}
			}
			rank, share := 100*(1-behind/n), 100*min(best/r.Score, r.Score/best)
			if r.Verdict != result.OK {
				rank, share = 0, 0
			}
			if math.Abs(ranks.Points(r)-rank) > 1e-9 || math.Abs(shares.Points(r)-share) > 1e-9 {
				t.Fatalf("%s: %+v earns %v and %v, want %v and %v", goal, r, ranks.Points(r), shares.Points(r), rank, share)
			}
		}
	}
}

func TestPointsNeverMixTestsOrScorers(t *testing.T) {
	made := func(score float64, test, tools result.Digest) []result.Result {
		return []result.Result{{Verdict: result.OK, Score: score, Test: test, Tools: tools}}
	}
	field := [][]result.Result{made(20, "", ""), made(9000, "in", "buggy"), made(500, "other", "vis"), made(10, "in", "vis"), made(40, "in", "vis")}
	scale := NewScale(contest.Max, contest.Relative, field...)
	for i, want := range []float64{50, 100, 100, 25, 100} {
		if got := scale.Points(field[i][0]); got != want {
			t.Errorf("run %d earns %v, want %v", i, got, want)
		}
	}
	if got := NewScale(contest.Max, contest.Relative, field[:4]...).Points(field[3][0]); got != 50 {
		t.Errorf("against a result without a record, a run earns %v, want 50", got)
	}
}

func TestSplitsByFeaturesAndData(t *testing.T) {
	var pairs []Pair
	for i := range 50 {
		n := float64(i % 5)
		both := results(100, 100+math.Floor(n/4))
		both[0].Seed, both[1].Seed = contest.Seed(i), contest.Seed(i)
		both[0].Features, both[1].Features = map[string]float64{"N": n}, map[string]float64{"N": n}
		both[0].Data, both[1].Data = map[string]float64{"moves": 10 * n}, map[string]float64{"moves": 30 * n, "new": -n}
		pairs = append(pairs, Pair{both[0], both[1]})
	}
	splits := NewScale(contest.Max, contest.Sum).Splits(pairs)
	for i, want := range []struct {
		name   string
		band   int
		within float64
	}{{"N", 4, 4}, {"moves", 4, 80}, {"new", 0, -4}} {
		for k, band := range splits[i].Bands {
			if splits[i].Feature != want.name || band.Cases != 10 || (band.Standing == Better) != (k == want.band) || k == want.band && band.To != want.within {
				t.Errorf("band %d of %s: got %+v", k, splits[i].Feature, band)
			}
		}
	}
}
