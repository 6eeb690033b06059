package tune

import (
	"context"
	"errors"
	"fmt"
	"maps"

	"quench/internal/files/atomicfile"
	"quench/internal/project"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// conclude adopts the challenger if it won and still can be adopted, and ends the study.
func conclude(ctx context.Context, p *project.Project, study *store.Study, outcome store.Outcome) error {
	study.Outcome = &outcome
	now, err := setupOf(ctx, p, study.Program, study.Space)
	if err != nil {
		return err
	}
	if outcome.Adopted && study.Conditions().Diff(now.Conditions()) != 0 {
		outcome.Adopted = false
		outcome.Reason += ", but the tests or the tools changed while the study ran"
	}
	if outcome.Adopted {
		if err := p.Compile(ctx, study.Challenger); err != nil {
			return fmt.Errorf("%w\nthe new values won, but do not compile as constants, so nothing is changed; they are: %v", err, study.Challenger)
		}
		if err := p.Store.Exclusively(func() error { return adopt(p, study) }); err != nil {
			return fmt.Errorf("%w\nstudy %d is stored; once that is mended, the same command finishes it", err, study.ID)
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
		outcome.Adopted = false
		outcome.Reason += ", but the files in tuned/ changed while the study ran"
		return nil
	}
	best, bestErr := now.UpdateBest(searched(study, study.Challenger), params.Evidence{
		Goal: string(study.Goal), Scoring: string(study.Scoring),
		Gain: outcome.Gain.Mean, Interval: [2]float64{outcome.Gain.Low, outcome.Gain.High}, GainPercent: outcome.Percent.Mean,
		Wins: outcome.Race.Wins, Losses: outcome.Race.Losses, Seeds: outcome.Seeds,
		Runs: study.Spent.Runs, StudySeed: study.Seed, Commit: study.Commit,
	})
	now.Values = study.Challenger
	source, sourceErr := now.Source(nil)
	if err := errors.Join(sourceErr, bestErr); err != nil {
		return err
	}
	// Until best.json is written the study can still go on, and will write both again.
	if err := atomicfile.Write(p.Config.Path(params.SourceFile), source); err != nil {
		return err
	}
	return atomicfile.Write(p.Config.Path(params.BestFile), best)
}
