package tune

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"quench/internal/dev/landscape"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// These are single studies, so the bounds are loose. `make bench-tune` gives the typical figures.
func TestLandscapes(t *testing.T) {
	for name, bound := range map[string]float64{
		"tunecase": 0.19, "maximised": 0.19, "lopsided": 0.19, "plateau": 0.19, "by a cliff": 0.3,
		"on a bound": 0.19, "small budget": 0.3, "skewed shortfall": 0.42,
	} {
		if outcome, regret := simulate(named(name), 1).finish(t); !outcome.Adopted || regret > bound {
			t.Errorf("%s: regret %.3f, want at most %v; %s", name, regret, bound, outcome.Reason)
		}
	}
}

func TestChoicesSwitchesAndCurves(t *testing.T) {
	for _, name := range []string{"mixedcase", "nested conditions", "options far apart"} {
		s := simulate(named(name), 1)
		if outcome, regret := s.finish(t); !outcome.Adopted || regret > 0.15 {
			t.Errorf("%s: regret %.3f; %s", name, regret, outcome.Reason)
		}
		for _, trial := range s.trials {
			if slices.ContainsFunc(s.Space.Orders(), func(o params.Order) bool { return !o.Holds(trial.Values) }) {
				t.Fatalf("%s: a run was spent on %v", name, trial.Values)
			}
		}
		if lags := s.steps[len(s.steps)-1].Choices["Order"]; name == "mixedcase" && (len(lags) != 5 || lags[2] != 0 || math.Abs(lags[3]-1.2) > 0.4) {
			t.Errorf("the orders lag by %v, want 0.8, 0.4, 0, 1.2 and 2", lags)
		}
	}
}

func TestNoEffectIsSeldomAGain(t *testing.T) {
	const studies = 100
	flat, claims := landscape.Flat(), 0
	flat.Space, flat.Runs = flat.Space[:4], 100
	for seed := range int64(studies) {
		if outcome, _ := simulate(flat, seed).finish(t); outcome.Adopted {
			claims++
		}
	}
	if claims > studies/20 {
		t.Errorf("%d of %d studies claimed a gain", claims, studies)
	}
}

func TestBudgetIsSpentExactly(t *testing.T) {
	for _, runs := range []int{1, 2, 3, 7, 20, 61} {
		for _, slots := range [][]string{{"a"}, {"a", "a", "b", "c", "c"}} {
			s := simulate(tunecase(runs), 1)
			s.slots = slots
			if s.finish(t); s.started != runs || len(s.trials) != runs {
				t.Errorf("%d runs on %v: started %d, stored %d", runs, slots, s.started, len(s.trials))
			}
		}
	}
	s := simulate(tunecase(0), 1)
	s.study.Budget.Time = 100 * time.Second
	if outcome, _ := s.finish(t); !outcome.Adopted || s.study.Spent.Time > 100*time.Second || s.started < 196 {
		t.Errorf("100 s on two slots: spent %+v; %s", s.study.Spent, outcome.Reason)
	}
}

func TestTimeBudgetOnManySlots(t *testing.T) {
	s := simulate(tunecase(0), 1)
	s.study.Budget.Time, s.slots = 12*time.Second, slices.Repeat([]string{"a", "b", "c", "d"}, 10)
	if outcome, _ := s.finish(t); !outcome.Adopted || outcome.Race.Pairs > s.started/6 || s.started < 380 {
		t.Errorf("%d runs, of which the race had %d pairs; %s", s.started, outcome.Race.Pairs, outcome.Reason)
	}
}

func TestKillsLoseOnlyRunsInFlight(t *testing.T) {
	s := simulate(tunecase(600), 1)
	kills := []int{1, 9, 100, 170, 5} // the last in the race
	for _, rounds := range kills {
		if _, err := s.sit(rounds); err != nil {
			t.Fatal(err)
		}
	}
	if s.study.Challenger == nil {
		t.Error("no kill came during the race")
	}
	outcome, regret := s.finish(t)
	if lost := s.started - len(s.trials); s.started != 600 || lost > len(kills)*len(s.slots) || !outcome.Adopted || regret > 0.5 {
		t.Errorf("started %d, lost %d, regret %.2f; %s", s.started, lost, regret, outcome.Reason)
	}
}

func TestSlowWorkerBiasesNothing(t *testing.T) {
	s := simulate(tunecase(1000), 1)
	s.slots = []string{"fast", "slow", "fast"}
	s.solve = func(v params.Values, seed contest.Seed, worker string) (float64, bool) {
		score := s.Run(v, seed, s.random).Score
		if worker == "slow" {
			score *= 1.5
		}
		return score, score != 0
	}
	outcome, regret := s.finish(t)
	if !outcome.Adopted || regret > 0.3 || outcome.Race.Losses > 0 {
		t.Errorf("regret %.2f; %+v", regret, outcome)
	}
	workers, searched := make(map[contest.Seed]string), make(map[contest.Seed]bool)
	for _, trial := range s.trials {
		if worker, ok := workers[trial.Seed]; ok && (worker != trial.Worker || searched[trial.Seed] != (trial.Role == store.Search)) {
			t.Fatalf("seed %d was shared between workers, or between the search and the race", trial.Seed)
		}
		workers[trial.Seed], searched[trial.Seed] = trial.Worker, trial.Role == store.Search
	}
}

// oneParameter simulates a study of X, from 0 to 1.
func oneParameter(start float64, runs int, solve func(s *simulation, x float64, seed contest.Seed) (float64, bool)) *simulation {
	space := params.Space{{Name: "X", Default: start, Max: 1}}
	s := simulate(landscape.Landscape{Space: space, Goal: contest.Min, Runs: runs, Regret: func(v params.Values) float64 { return v["X"] }}, 1)
	s.solve = func(v params.Values, seed contest.Seed, _ string) (float64, bool) { return solve(s, v["X"], seed) }
	return s
}

func TestAwkwardSolvers(t *testing.T) {
	bowl := func(x float64) float64 { return (x - 0.7) * (x - 0.7) }
	for name, solve := range map[string]func(*simulation, float64, contest.Seed) (float64, bool){
		"free of noise, reaching zero": func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return bowl(x), true },
		"negative": func(s *simulation, x float64, _ contest.Seed) (float64, bool) {
			return 100*bowl(x) - 1000 + s.random.NormFloat64(), true
		},
		"of either sign": func(s *simulation, x float64, seed contest.Seed) (float64, bool) {
			return 100*bowl(x) + float64(seed%7-3)*20 + s.random.NormFloat64(), true
		},
		"whole scores":  func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return math.Floor(300 * bowl(x)), true },
		"huge scores":   func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return 1e100 * (1 + bowl(x)), true },
		"tiny scores":   func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return 1e-30 * (1 + bowl(x)), true },
		"failing start": func(_ *simulation, x float64, _ contest.Seed) (float64, bool) { return 1 + bowl(x), x > 0.55 },
		"failing at random": func(s *simulation, x float64, _ contest.Seed) (float64, bool) {
			return 1 + bowl(x), s.random.Float64() > 0.2
		},
		"failing on some seeds": func(_ *simulation, x float64, seed contest.Seed) (float64, bool) { return 1 + bowl(x), seed%5 != 0 },
		"wild at times": func(s *simulation, x float64, _ contest.Seed) (float64, bool) {
			return 1 + 5*bowl(x) + 0.01*s.random.NormFloat64()/s.random.NormFloat64(), true
		},
	} {
		if outcome, x := oneParameter(0.1, 400, solve).finish(t); !outcome.Adopted || math.Abs(x-0.7) > 0.06 {
			t.Errorf("%s: X = %v, want 0.7; %s", name, x, outcome.Reason)
		}
	}
}

func TestScoresAddUpAsInTheContest(t *testing.T) {
	// Small files are best at 0.2, and files a hundred times as large at 0.8.
	for scoring, want := range map[contest.Scoring]float64{contest.Sum: 0.8, contest.Relative: 0.5} {
		for studySeed := range int64(6) {
			s := oneParameter(0.05, 1000, func(_ *simulation, x float64, seed contest.Seed) (float64, bool) {
				large := float64(seed / blockRuns % 2)
				return (1 + 99*large) * (1 + 0.2*math.Pow(x-0.2-0.6*large, 2)), true
			})
			s.study.Scoring, s.study.Seed = scoring, 1+studySeed
			if outcome, x := s.finish(t); math.Abs(x-want) > 0.07 {
				t.Errorf("%s, seed %d: X = %v, want %v; %s", scoring, s.study.Seed, x, want, outcome.Reason)
			}
		}
	}
}

func TestChallengerThatFailsIsNotAdopted(t *testing.T) {
	outcome, _ := oneParameter(0.9, 300, func(s *simulation, x float64, seed contest.Seed) (float64, bool) {
		return 1 + x, s.study.Challenger == nil || x == 0.9 || seed%10 != 0
	}).finish(t)
	if outcome.Adopted || outcome.Race.FailedB == 0 || outcome.Gain.Low <= 0 {
		t.Errorf("got %+v", outcome)
	}
}

func TestHopelessStudyStopsEarly(t *testing.T) {
	s := oneParameter(0.5, 2000, func(*simulation, float64, contest.Seed) (float64, bool) { return 0, false })
	if _, err := s.sit(0); !errors.Is(err, errAllFailed) || s.started > hopelessRuns+len(s.slots) {
		t.Errorf("after %d runs: %v", s.started, err)
	}
}

func TestWhatMatteredAndWhatIsAtABound(t *testing.T) {
	s := simulate(named("on a bound"), 2)
	s.finish(t)
	if got := s.Space[:8].AtBounds(s.study.Challenger).Names(); !slices.Contains(got, "Shape") || slices.Contains(got, "StartTemp") {
		t.Errorf("at their bounds: %v", got)
	}
	importance := s.steps[len(s.steps)-1].Importance
	if idle := importance["IdleShare"] + importance["IdleScale"] + importance["IdleOffset"]; idle > 0.02 || importance["StartTemp"] < 0.2 {
		t.Errorf("importance: %v", importance)
	}
}
