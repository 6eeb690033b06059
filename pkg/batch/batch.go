// Package batch runs a project's solver on a list of seeds, and compares such runs.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"quench/pkg/contest"
	"quench/pkg/project"
	"quench/pkg/run"
	"quench/pkg/stats"
	"quench/pkg/store"
)

// Options say what Run runs.
type Options struct {
	Name     string // under which the run is stored; made up if empty
	Seeds    []contest.Seed
	Machines project.Machines
}

// An Outcome is a stored run with its results, in the order of their seeds.
type Outcome struct {
	store.Run
	Results []run.Result
	Scale   stats.Scale
}

// Run builds the solver once, runs it on each seed, and stores the results as they come.
func Run(ctx context.Context, p *project.Project, opt Options, observer project.Observer) (*Outcome, error) {
	solver, err := p.Build(ctx, nil)
	if err != nil {
		return nil, err
	}
	homes, err := p.Store.LastWorkers()
	if err != nil {
		return nil, err
	}
	plan := newPlan(opt.Seeds, homes, p.Store, observer)
	plan.run = store.Run{Name: opt.Name, Created: time.Now(), Commit: p.Commit(ctx), Program: solver.Hash, TimeLimit: p.Config.TimeLimit}
	if p.Params != nil {
		plan.run.Values = p.Params.Values
	}
	if err := p.Dispatch(ctx, plan, solver, opt.Machines, observer); err != nil {
		if len(plan.results) > 0 {
			observer.Notef("%d of %d seeds are stored as %s", plan.stored, len(opt.Seeds), plan.run.Name)
		}
		return nil, err
	}
	scale, err := scaleOf(p.Store, p.Problem.Goal, p.Config.Scoring)
	slices.SortFunc(plan.results, func(a, b run.Result) int { return cmp.Compare(a.Seed, b.Seed) })
	return &Outcome{plan.run, plan.results, scale}, err
}

// scaleOf returns the contest's scale, with each seed's best taken from every stored run.
func scaleOf(db *store.Store, goal contest.Goal, scoring contest.Scoring) (stats.Scale, error) {
	bests, err := db.Bests(goal)
	return stats.NewScale(goal, scoring, bests), err
}

// A plan runs each seed once. A seed goes back to the worker that last ran it, so that two runs
// can be compared seed by seed on equal terms, unless another worker would otherwise stand idle.
type plan struct {
	run      store.Run
	db       *store.Store
	observer project.Observer
	waiting  map[string][]contest.Seed // by the worker that last ran them
	total    int
	results  []run.Result
	stored   int // how many of the results
	failed   int
	began    time.Time // when the first job did
}

func newPlan(seeds []contest.Seed, homes map[contest.Seed]string, db *store.Store, observer project.Observer) *plan {
	p := &plan{db: db, observer: observer, waiting: make(map[string][]contest.Seed), total: len(seeds)}
	for _, seed := range seeds {
		p.waiting[homes[seed]] = append(p.waiting[homes[seed]], seed)
	}
	return p
}

func (p *plan) Next(worker string, workers []string) (run.Job, bool) {
	// After its own, a worker takes new seeds, then those of absent workers, then from the longest queue.
	rank := func(home string) int {
		switch {
		case home == worker:
			return 3
		case home == "":
			return 2
		case !slices.Contains(workers, home):
			return 1
		}
		return 0
	}
	from, found := "", false
	for home, seeds := range p.waiting {
		if len(seeds) > 0 && (!found || cmp.Or(rank(home)-rank(from), len(seeds)-len(p.waiting[from])) > 0) {
			from, found = home, true
		}
	}
	if !found {
		return run.Job{}, false
	}
	if p.began.IsZero() {
		p.began = time.Now()
		p.observer.Progress(project.Progress{})
	}
	seed := p.waiting[from][0]
	p.waiting[from] = p.waiting[from][1:]
	return run.Job{Seed: seed}, true
}

func (p *plan) Done(_ run.Job, result run.Result) error {
	p.results = append(p.results, result)
	if result.Verdict != run.OK {
		p.failed++
	}
	progress := project.Progress{Runs: len(p.results), Share: float64(len(p.results)) / float64(p.total)}
	progress.Left = time.Duration(float64(time.Since(p.began)) * (1/progress.Share - 1))
	if p.failed > 0 {
		progress.Status = fmt.Sprintf("%d failed", p.failed)
	}
	p.observer.Progress(progress)
	return nil
}

func (p *plan) Lost(job run.Job) {
	p.waiting[""] = append(p.waiting[""], job.Seed)
}

// Commit stores the run only with its first result, so that a false start takes no name from an earlier run.
func (p *plan) Commit() error {
	if p.stored == len(p.results) {
		return nil
	}
	if p.run.ID == 0 {
		displaced, err := p.db.AddRun(&p.run)
		if err != nil {
			return err
		}
		if displaced != "" {
			p.observer.Notef("the earlier run named %s is now %s", p.run.Name, displaced)
		}
	}
	if err := p.db.AddResults(p.run.ID, p.results[p.stored:]); err != nil {
		return err
	}
	p.stored = len(p.results)
	return nil
}

func (p *plan) Finished() bool {
	return len(p.results) == p.total
}
