package tune

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quench/internal/files/atomicfile"
	"quench/internal/project"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

func setupOf(ctx context.Context, p *project.Project, solver project.Solver, free params.Space) (store.Setup, error) {
	tools, err := toolsOf(ctx, p)
	return store.Setup{
		Program: solver.Hash, Problem: problemHash(p.Config), Tools: tools, Space: free, Start: p.Params.Values,
		Goal: p.Problem.Goal, Scoring: p.Config.Scoring, TimeLimit: p.Config.TimeLimit,
	}, err
}

// toolsOf stands for whatever makes the tests and scores the answers.
func toolsOf(ctx context.Context, p *project.Project) (string, error) {
	id, err := p.Problem.Identity(ctx)
	return fmt.Sprint(id.Tests, " ", id.Tools), err
}

// sameTools reports whether two setups have the same tests and tools, as far as the older one tells.
func sameTools(old, now store.Setup) bool {
	if old.Tools == "" {
		return old.Problem == now.Problem
	}
	return old.Tools == now.Tools
}

// problemHash is all that a study without Tools knows of them: the commands that generate and score,
// and their programs or scripts if those are in the project.
func problemHash(c *contest.Config) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q", c.Problem, c.Generate, c.Score)
	for _, command := range [][]string{c.Generate, c.Score} {
		for _, arg := range command[:min(len(command), 2)] {
			if info, err := os.Stat(c.Path(arg)); err == nil && info.Mode().IsRegular() && filepath.IsLocal(arg) {
				data, _ := os.ReadFile(c.Path(arg)) // one that cannot be read fails when it is run
				hash.Write(data)
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// changes names what stops a study from going on with a new setup and options.
func changes(old store.Study, now store.Setup, opt Options) []string {
	var changed []string
	sameValues := old.Space.Equal(now.Space) && maps.Equal(old.Start, now.Start)
	for _, c := range []struct {
		what string
		same bool
	}{
		{"the space", old.Space.Equal(now.Space)},
		{"the current values", maps.Equal(old.Start, now.Start)},
		{"the solver", old.Program == now.Program || !sameValues}, // those are compiled into it
		{"the tests or the tools", sameTools(old.Setup, now)},
		{contest.File, old.Goal == now.Goal && old.Scoring == now.Scoring && old.TimeLimit == now.TimeLimit},
		{"--seed", opt.Seed == nil || *opt.Seed == old.Seed},
		// A smaller budget that is all but spent would end the study without a race.
		{"the budget", !(tooSmall(opt.Budget.Runs, old.Budget.Runs, old.Spent.Runs) || tooSmall(opt.Budget.Time, old.Budget.Time, old.Spent.Time))},
	} {
		if !c.same {
			changed = append(changed, c.what)
		}
	}
	return changed
}

func tooSmall[Amount int | time.Duration](budget, before, spent Amount) bool {
	return budget != 0 && budget != before && float64(spent) > (1-leastRaceShare)*float64(budget)
}

// open claims the latest unfinished study of this setup, or else a new one, and says which.
func open(ctx context.Context, p *project.Project, setup store.Setup, opt Options, observer project.Observer) (study *store.Study, claim io.Closer, err error) {
	commit := p.Commit(ctx)
	err = p.Store.Exclusively(func() error {
		studies, err := p.Store.Studies()
		if err != nil {
			return err
		}
		why := ""
		for i, old := range slices.Backward(studies) {
			if changed := changes(old, setup, opt); len(changed) > 0 {
				if i == len(studies)-1 && old.Outcome == nil {
					why = fmt.Sprintf(", because %s changed since study %d", strings.Join(changed, " and "), old.ID)
				}
			} else if old.Outcome == nil {
				var free bool
				if claim, free, err = p.Store.Claim(old.ID); err != nil || free {
					study = &old
					return err
				}
				why = fmt.Sprintf(", because another command is at work on study %d", old.ID)
			}
		}
		study = &store.Study{Created: time.Now(), Commit: commit, Setup: setup, Seed: rand.Int64N(1e6), Budget: store.Budget{Runs: DefaultRuns}}
		if opt.Seed != nil {
			study.Seed = *opt.Seed
		}
		if err := p.Store.AddStudy(study); err != nil {
			return err
		}
		observer.Notef("starting a new study, number %d%s", study.ID, why)
		claim, _, err = p.Store.Claim(study.ID)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if opt.Budget != (store.Budget{}) {
		study.Budget = opt.Budget
	}
	if study.Spent.Runs > 0 {
		observer.Notef("resuming study %d after %d runs and %v", study.ID, study.Spent.Runs, study.Spent.Time.Round(time.Second))
	}
	if study.Tools == "" {
		observer.Notef("warning: study %d has no full record of its tests and tools, and takes them for today's; "+
			"if they have changed, start a new study with another --seed", study.ID)
		study.Tools = setup.Tools
		if err := p.Store.RecordSetup(study); err != nil {
			return nil, nil, errors.Join(err, claim.Close())
		}
	}
	return study, claim, nil
}

// conclude adopts the challenger if it won and still can be adopted, and ends the study.
func conclude(ctx context.Context, p *project.Project, study *store.Study, outcome store.Outcome) error {
	study.Outcome = &outcome
	if tools, err := toolsOf(ctx, p); err != nil {
		return err
	} else if outcome.Adopted && tools != study.Tools {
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
	now.Values = study.Challenger
	source, sourceErr := now.Source()
	best, bestErr := now.Space.EncodeBest(study.Challenger, params.Evidence{
		Goal: string(study.Goal), Scoring: string(study.Scoring),
		Gain: outcome.Gain.Mean, Interval: [2]float64{outcome.Gain.Low, outcome.Gain.High}, GainPercent: outcome.Percent.Mean,
		Wins: outcome.Race.Wins, Losses: outcome.Race.Losses, Seeds: outcome.Seeds,
		Runs: study.Spent.Runs, StudySeed: study.Seed, Commit: study.Commit, Previous: study.Start,
	})
	if err := errors.Join(sourceErr, bestErr); err != nil {
		return err
	}
	// Until best.json is written the study can still go on, and will write both again.
	if err := atomicfile.Write(p.Config.Path(params.SourceFile), source); err != nil {
		return err
	}
	return atomicfile.Write(p.Config.Path(params.BestFile), best)
}
