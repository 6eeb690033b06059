package batch

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"quench/internal/command/race"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
)

// A setting is a contest in which more is better, and two solvers between which a race could go wrong.
type setting struct {
	name         string
	seeds, tests int            // the seeds are copies of the tests, in turn
	truth        stats.Standing // of the challenger, over all such tests and with a crash costing a whole score
	// scores returns the defender's and the challenger's on a test. NaN stands for a crash.
	scores func(r *rand.Rand, test int) (a, b float64)
}

// noisy returns a score with 0.2% of noise.
func noisy(r *rand.Rand, score float64) float64 { return score * (1 + 0.002*r.NormFloat64()) }

// seldom returns a noisy usual score, or with some chance the rare one.
func seldom(r *rand.Rand, usual, chance, rare float64) float64 {
	if r.Float64() < chance {
		return rare
	}
	return noisy(r, usual)
}

var crash = math.NaN()

var settings = []setting{
	{"sorted tests", 100, 100, stats.Worse, func(r *rand.Rand, test int) (a, b float64) {
		size := 100 + 10*float64(test)
		if test < 30 {
			return noisy(r, size), noisy(r, 1.02*size)
		}
		return noisy(r, size), noisy(r, 0.9*size)
	}},
	{"rare crashes", 200, 200, stats.Worse, func(r *rand.Rand, _ int) (a, b float64) {
		return noisy(r, 100), seldom(r, 101, 0.05, crash)
	}},
	{"rare crashes of both", 200, 200, stats.Worse, func(r *rand.Rand, _ int) (a, b float64) {
		return seldom(r, 100, 0.02, crash), seldom(r, 101, 0.06, crash)
	}},
	{"rare disasters", 200, 200, stats.Worse, func(r *rand.Rand, _ int) (a, b float64) {
		return noisy(r, 100), seldom(r, 101, 0.05, 50)
	}},
	{"heavy tails", 200, 200, stats.Unclear, func(r *rand.Rand, _ int) (a, b float64) {
		return 100 + r.NormFloat64()/r.NormFloat64(), 100 + r.NormFloat64()/r.NormFloat64()
	}},
	{"negative scores", 200, 200, stats.Worse, func(r *rand.Rand, _ int) (a, b float64) {
		return noisy(r, -100), seldom(r, -99, 0.05, crash)
	}},
	{"few inputs", 16, 16, stats.Unclear, func(r *rand.Rand, _ int) (a, b float64) {
		return noisy(r, 100), noisy(r, 100)
	}},
	{"copies of few inputs", 60, 3, stats.Unclear, func(r *rand.Rand, _ int) (a, b float64) {
		return noisy(r, 100), noisy(r, 100)
	}},
	{"a gain of 2% in 2% of noise", 200, 200, stats.Better, func(r *rand.Rand, _ int) (a, b float64) {
		return 100 + 2*r.NormFloat64(), 102 + 2*r.NormFloat64()
	}},
	{"a gain of 10% in 2% of noise", 200, 200, stats.Better, func(r *rand.Rand, _ int) (a, b float64) {
		return 100 + 2*r.NormFloat64(), 110 + 2*r.NormFloat64()
	}},
}

// race runs the plan of a run against another to its end, with neither processes nor a store.
func (s setting) race(number uint64) stats.Comparison {
	random := rand.New(rand.NewPCG(number, 1))
	scores := make([]map[dispatch.Build]float64, s.tests)
	for test := range scores {
		a, b := s.scores(random, test)
		scores[test] = map[dispatch.Build]float64{dispatch.Rival: a, dispatch.Job{}.Build: b}
	}
	seeds, _ := contest.ParseSeeds(fmt.Sprint("1-", s.seeds))
	scale := stats.NewScale(contest.Max, contest.Sum)
	plan := newRacePlan(&recorder{total: s.seeds, observer: &fake{}}, race.Shuffled(seeds, fmt.Sprint(number)), func() stats.Scale { return scale })
	for !plan.Finished() {
		job, _ := plan.Next("a", []string{"a"})
		test := int(job.Seed-1) % s.tests
		r := result.Result{Seed: job.Seed, Test: result.Digest(fmt.Sprint(test)), Verdict: result.OK, Score: scores[test][job.Build]}
		if math.IsNaN(r.Score) {
			r.Verdict, r.Score = result.Crashed, 0
		}
		plan.Done(job, r)
	}
	return scale.Sequential(stats.Distinct(plan.race.Pairs()), stats.RaceConfidence)
}

func (s setting) wrong(c stats.Comparison) bool {
	return c.Standing != stats.Unclear && c.Standing != s.truth
}

func TestRacesTakeFairSamples(t *testing.T) {
	for _, s := range settings {
		wrong := 0
		for number := range uint64(4) {
			c := s.race(number)
			if s.wrong(c) {
				wrong++
			}
			if c.Pairs > s.tests || s.truth == stats.Better && (c.Standing != stats.Better || c.Pairs == s.seeds) {
				t.Errorf("%s: got %+v", s.name, c)
			}
		}
		if wrong > 1 {
			t.Errorf("%s: %d of 4 verdicts are wrong", s.name, wrong)
		}
	}
}

// BenchmarkWrongVerdicts reports how races end in each setting, and fails if more than 1 in 20 is wrong.
func BenchmarkWrongVerdicts(b *testing.B) {
	for _, s := range settings {
		b.Run(s.name, func(b *testing.B) {
			var races, wrong, right, pairs float64
			for ; b.Loop(); races++ {
				c := s.race(5000 + uint64(races))
				if pairs += float64(c.Pairs); s.wrong(c) {
					wrong++
				} else if c.Standing == s.truth {
					right++
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*wrong/races, "%wrong")
			b.ReportMetric(100*right/races, "%right")
			b.ReportMetric(pairs/races, "pairs")
			if 20*wrong > races {
				b.Errorf("%v of %v verdicts are wrong", wrong, races)
			}
		})
	}
}
