package tune

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"quench/internal/command/tune/search"
	"quench/internal/problem"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

const (
	// blockRuns is the fewest runs of the search that share a seed. One of them in effect goes to learning the seed.
	blockRuns = 8
	// A study stops after this many failures in a row: hopelessRuns at its start, or brokenRuns later.
	hopelessRuns, brokenRuns = 32, 200
)

var errAllFailed = errors.New("runs in a row failed")

// A journal keeps a study. It is the part of *store.Store that a plan needs.
type journal interface {
	Advance(*store.Study, []store.Trial, []store.Step) error
	Trials(store.StudyID) ([]store.Trial, error)
	Steps(store.StudyID) ([]store.Step, error)
}

// A setting is what a study needs to know of its project, beyond what it stores.
type setting struct {
	whole params.Space   // with the parameters that are held
	files []contest.Seed // nil if there is no end of them
	// suspect returns the scores among the results that look like undeclared failures.
	suspect func([]result.Result) []float64
}

// A plan is the dispatch.Plan of a study.
type plan struct {
	setting
	study    *store.Study
	journal  journal
	observer project.Observer
	search   *search.Search
	race     race
	clock    clock
	stream   uint64         // of random numbers
	seeds    contest.Seed   // the first of the search, in an endless supply
	rota     []contest.Seed // the files of the search, in a finite one
	begun    int            // blocks of the search

	blocks   map[string]*block // the one that each worker is on
	flying   map[int]flight
	draining bool // the search is over, and the race starts once its last runs are in

	successes, failures int // of the search
	streak              int // failures since the last success
	lastFailure         result.Result
	scores              []result.Result // of all trials, with no more than their seeds, verdicts and scores
	suspects            []float64       // the scores that are taken for failures
	tools               result.Digest   // that scored the trials

	trials      []store.Trial // not yet committed
	steps       []store.Step
	spentStored store.Budget
}

// A block is the runs that a worker has still to start on one seed.
type block struct {
	seed   contest.Seed
	ready  []store.Trial // those whose role and values are decided
	unmade int
}

// A flight is a trial that is running.
type flight struct {
	trial store.Trial
	began time.Time
}

// resume makes the plan for a study from what its journal holds, which for a new one is nothing.
func resume(journal journal, study *store.Study, setting setting, observer project.Observer) (*plan, error) {
	p := &plan{
		setting: setting, study: study, journal: journal, observer: observer, clock: newClock(study.Spent, time.Now),
		search: search.New(study.Space, setting.whole, study.Start, study.Goal, study.Scoring),
		race:   race{supply: divide(setting.files), waiting: make(map[search.Block][]store.Trial)},
		blocks: make(map[string]*block), flying: make(map[int]flight),
	}
	// The start values are mixed in, so that they are never raced on seeds that chose them.
	hash := fnv.New64a()
	fmt.Fprint(hash, study.Seed, strings.Join(study.Start.Environ(), " "))
	p.stream = hash.Sum64()
	// These lie clear of the seeds that people type, and within 31 bits.
	p.seeds = contest.Seed(1+p.stream%1000) * 1e6
	p.race.next = p.seeds + 1e9
	if !p.race.endless() {
		observer.Notef("%v", p.race.supply)
		p.rota = slices.Clone(p.race.search)
		rand.New(rand.NewPCG(p.stream, 0)).Shuffle(len(p.rota), func(i, j int) { p.rota[i], p.rota[j] = p.rota[j], p.rota[i] })
		p.begun = study.Spent.Runs / blockRuns
	}

	trials, err := journal.Trials(study.ID)
	if err != nil {
		return nil, err
	}
	for _, trial := range trials {
		p.note(trial)
	}
	p.lookForSuspects()
	steps, err := journal.Steps(study.ID)
	if err != nil || len(steps) == 0 {
		return p, err
	}
	return p, p.search.Restore(steps[len(steps)-1].State)
}

func (p *plan) Next(worker string, workers []string) (dispatch.Job, bool) {
	if p.exhausted() {
		return dispatch.Job{}, false
	}
	if p.study.Challenger == nil {
		if p.draining = p.draining || p.timeToRace(); p.draining && len(p.flying) > 0 {
			return dispatch.Job{}, false
		} else if p.draining {
			p.startRace()
		}
	}
	b := p.blocks[worker]
	if b == nil || len(b.ready)+b.unmade == 0 {
		if b = p.newBlock(workers); b == nil {
			return dispatch.Job{}, false
		}
		p.blocks[worker] = b
	}
	if len(b.ready) == 0 {
		// Settings are drawn as late as can be, so that they come from the latest region.
		for _, values := range p.search.Propose(rand.New(rand.NewPCG(p.stream, uint64(p.study.Spent.Runs)))) {
			b.ready, b.unmade = append(b.ready, store.Trial{Role: store.Search, Values: values}), b.unmade-1
		}
	}
	if p.clock.ended == 0 && len(p.flying) == 0 {
		p.observer.Progress(p.progress())
	}
	trial := b.ready[0]
	b.ready = b.ready[1:]
	trial.Number, trial.Worker = p.study.Spent.Runs, worker
	p.study.Spent.Runs++
	p.flying[trial.Number] = flight{trial, p.clock.now()}
	return dispatch.Job{ID: trial.Number, Seed: b.seed, Constants: trial.Values}, true
}

// Forecast cannot tell the next seed, which depends on the runs that are still going.
func (*plan) Forecast(string, []string) (contest.Seed, bool) { return 0, false }

func (p *plan) newBlock(workers []string) *block {
	if p.study.Challenger == nil {
		b := &block{seed: p.seeds + contest.Seed(p.study.Spent.Runs), unmade: p.blockLength()}
		if len(p.rota) > 0 {
			b.seed = p.rota[p.begun%len(p.rota)]
		}
		if p.begun++; p.study.Spent.Runs == 0 {
			b.ready = []store.Trial{{Role: store.Search, Values: p.searched(p.study.Start)}}
		}
		return b
	}
	// The last runs of the budget belong to the pairs that have begun.
	promised := 0
	for _, worker := range workers {
		if b := p.blocks[worker]; b != nil {
			promised += len(b.ready)
		}
	}
	if p.race.won || p.study.Budget.Runs > 0 && p.study.Spent.Runs+promised >= p.study.Budget.Runs {
		return nil
	}
	return p.race.newHeat(p.searched(p.study.Start), p.searched(p.study.Challenger))
}

// blockLength returns how many runs share the next seed of the search. A longer block loses less to learning
// its seed, but would overfit it in a study that has seen few seeds, or has few parameters to vary.
func (p *plan) blockLength() int {
	const enoughSeeds = 25
	if p.study.Spent.Runs >= enoughSeeds*blockRuns && len(p.study.Space) >= blockRuns {
		return 2 * blockRuns
	}
	return blockRuns
}

// searched returns the values of the parameters that are searched.
func (p *plan) searched(all params.Values) params.Values {
	values := make(params.Values, len(p.study.Space))
	for _, param := range p.study.Space {
		values[param.Name] = all[param.Name]
	}
	return values
}

func (p *plan) startRace() {
	p.update()
	p.study.Challenger = maps.Clone(p.study.Start)
	maps.Copy(p.study.Challenger, p.search.Belief.Best)
	clear(p.blocks)
}

func (p *plan) Done(job dispatch.Job, res result.Result) error {
	f := p.flying[job.ID]
	delete(p.flying, job.ID)
	p.clock.end(f.began)
	if p.tools != "" && res.Tools != "" && res.Tools != p.tools {
		return fmt.Errorf("the tools that score have changed since study %d began, so it cannot go on; the same command starts a new one", p.study.ID)
	}
	f.trial.Result = res
	f.trial.Answer, f.trial.Log, f.trial.Picture = nil, nil, nil
	p.trials = append(p.trials, f.trial)
	p.note(f.trial)
	if job.ID == 0 && res.Verdict != result.OK {
		p.observer.Notef("warning: the current values fail on seed %d: %s: %s", res.Seed, res.Verdict, res.Reason)
	}
	if p.streak >= brokenRuns || p.streak >= hopelessRuns && p.successes == 0 {
		return p.allFailed()
	}
	if f.trial.Role != store.Search {
		p.lookAtRace()
	} else if p.search.Due() {
		p.update()
	}
	p.observer.Progress(p.progress())
	return nil
}

// note takes a trial into account, whether it is new or from the journal.
func (p *plan) note(t store.Trial) {
	failed := t.Verdict != result.OK
	p.tools = cmp.Or(p.tools, t.Tools)
	p.scores = append(p.scores, result.Result{Seed: t.Seed, Verdict: t.Verdict, Score: t.Score})
	if p.streak++; failed {
		p.lastFailure = t.Result
	} else {
		p.streak = 0
	}
	switch {
	case t.Role != store.Search:
		p.race.add(t)
		return
	case failed:
		p.failures++
	default:
		p.successes++
	}
	features := make(map[string]float64)
	maps.Copy(features, t.Data)
	maps.Copy(features, t.Features)
	p.search.Observe(search.Observation{
		Values: t.Values, Block: search.Block{Seed: t.Seed, Worker: t.Worker},
		Score: t.Score, Features: features, Cases: t.Cases, Failed: failed,
	})
}

// lookForSuspects has the search shun the scores that look like undeclared failures. Once seen, they stay suspect.
func (p *plan) lookForSuspects() {
	found := slices.DeleteFunc(p.suspect(p.scores), func(score float64) bool { return slices.Contains(p.suspects, score) })
	if len(found) > 0 {
		p.observer.Notef("warning: %s", problem.SuspectWarning(found))
		p.suspects = append(p.suspects, found...)
	}
	p.search.Disqualify(p.suspects)
}

func (p *plan) allFailed() error {
	last := p.lastFailure
	text := fmt.Sprintf("the last, on seed %d, was %s: %s", last.Seed, last.Verdict, last.Reason)
	if stderr := strings.TrimSpace(last.Stderr); stderr != "" {
		text += "\nthe solver's standard error ended with:\n" + stderr
	}
	return fmt.Errorf("the study stops, because %d %w; %s", p.streak, errAllFailed, text)
}

func (p *plan) update() {
	p.lookForSuspects()
	p.search.Update()
	state, err := json.Marshal(p.search.State)
	if err != nil {
		return // a resumed study then goes on from the step before
	}
	belief := p.search.Belief
	p.steps = append(p.steps, store.Step{
		Runs: p.successes + p.failures, Values: belief.Best, Gain: belief.Percent, Importance: belief.Importance, Choices: belief.Choices, State: state,
	})
}

// Lost gives up the worker's block too, since the next to bear its name may be another machine.
func (p *plan) Lost(job dispatch.Job) {
	delete(p.blocks, p.flying[job.ID].trial.Worker)
	delete(p.flying, job.ID)
}

func (p *plan) Commit() error {
	if !p.draining || p.study.Challenger != nil {
		p.clock.width = len(p.flying) // every free slot has just been offered a job
	}
	p.study.Spent.Time = p.elapsed()
	if len(p.trials)+len(p.steps) == 0 && p.study.Spent.Runs == p.spentStored.Runs && p.study.Spent.Time-p.spentStored.Time < time.Second {
		return nil
	}
	if err := p.journal.Advance(p.study, p.trials, p.steps); err != nil {
		return err
	}
	p.trials, p.steps, p.spentStored = nil, nil, p.study.Spent
	return nil
}

func (p *plan) Finished() bool {
	return p.exhausted() || p.race.won
}
