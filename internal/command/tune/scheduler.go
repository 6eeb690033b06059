package tune

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"time"

	"quench/internal/command/race"
	"quench/internal/command/tune/search"
	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A studyStore is the part of *store.Store that a scheduler needs.
type studyStore interface {
	Advance(*store.Study, []store.Trial, []store.Step) error
	Trials(store.StudyID) ([]store.Trial, error)
	Steps(store.StudyID) ([]store.Step, error)
}

// An environment is what a study needs to know of its project, beyond what it stores.
type environment struct {
	whole params.Space   // with the parameters that are held
	files []contest.Seed // nil if a generator makes the tests
	// suspect returns the scores among the results that look like undeclared failures.
	suspect func([]result.Result) []float64
}

// A scheduler is the dispatch.Plan of a study. It hands out the trials of the search until the
// rest of the budget is needed for the race, and then those of the race.
type scheduler struct {
	study    *store.Study
	db       studyStore
	observer project.Observer
	clock    clock
	seeds    seedSplit
	failures failureLog
	scoredBy result.Conditions // the tools of the first trial, which all must share

	search   *search.Search
	sampler  sampler
	draining bool // the search is over, and the race starts once its last runs are in
	race     *race.Race

	running map[int]runningTrial // by number

	// What the next commit stores, and what the last one stored as spent.
	trials      []store.Trial
	steps       []store.Step
	spentStored store.Budget
}

type runningTrial struct {
	store.Trial
	began time.Time
	entry race.Entry // unless the trial is the search's
}

// newScheduler goes on from the study's stored trials and steps. A new study has none.
func newScheduler(db studyStore, study *store.Study, env environment, observer project.Observer) (*scheduler, error) {
	s := &scheduler{
		study: study, db: db, observer: observer, clock: newClock(study.Spent, time.Now),
		seeds:    splitSeeds(env.files, randomStream(study)),
		failures: failureLog{suspect: env.suspect},
		search:   search.New(study.Space, env.whole, study.Origin(), study.Goal, study.Scoring),
		running:  make(map[int]runningTrial),
	}
	s.sampler = newSampler(study, s.search, s.seeds)
	if !s.seeds.generated() {
		observer.Notef("%v", s.seeds)
	}
	trials, err := db.Trials(study.ID)
	if err != nil {
		return nil, err
	}
	for _, trial := range trials {
		s.observe(trial)
	}
	s.race = race.New(s.seeds.raceOrder(), history.RacePairs(trials))
	s.lookForSuspects()
	steps, err := db.Steps(study.ID)
	if err != nil || len(steps) == 0 {
		return s, err
	}
	s.search.State = search.State{} // decoding writes into the slices that are there, which the search shares
	return s, json.Unmarshal(steps[len(steps)-1].State, &s.search.State)
}

func (s *scheduler) Next(worker string, workers []string) (dispatch.Job, bool) {
	t, ok := s.nextTrial(worker, workers)
	if !ok {
		return dispatch.Job{}, false
	}
	if s.clock.ended == 0 && len(s.running) == 0 {
		s.observer.Progress(s.progress())
	}
	t.Number, t.Worker, t.began = s.study.Spent.Runs, worker, s.clock.now()
	s.study.Spent.Runs++
	s.running[t.Number] = t
	job := dispatch.Job{ID: t.Number, Seed: t.Seed, Constants: t.Values}
	if t.Role != store.Defender && len(s.study.Set) > 0 {
		job.Constants = s.study.Set.Defaults()
		maps.Copy(job.Constants, t.Values)
	}
	if t.Role == store.Search && s.study.SearchLimit != 0 {
		job.Build, job.Limit = dispatch.Rival, s.study.SearchLimit
	}
	return job, true
}

func (s *scheduler) nextTrial(worker string, workers []string) (runningTrial, bool) {
	if s.exhausted() {
		return runningTrial{}, false
	}
	if s.study.Challenger == nil {
		if s.draining = s.draining || s.timeToRace(); !s.draining {
			return runningTrial{Trial: s.sampler.next(worker)}, true
		}
		if len(s.running) > 0 {
			return runningTrial{}, false
		}
		s.chooseChallenger()
	}
	return s.nextInRace(worker, workers)
}

// Forecast cannot tell the next seed, which depends on the runs that are still going.
func (*scheduler) Forecast(string, []string) (contest.Seed, bool) { return 0, false }

func (s *scheduler) Done(job dispatch.Job, res result.Result) error {
	t := s.running[job.ID]
	delete(s.running, job.ID)
	s.clock.end(t.began)
	if s.scoredBy.Diff(res.Conditions()) != 0 {
		return fmt.Errorf("the tools that score have changed since study %d began, so it cannot go on; the same command starts a new one", s.study.ID)
	}
	t.Result = res.WithoutOutput()
	s.trials = append(s.trials, t.Trial)
	s.observe(t.Trial)
	if t.Number == 0 && res.Verdict != result.OK {
		s.observer.Notef("warning: the current values fail on seed %d: %s: %s", res.Seed, res.Verdict, res.Reason)
	}
	if s.failures.hopeless() {
		return s.failures.streakError()
	}
	if t.Role != store.Search {
		s.race.Done(t.entry, t.Result)
		s.race.Look(s.decidedEarly)
	} else if s.search.Due() {
		s.updateSearch()
	}
	s.observer.Progress(s.progress())
	return nil
}

// observe takes a trial into account, whether it is new or stored.
func (s *scheduler) observe(t store.Trial) {
	s.scoredBy.Tools = cmp.Or(s.scoredBy.Tools, t.Tools)
	s.failures.add(t)
	if t.Role == store.Search {
		s.search.Observe(observationOf(t))
	}
}

func (s *scheduler) Lost(job dispatch.Job) {
	t := s.running[job.ID]
	delete(s.running, job.ID)
	if t.Role == store.Search {
		s.sampler.abandon(t.Worker)
	} else {
		s.race.Lost(t.entry)
	}
}

func (s *scheduler) Commit() error {
	if !s.draining || s.study.Challenger != nil {
		s.clock.width = len(s.running) // every free slot has just been offered a job
	}
	s.study.Spent.Time = s.clock.elapsed()
	if len(s.trials)+len(s.steps) == 0 && s.study.Spent.Runs == s.spentStored.Runs && s.study.Spent.Time-s.spentStored.Time < time.Second {
		return nil
	}
	if err := s.db.Advance(s.study, s.trials, s.steps); err != nil {
		return err
	}
	s.trials, s.steps, s.spentStored = nil, nil, s.study.Spent
	return nil
}

func (s *scheduler) Finished() bool {
	return s.exhausted() || s.race.Finished()
}
