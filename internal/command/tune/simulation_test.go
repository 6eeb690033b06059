package tune

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"quench/internal/dev/landscape"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A simulation runs a study on a landscape, with no processes, no disk and a clock of its own.
// It is the study's store, too.
type simulation struct {
	landscape.Landscape
	study  store.Study // as last committed
	trials []store.Trial
	steps  []store.Step
	notes  string

	env   environment
	slots []string // the worker of each
	// solve simulates a run in place of the landscape, if a test sets it.
	solve   func(params.Values, contest.Seed, string) (score float64, ok bool)
	random  *rand.Rand
	now     time.Time
	started int
}

func simulate(l landscape.Landscape, seed int64) *simulation {
	s := &simulation{Landscape: l, slots: []string{"a", "a"}, random: rand.New(rand.NewPCG(uint64(seed), 1)), now: time.Unix(1, 0)}
	s.study = store.Study{
		Setup: store.Setup{Space: l.Space, Start: l.Space.Defaults(), Goal: l.Goal, Scoring: contest.Sum},
		Seed:  seed, Budget: store.Budget{Runs: l.Runs},
	}
	s.env = environment{whole: l.Space, suspect: func([]result.Result) []float64 { return nil }}
	return s
}

func (s *simulation) Advance(study *store.Study, trials []store.Trial, steps []store.Step) error {
	s.study, s.trials, s.steps = *study, append(s.trials, trials...), append(s.steps, steps...)
	return nil
}

func (s *simulation) Trials(store.StudyID) ([]store.Trial, error) { return s.trials, nil }
func (s *simulation) Steps(store.StudyID) ([]store.Step, error)   { return s.steps, nil }
func (s *simulation) Notef(format string, args ...any)            { s.notes += fmt.Sprintf(format+"\n", args...) }
func (s *simulation) Progress(project.Progress)                   {}

// sit runs the study in rounds of one second, until it ends or is killed with a round in flight.
func (s *simulation) sit(rounds int) (*scheduler, error) {
	study := s.study
	p, err := newScheduler(s, &study, s.env, s)
	if err != nil {
		return nil, err
	}
	p.clock = newClock(study.Spent, func() time.Time { return s.now })
	for round := 1; !p.Finished(); round++ {
		var jobs []dispatch.Job
		for _, worker := range s.slots {
			if job, ok := p.Next(worker, s.slots); ok {
				jobs = append(jobs, job)
			}
		}
		p.Commit()
		if s.started += len(jobs); round == rounds {
			return p, nil
		}
		s.now = s.now.Add(time.Second)
		for _, job := range jobs {
			trial := p.running[job.ID].Trial
			res := result.Result{Verdict: result.Crashed, Reason: "simulated"}
			if s.solve == nil {
				res = s.Run(trial.Values, job.Seed, s.random)
			} else if score, ok := s.solve(trial.Values, job.Seed, trial.Worker); ok {
				res = result.Result{Verdict: result.OK, Score: score}
			}
			res.Seed, res.Worker = job.Seed, trial.Worker
			if err := p.Done(job, res); err != nil {
				return p, err
			}
		}
	}
	return p, p.Commit()
}

// finish runs the study to its end, and returns its outcome with the regret of the values that then stand.
func (s *simulation) finish(t testing.TB) (store.Outcome, float64) {
	t.Helper()
	p, err := s.sit(0)
	if err != nil {
		t.Fatal(err)
	}
	outcome, values := p.verdict(), maps.Clone(s.study.Start)
	if outcome.Adopted {
		values = s.study.Challenger
	}
	return outcome, s.Regret(values)
}

func named(name string) landscape.Landscape {
	all := landscape.All()
	return all[slices.IndexFunc(all, func(l landscape.Landscape) bool { return l.Name == name })]
}

func tunecase(runs int) landscape.Landscape {
	l := named("tunecase")
	l.Runs = runs
	return l
}
