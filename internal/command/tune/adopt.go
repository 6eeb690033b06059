package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"quench/internal/files/atomicfile"
	"quench/internal/language"
	"quench/internal/project"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// recheck reads the project again after a race that the challenger won, and returns today's build of the solver.
// It withdraws the win after a change that another race could not make up for.
func recheck(ctx context.Context, p *project.Project, study *store.Study, raced project.Solver, outcome *store.Outcome) (project.Solver, error) {
	if !outcome.Adopted {
		return raced, nil
	}
	now, err := setupOf(ctx, p, study.Program, study.Space)
	if err != nil {
		return raced, err
	} else if study.Conditions().Diff(now.Conditions()) != 0 {
		withdraw(outcome, "the tests or the tools")
		return raced, nil
	}
	set, err := params.Load(p.Config.Root)
	if err != nil {
		return raced, err
	} else if !stillFits(study, p.Params.Space, set) {
		withdraw(outcome, "the searched parameters")
		return raced, nil
	}
	p.Params = set
	return p.Build(ctx, study.Varied())
}

func withdraw(outcome *store.Outcome, changed string) {
	outcome.Adopted = false
	outcome.Reason += ", but " + changed + " changed while the study ran"
}

// stillFits reports whether the parameters that a study searched are declared as before and have the
// same current values, and its challenger keeps the orders. The other parameters are part of the solver.
func stillFits(study *store.Study, before params.Space, now *params.Set) bool {
	start := varied(study, study.Start)
	searchedOf := func(whole params.Space) params.Space {
		return slices.DeleteFunc(slices.Clone(whole), func(p params.Param) bool { _, ok := start[p.Name]; return !ok })
	}
	challenger := challengerAmong(study, now.Values)
	return searchedOf(before).Equal(searchedOf(now.Space)) && maps.Equal(start, varied(study, now.Values)) &&
		!slices.ContainsFunc(now.Space.Orders(), func(o params.Order) bool { return !o.Holds(challenger) })
}

// challengerAmong returns the current values with the challenger's in place of those that were searched.
func challengerAmong(study *store.Study, current params.Values) params.Values {
	values := maps.Clone(current)
	maps.Copy(values, varied(study, study.Challenger))
	return values
}

// belongs reports whether the study is of this build, and of the project's current values.
func belongs(study *store.Study, p *project.Project, solver project.Solver) bool {
	return study.Program == solver.Hash && maps.Equal(study.Start, p.Params.Values)
}

// follow moves a study whose search has ended to today's solver, if that has changed. Its race then starts again.
func follow(p *project.Project, study *store.Study, solver project.Solver, observer project.Observer) error {
	if belongs(study, p, solver) {
		return nil
	}
	observer.Notef("the solver has changed, so the values of study %d are raced again on today's code; the earlier race does not count", study.ID)
	study.Program, study.Start, study.Challenger = solver.Hash, p.Params.Values, challengerAmong(study, p.Params.Values)
	return p.Store.VoidRace(study)
}

func unfinished(err error, study *store.Study) error {
	return fmt.Errorf("%w\nstudy %d is stored; once that is mended, the same command finishes it", err, study.ID)
}

// conclude adopts the challenger if it won, and ends the study.
func conclude(ctx context.Context, p *project.Project, study *store.Study, outcome store.Outcome) error {
	study.Outcome = &outcome
	if outcome.Adopted {
		if err := p.Compile(ctx, study.Challenger); err != nil {
			return fmt.Errorf("%w\nthe new values won, but do not compile as constants, so nothing is changed; they are: %v", err, study.Challenger)
		}
		if err := p.Store.Exclusively(func() error { return adopt(p, study) }); err != nil {
			return unfinished(err, study)
		}
	}
	return p.Store.Advance(study, nil, nil)
}

// adopt writes the challenger's values, unless the files have changed since the study read them.
func adopt(p *project.Project, study *store.Study) error {
	now, err := params.Load(p.Config.Root)
	if err != nil {
		return err
	}
	outcome := study.Outcome
	if !now.Space.Equal(p.Params.Space) || !maps.Equal(now.Values, study.Start) {
		withdraw(outcome, "the files in tuned/")
		return nil
	}
	return writeValues(p, now, varied(study, study.Challenger), params.Evidence{Race: &params.Race{
		Goal: string(study.Goal), Scoring: string(study.Scoring),
		Gain: outcome.Gain.Mean, Interval: [2]float64{outcome.Gain.Low, outcome.Gain.High}, GainPercent: outcome.Percent.Mean,
		Wins: outcome.Race.Wins, Losses: outcome.Race.Losses, Seeds: outcome.Seeds,
		Runs: study.Spent.Runs, StudySeed: study.Seed, Commit: study.Commit,
	}})
}

// writeValues makes these values current, among the others of a set that was just loaded.
func writeValues(p *project.Project, now *params.Set, values params.Values, evidence params.Evidence) error {
	best, bestErr := now.UpdateBest(values, evidence)
	maps.Copy(now.Values, values)
	sources, _, sourceErr := language.Of(p.Config).Generated(language.Variant{Params: now, TimeLimit: p.Config.TimeLimit})
	if err := errors.Join(sourceErr, bestErr); err != nil {
		return err
	}
	// Until best.json is written the study can still go on, and will write both again.
	if err := language.Write(sources); err != nil {
		return err
	}
	return atomicfile.Write(p.Config.Path(params.BestFile), best)
}
