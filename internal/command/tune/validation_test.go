package tune

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

func files(n int) (seeds []contest.Seed) {
	for i := range n {
		seeds = append(seeds, contest.Seed(3*i))
	}
	return seeds
}

func TestFilesAreHeldBackForTheRace(t *testing.T) {
	for n, held := range map[int]int{1: 0, leastFiles - 1: 0, leastFiles: leastFiles - 2, 100: 33} {
		s := simulate(tunecase(400), 1)
		s.env.files, s.study.Scoring = files(n), contest.Relative
		if _, err := s.sit(70); err != nil {
			t.Fatal(err)
		}
		outcome, _ := s.finish(t)
		searched, fresh := make(map[contest.Seed]bool), make(map[contest.Seed]bool)
		for _, trial := range s.trials {
			if !slices.Contains(s.env.files, trial.Seed) {
				t.Fatalf("%d files: there is no seed %d", n, trial.Seed)
			}
			if trial.Role == store.Search {
				searched[trial.Seed] = true
			} else if !searched[trial.Seed] {
				fresh[trial.Seed] = true
			}
		}
		if !outcome.Adopted || held > 0 && len(fresh) != outcome.Race.Pairs || len(fresh) > held {
			t.Errorf("%d files: %d pairs on %d fresh ones; %s", n, outcome.Race.Pairs, len(fresh), outcome.Reason)
		}
		if want := map[bool]string{true: "back for the race", false: "too few"}[held > 0]; !strings.Contains(s.notes, want) {
			t.Errorf("%d files: the study said %q", n, s.notes)
		}
	}
}

func TestGainOnTheSearchsFilesAloneIsNotAdopted(t *testing.T) {
	held := splitSeeds(files(30), 0).race
	s := oneParameter(0.1, 400, func(s *simulation, x float64, seed contest.Seed) (float64, bool) {
		if slices.Contains(held, seed) {
			x = math.Cos(math.Pi*float64(slices.Index(held, seed))) * x
		}
		return 100 - x, true
	})
	s.env.files = files(30)
	if outcome, _ := s.finish(t); outcome.Adopted || outcome.Race.Pairs != 10 {
		t.Errorf("got %+v", outcome)
	}
}

func TestScoresThatLookLikeFailuresWinNothing(t *testing.T) {
	for name, c := range map[string]struct {
		goal  contest.Goal
		score func(x float64) float64
		adopt bool
	}{
		"the best scores are zeros":    {contest.Min, func(x float64) float64 { return 100 * math.Floor(1.5-x) }, false},
		"the start scores zero":        {contest.Max, func(x float64) float64 { return 100 * math.Floor(x+0.6) }, false},
		"a true gain lies beside them": {contest.Min, func(x float64) float64 { return (100 + 9*math.Abs(x-0.5)) * math.Ceil(0.6-x) }, true},
	} {
		s := oneParameter(0.3, 300, func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return c.score(x), true })
		s.study.Goal = c.goal
		s.env.suspect = func(results []result.Result) []float64 {
			if slices.ContainsFunc(results, func(r result.Result) bool { return r.Score == 0 }) {
				return []float64{0}
			}
			return nil
		}
		outcome, x := s.finish(t)
		if outcome.Adopted != c.adopt || c.adopt && c.score(x) == 0 || !strings.Contains(s.notes, "invalid_scores") {
			t.Errorf("%s: X = %v; %s; the study said %q", name, x, outcome.Reason, s.notes)
		}
	}
}

func TestDefendersZerosAreNotSimplyLeftOut(t *testing.T) {
	// On a quarter of the race's tests the current values cost 0, which may be a true cost.
	s := oneParameter(0.9, 300, func(s *simulation, x float64, seed contest.Seed) (float64, bool) {
		if s.study.Challenger != nil && x == 0.9 && seed%4 == 0 {
			return 0, true
		}
		return 100 + x, true
	})
	s.env.suspect = func(results []result.Result) []float64 { return result.ScoresAmong([]float64{0}, results) }
	if outcome, _ := s.finish(t); outcome.Adopted || !strings.Contains(outcome.Reason, "invalid_scores = [0]") {
		t.Errorf("got %+v", outcome)
	}
}

func TestPlainGainEndsTheRaceEarly(t *testing.T) {
	// The search is led to expect a small gain, and plans a long race.
	s := oneParameter(0.9, 1000, func(s *simulation, x float64, _ contest.Seed) (float64, bool) {
		if s.study.Challenger == nil {
			x /= 10
		}
		return 100 + 4*x + s.random.NormFloat64(), true
	})
	if outcome, _ := s.finish(t); !outcome.Adopted || outcome.Race.Pairs > 30 || s.started > 900 || outcome.Gain.Low <= 0 {
		t.Errorf("after %d runs: %+v", s.started, outcome)
	}
}

func TestRankCountsWinsAndNotTheirSize(t *testing.T) {
	// A higher X wins by a little on most files, and loses by much on the rest.
	for scoring, higher := range map[contest.Scoring]bool{contest.Rank: true, contest.Sum: false} {
		s := oneParameter(0.5, 800, func(s *simulation, x float64, seed contest.Seed) (float64, bool) {
			if seed%7 < 2 {
				return 1000 + 100*x, true
			}
			return 1000 - 2*x, true
		})
		s.study.Scoring = scoring
		if outcome, x := s.finish(t); !outcome.Adopted || x > 0.5 != higher {
			t.Errorf("%s: X = %v; %s", scoring, x, outcome.Reason)
		}
	}
}

func TestDefendersDisasterDoesNotHideASureLead(t *testing.T) {
	s := oneParameter(0.9, 100, nil)
	p, err := newScheduler(s, &s.study, s.env, s)
	if err != nil {
		t.Fatal(err)
	}
	pairs := make([]stats.Pair, 100)
	for i := range pairs {
		pairs[i].A = result.Result{Seed: contest.Seed(i), Verdict: result.OK, Score: 101 + s.random.NormFloat64()}
		pairs[i].B = result.Result{Seed: contest.Seed(i), Verdict: result.OK, Score: 100 + s.random.NormFloat64()}
	}
	pairs[7].A.Score = 5000
	if c, sure := p.compare(pairs); c.Standing != stats.Better || !sure {
		t.Errorf("the challenger's standing is %v, and sure is %t", c.Standing, sure)
	}
}
