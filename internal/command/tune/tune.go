// Package tune finds better constants for a solver, and proves the gain before it adopts them.
//
// A study spends most of its budget on a search, and the rest on a race between the search's answer
// and the current values, on seeds that the search never saw. Runs are compared only with others
// on the same seed and the same worker, so neither a test file's size nor a machine's speed counts.
//
// A run is stored as spent before it starts, and its result as soon as it ends. So a study that is
// cut short in any way loses only the runs in flight, and never exceeds its budget.
//
// Values are adopted only for the code on which they won. If the solver is edited meanwhile, the race is void and is run again.
package tune

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"quench/internal/project"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// DefaultRuns is the budget of a new study that is given none.
const DefaultRuns = 1000

// Options shape a study.
type Options struct {
	// Budget covers the whole study, before and after any interruption. If it is zero, a study that goes on
	// keeps the one that it had.
	Budget   store.Budget
	Seed     *int64         // decides the test files and the settings tried; random if nil
	Space    params.Space   // the parameters to search; the rest are held
	Set      params.Space   // as in [store.Setup]
	Seeds    []contest.Seed // of the tests; if nil, all of a finite set, or else fresh ones
	Where    string         // a condition on their features
	Machines project.Machines
	// SearchLimit is the time limit of the search, or 0 for the contest's. The race always has the contest's.
	SearchLimit time.Duration
}

// Tune runs a study, or the rest of one that was cut short, and returns it with its Outcome.
// If the outcome is adopted, it has written tuned/best.json and tuned/tuned.go.
func Tune(ctx context.Context, p *project.Project, opt Options, observer project.Observer) (*store.Study, error) {
	began := time.Now()
	free := slices.DeleteFunc(slices.Clone(opt.Space), func(p params.Param) bool { return p.Min == p.Max })
	if len(free) == 0 {
		return nil, fmt.Errorf("%s: there is nothing to tune; declare a parameter whose min is below its max", params.SpaceFile)
	}
	files, err := chooseTests(ctx, p, opt, observer)
	if err != nil {
		return nil, err
	}
	variables := store.Setup{Space: free, Set: opt.Set}.Varied()
	solver, err := p.Build(ctx, variables)
	if err != nil {
		return nil, err
	}
	if free, err = compilable(ctx, p, free, observer); err != nil {
		return nil, err
	}
	setup, err := setupOf(ctx, p, solver.Hash, free)
	if err != nil {
		return nil, err
	}
	if setup.Set = opt.Set; opt.SearchLimit != 0 && opt.SearchLimit != setup.TimeLimit {
		setup.SearchLimit = opt.SearchLimit
		if solver, err = withSearchBuild(ctx, p, solver, variables, opt.SearchLimit, observer); err != nil {
			return nil, err
		}
	}
	if opt.Seeds != nil || opt.Where != "" {
		setup.Tests = contest.FormatSeeds(files)
	}
	study, claim, err := open(ctx, p, setup, opt, observer)
	if err != nil {
		return nil, err
	}
	defer claim.Close()
	// Building is on the clock, but a first, uncached build must not use up a short budget.
	study.Spent.Time += min(time.Since(began), study.Budget.Time/4)

	for again := false; ; again = true {
		if err := follow(p, study, solver, observer); err != nil {
			return nil, err
		}
		env := environment{whole: p.Params.Space, files: files, suspect: p.Problem.Suspects}
		s, err := newScheduler(p.Store, study, env, observer)
		if err != nil {
			return nil, err
		}
		if err := execute(ctx, p, s, solver, opt.Machines); err != nil {
			return nil, err
		}
		outcome := s.verdict()
		if solver, err = recheck(ctx, p, study, solver, &outcome); err != nil {
			return nil, unfinished(err, study)
		}
		if !outcome.Adopted || belongs(study, p, solver) {
			return study, conclude(ctx, p, study, outcome)
		} else if again {
			return nil, fmt.Errorf("the new values won, but the solver has changed once more, so nothing is adopted yet; "+
				"study %d is stored, and the same command races them on today's code", study.ID)
		}
	}
}

// withSearchBuild adds the build for a search at another time limit, as the solver's rival.
func withSearchBuild(ctx context.Context, p *project.Project, solver project.Solver, free params.Space, limit time.Duration, observer project.Observer) (project.Solver, error) {
	v := p.Variant(free)
	v.TimeLimit = limit
	short, err := p.BuildVariant(ctx, v)
	if short.Hash == solver.Hash {
		observer.Notef("warning: the solver does not use the constant %s, so --time-limit only cuts it off", params.LimitName)
	}
	return solver.WithRival(short), err
}

// execute runs the study until its budget is spent.
func execute(ctx context.Context, p *project.Project, s *scheduler, solver project.Solver, machines project.Machines) error {
	timed := ctx
	if limit := s.study.Budget.Time; limit > 0 {
		var cancel context.CancelFunc
		timed, cancel = context.WithTimeout(ctx, limit-s.clock.elapsed())
		defer cancel()
	}
	err := p.Dispatch(timed, s, solver, machines, s.observer)
	switch {
	case ctx.Err() != nil:
		s.observer.Notef("study %d stopped after %d runs; the same command goes on with it", s.study.ID, s.study.Spent.Runs)
		return err
	case errors.Is(err, context.DeadlineExceeded) && timed.Err() != nil:
		err = nil
	}
	if s.failures.neverSucceeded() && (err == nil || errors.Is(err, errAllFailed)) {
		// Those failures say nothing of the parameters, so a later study must not build on them.
		s.study.Outcome = &store.Outcome{Reason: "every run failed"}
		return errors.Join(cmp.Or(err, s.failures.streakError()), p.Store.Advance(s.study, nil, nil))
	}
	return err
}
