package tune

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// setupOf describes a study of the project as it is now. Program is the hash of its tuning build.
func setupOf(ctx context.Context, p *project.Project, program string, free params.Space) (store.Setup, error) {
	tools, err := p.ProblemDigests(ctx)
	return store.Setup{
		Program: program, Tools: tools, Space: free, Start: p.Params.Values,
		Goal: p.Problem.Goal, Scoring: p.Config.Scoring, TimeLimit: p.Config.TimeLimit,
	}, err
}

// open claims the latest unfinished study of this setup, or the latest study if it races on, or else a new one, and says which.
func open(ctx context.Context, p *project.Project, setup store.Setup, opt Options, observer project.Observer) (study *store.Study, claim io.Closer, err error) {
	commit := p.Commit(ctx)
	err = p.Store.Exclusively(func() error {
		studies, err := p.Store.Studies()
		if err != nil {
			return err
		}
		why := ""
		for i, old := range slices.Backward(studies) {
			if old.Outcome != nil && (i < len(studies)-1 || !racesOn(old, setup, opt)) {
				continue
			}
			if changed := changes(old, setup, opt, i == len(studies)-1); len(changed) > 0 {
				if i == len(studies)-1 {
					why = fmt.Sprintf(", because %s changed since study %d", strings.Join(changed, " and "), old.ID)
				}
				continue
			}
			var free bool
			if claim, free, err = p.Store.Claim(old.ID); err != nil || free {
				study = &old
				return err
			}
			why = fmt.Sprintf(", because another command is at work on study %d", old.ID)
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
	if study.Outcome != nil {
		study.Outcome, study.RacedOn = nil, true
		observer.Notef("study %d proved nothing in %d runs, so its race goes on with the larger budget; for a new search, add --seed %d", study.ID, study.Spent.Runs, study.Seed+1)
	} else if study.Spent.Runs > 0 {
		observer.Notef("resuming study %d after %d runs and %v", study.ID, study.Spent.Runs, study.Spent.Time.Round(time.Second))
	}
	return study, claim, nil
}

// racesOn reports whether a study that has ended should go on with its race: that was undecided, and only the budget has changed, upwards.
func racesOn(old store.Study, now store.Setup, opt Options) bool {
	runs, span := opt.Budget.Runs, opt.Budget.Time
	larger := old.Budget.Runs > 0 && runs > old.Budget.Runs || old.Budget.Time > 0 && span > old.Budget.Time
	room := (runs == 0 || runs > old.Spent.Runs) && (span == 0 || span > old.Spent.Time)
	return old.Outcome.Undecided && larger && room && len(changes(old, now, opt, true)) == 0
}

// changes names what stops a study from going on with a new setup and options.
func changes(old store.Study, now store.Setup, opt Options, latest bool) []string {
	var changed []string
	sameValues := old.Space.Equal(now.Space) && old.Set.Equal(now.Set) && maps.Equal(old.Start, now.Start)
	// What the latest search found is worth a race on other code. Another budget asks for another search.
	canRace := latest && old.Challenger != nil && (opt.Budget == store.Budget{} || opt.Budget == old.Budget)
	diff := old.Conditions().Diff(now.Conditions())
	for _, c := range []struct {
		what string
		same bool
	}{
		{"the space", old.Space.Equal(now.Space)},
		{"the current values", maps.Equal(old.Start, now.Start)},
		{"the solver", old.Program == now.Program || canRace || !sameValues}, // the values are compiled into it
		{"the tests or the tools", diff&^result.OtherTimeLimit == 0},
		{contest.File, old.Goal == now.Goal && old.Scoring == now.Scoring && diff&result.OtherTimeLimit == 0},
		{"--set", old.Set.Equal(now.Set)},
		{"--time-limit", old.SearchLimit == now.SearchLimit || old.Challenger != nil && now.SearchLimit == 0},
		{"--seeds or --where", old.Tests == now.Tests},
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

// tooSmall reports whether a new budget leaves the race less than its least share.
func tooSmall[Amount int | time.Duration](budget, before, spent Amount) bool {
	return budget != 0 && budget != before && float64(spent) > (1-leastRaceShare)*float64(budget)
}
