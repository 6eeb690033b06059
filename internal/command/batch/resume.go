package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

// Resume goes on with a run that was cut short: the one of opt's Name, or else the latest. It has
// the seeds, the build and the rival that it had, whatever opt and the solver's source now say.
func Resume(ctx context.Context, p *project.Project, opt Options, observer project.Observer) (*Outcome, error) {
	rec := &recorder{db: p.Store, observer: observer}
	defer rec.close()
	r, err := unfinished(p.Store, opt.Name)
	if err != nil {
		return nil, err
	}
	solver, err := p.Restore(ctx, r)
	if err != nil {
		return nil, err
	}
	now := store.Run{TimeLimit: p.Config.TimeLimit}
	if r.OwnLimit {
		now.TimeLimit = r.TimeLimit
	}
	if now.Problem, err = p.ProblemDigests(ctx); err != nil {
		return nil, err
	}
	switch diff := r.Conditions().Diff(now.Conditions()); {
	case diff == result.OtherTimeLimit:
		return nil, fmt.Errorf("%s cannot go on, since time_limit in %s was %v then; put that back, or start a new run", r.Name, contest.File, r.TimeLimit)
	case diff != 0:
		return nil, fmt.Errorf("%s cannot go on, since the tests or the scorer have changed; start a new run", r.Name)
	}
	if taken, err := rec.resume(r, opt.Note); err != nil {
		return nil, err
	} else if !taken {
		return nil, fmt.Errorf("another command is at work on %s", r.Name)
	}
	return execute(ctx, p, rec, solver, opt.Machines)
}

func unfinished(db *store.Store, name string) (store.Run, error) {
	if name != "" {
		r, err := db.Run(name)
		if err == nil && !r.Partial {
			err = fmt.Errorf("%s has nothing left to run; `runs` shows which were cut short", name)
		}
		return r, err
	}
	runs, err := db.Runs()
	for _, r := range slices.Backward(runs) {
		if r.Partial {
			return r, nil
		}
	}
	return store.Run{}, cmp.Or(err, errors.New("no run was cut short, so there is none to resume"))
}

// resumeMatching goes on with a run that was cut short, if it is in every way the one that the recorder is
// about to begin. Without a name to go by, only the latest run can be meant.
func (rec *recorder) resumeMatching() error {
	runs, err := rec.db.Runs()
	if err != nil {
		return err
	}
	now := rec.run
	for _, old := range slices.Backward(runs) {
		if now.Name != "" && old.Name != now.Name {
			continue
		}
		if old.Partial && cmp.Or(now.Name, old.ID.Name()) == old.Name && old.Program == now.Program &&
			old.Seeds == now.Seeds && old.Repeats == now.Repeats && old.Against == now.Against && old.Conditions().Diff(now.Conditions()) == 0 {
			_, err = rec.resume(old, now.Note)
		}
		break
	}
	return err
}

// resume claims a stored run and reads its results, unless another command has it.
func (rec *recorder) resume(r store.Run, note string) (taken bool, err error) {
	if err := rec.db.Exclusively(func() (err error) {
		taken, err = rec.tryClaim(r.ID)
		return err
	}); err != nil || !taken {
		return false, err
	}
	results, err := rec.db.Results(r.ID)
	if err != nil {
		return false, err
	}
	if rec.rivals, err = rec.db.Rivals(r.ID); err != nil {
		return false, err
	}
	for _, stored := range results {
		rec.add(stored)
	}
	r.Note = cmp.Or(note, r.Note)
	rec.run, rec.stored, rec.earlier = r, len(results), len(results)
	rec.sumProfiles(results, true)
	rec.observer.Notef("resuming %s after %s", r.Name, figure.Count(len(results), rec.unit()))
	return true, nil
}
