// Package batch runs a project's solver on a list of seeds or races it against an earlier build,
// and replays such runs.
//
// Each result is stored as soon as it is known, so a run that is cut short in any way can go on.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"quench/internal/command/race"
	"quench/internal/observe/advice"
	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
	"quench/internal/text/figure"
)

// maxResults keeps a mistyped number of repeats from filling the memory.
const maxResults = 1_000_000

// Options say what Run runs.
type Options struct {
	Name      string // under which the run is stored; made up if empty
	Note      string
	Seeds     []contest.Seed // if nil, every test of a finite set, or else the default number
	Failed    string         // names a stored run, to take only the seeds that it failed
	Where     string         // a condition on their features
	Machines  project.Machines
	TimeLimit time.Duration // of this run alone; 0 for the contest's
	Repeats   int           // how often each test is run, each time with another tuned.Seed; 0 stands for once
	// Against names a stored run. Its build then takes turns with the solver on each
	// seed, until it is clear which is better.
	Against    string
	Instrument result.Instrument // to build into the solver
}

// An Outcome is a run that has ended, as it is stored.
type Outcome struct {
	*history.Outcome
	Caveats []string // what the user should know about these figures
	Profile *Profile // nil unless the run was profiled

	Observation *history.Observation // nil unless it was observed
	Advice      advice.Advice
}

// Run builds the solver once, runs it on each seed, and stores the results as they come.
// If the same was begun before and cut short, it goes on with that.
func Run(ctx context.Context, p *project.Project, opt Options, observer project.Observer) (*Outcome, error) {
	r := store.Run{Name: opt.Name, Note: opt.Note, TimeLimit: cmp.Or(opt.TimeLimit, p.Config.TimeLimit), Instrument: opt.Instrument, Partial: true}
	r.OwnLimit = r.TimeLimit != p.Config.TimeLimit
	if opt.Repeats > 1 {
		r.Repeats = opt.Repeats
	}
	if opt.Against != "" {
		rival, err := rivalOf(p.Store, opt.Name, opt.Against)
		if err != nil {
			return nil, err
		}
		r.Against = rival
	}
	if err := checkRace(p.Store, r); err != nil {
		return nil, err
	}
	seeds, err := seedsOf(ctx, p, opt, observer)
	if err != nil {
		return nil, err
	}
	if r.Repeats > maxResults/max(len(seeds), 1) {
		return nil, fmt.Errorf("%d repeats of %s are more than %d runs; ask for fewer", r.Repeats, figure.Count(len(seeds), "seed"), maxResults)
	}
	solver, err := p.BuildWithSources(ctx, p.VariantOf(r), observer)
	if err != nil {
		return nil, err
	}
	if r.Problem, err = p.ProblemDigests(ctx); err != nil {
		return nil, err
	}
	if r.Against != 0 { // each build meets its own sample, and the same one when it goes on
		seeds = race.Shuffled(seeds, solver.Hash)
	}
	r.Created, r.Commit, r.Program, r.Seeds = time.Now(), p.Commit(ctx), solver.Hash, contest.FormatSeeds(seeds)
	if p.Params != nil {
		r.Values = p.Params.Values
	}
	rec := &recorder{run: r, db: p.Store, observer: observer}
	defer rec.close()
	if err := rec.resumeMatching(); err != nil {
		return nil, err
	}
	return execute(ctx, p, rec, solver, opt.Machines)
}

// execute runs what the recorder's run still lacks.
func execute(ctx context.Context, p *project.Project, rec *recorder, solver project.Solver, machines project.Machines) (*Outcome, error) {
	seeds, err := contest.ParseSeeds(rec.run.Seeds)
	if err != nil {
		return nil, err
	}
	rec.total = len(seeds) * max(rec.run.Repeats, 1)
	rec.builds, rec.sources = append(rec.builds, solver.Program), solver.Sources
	var plan dispatch.Plan
	if rec.run.Against != 0 {
		plan, solver.Rival, err = prepareRace(ctx, p, rec, solver.Program, seeds)
	} else {
		var homes map[contest.Seed]string
		homes, err = p.Store.LastWorkers()
		plan = newQueue(rec, seeds, homes)
	}
	if err != nil {
		return nil, err
	}
	if err := p.Dispatch(ctx, plan, solver, machines, rec.observer); err != nil {
		if rec.stored > 0 {
			rec.observer.Notef("%d of %d %ss are stored as %s; the same command, or `run --resume`, goes on with it", rec.stored, rec.total, rec.unit(), rec.run.Name)
		}
		return nil, err
	}
	outcome, err := conclude(p, rec.run)
	if err != nil {
		return nil, err
	}
	concludeObservation(p, outcome)
	return outcome, rec.concludeProfile(outcome)
}

func conclude(p *project.Project, r store.Run) (*Outcome, error) {
	o, err := p.History().Outcome(r)
	if err != nil {
		return nil, err
	}
	var caveats []string
	for _, change := range slices.Sorted(maps.Keys(o.LeftOut)) {
		why := fmt.Sprintf("from before %s changed", change)
		if change == result.OtherTimeLimit {
			why = "at another time limit"
		}
		caveats = append(caveats, fmt.Sprintf("the points leave out %s %s", figure.Count(o.LeftOut[change], "stored result"), why))
	}
	all := o.All
	if o.Race != nil {
		all = slices.Concat(all, o.Race.ResultsA)
	}
	if _, taken := r.Values[params.SeedName]; taken && r.Repeats > 0 {
		caveats = append(caveats, "Seed is a parameter in "+params.SpaceFile+", so every repeat had the same; delete it there, and quench sets it")
	}
	if suspects := p.Problem.Suspects(all); len(suspects) > 0 {
		caveats = append(caveats, result.SuspectWarning(suspects))
	}
	return &Outcome{Outcome: o, Caveats: caveats}, nil
}
