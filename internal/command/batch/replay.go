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
)

// ErrNoTest is what [Replay.Test] returns where the tester makes its own tests.
var ErrNoTest = errors.New("the tester makes its own tests, and does not show them")

// A Replay is one seed of a stored run.
type Replay struct {
	Run    store.Run
	Result result.Result

	project *project.Project
	rival   string // the name of the run that Run raced, if Result is that build's
}

// NewReplay finds a seed in the run of a name, or in the latest run if that is empty.
func NewReplay(p *project.Project, name string, seed contest.Seed) (*Replay, error) {
	if name == "" {
		runs, err := p.Store.Runs()
		if len(runs) == 0 {
			return nil, cmp.Or(err, errors.New("there are no runs yet; make one with `run`"))
		}
		name = runs[len(runs)-1].Name
	}
	r, err := p.Store.Run(name)
	if err != nil {
		return nil, err
	}
	results, err := p.Store.Totals(r.ID)
	if err != nil {
		return nil, err
	}
	seeds := make([]contest.Seed, len(results))
	for i, result := range results {
		seeds[i] = result.Seed
	}
	i := slices.Index(seeds, seed)
	if i < 0 {
		return nil, fmt.Errorf("%s has no seed %d; its seeds are %s", name, seed, cmp.Or(contest.FormatSeeds(slices.Compact(seeds)), "none"))
	}
	return &Replay{Run: r, Result: results[i], project: p}, nil
}

// Repeat returns another repeat of the same seed, by its number from 1.
func (r *Replay) Repeat(number int) (*Replay, error) {
	results, err := r.project.Store.Totals(r.Run.ID)
	i := slices.IndexFunc(results, func(other result.Result) bool { return other.Seed == r.Result.Seed && max(other.Repeat, 1) == number })
	if i < 0 {
		return nil, cmp.Or(err, fmt.Errorf("%s has no repeat %d of seed %d; it was run with --repeat %d", r.Run.Name, number, r.Result.Seed, max(r.Run.Repeats, 1)))
	}
	return &Replay{Run: r.Run, Result: results[i], project: r.project}, nil
}

// Rival returns the same seed of a race as the other build had it.
func (r *Replay) Rival() (*Replay, error) {
	if r.Run.Against == 0 {
		return nil, fmt.Errorf("%s has no rival, since it was not run with --against; `runs` shows the races", r.Run.Name)
	}
	other, err := r.project.Store.RunByID(r.Run.Against)
	if err != nil {
		return nil, err
	}
	rivals, err := r.project.Store.Rivals(r.Run.ID)
	i := slices.IndexFunc(rivals, func(rival result.Result) bool { return rival.Key() == r.Result.Key() })
	if i < 0 {
		return nil, cmp.Or(err, fmt.Errorf("the rival of %s has no seed %d", r.Run.Name, r.Result.Seed))
	}
	return &Replay{Run: r.Run, Result: rivals[i], project: r.project, rival: other.Name}, nil
}

// Name says whose answer this is.
func (r *Replay) Name() string {
	name := r.Run.Name
	if r.rival != "" {
		name = fmt.Sprintf("%s (the rival of %s)", r.rival, name)
	}
	if r.Result.Repeat > 0 {
		name += fmt.Sprintf(" (repeat %d of %d)", r.Result.Repeat, r.Run.Repeats)
	}
	return name
}

// Test makes the seed's test again, and makes sure that it is the one that the solver had.
func (r *Replay) Test(ctx context.Context) ([]byte, error) {
	if r.Result.Test == "" && r.Result.Tools != "" {
		return nil, ErrNoTest
	}
	if err := r.project.Problem.OpenInputs(); err != nil {
		return nil, err
	}
	test, err := r.project.Problem.Generate(ctx, r.Result.Seed)
	if err == nil && r.Result.Test != "" && result.DigestOf(test) != r.Result.Test {
		return nil, fmt.Errorf("the test of seed %d has changed since %s, and the answer belongs to the old one; run the seed again", r.Result.Seed, r.Run.Name)
	}
	return test, err
}

// Rescored reports whether the tools that would score the answer now are known not to be those that did.
func (r *Replay) Rescored(ctx context.Context) bool {
	now, err := r.project.Problem.Identity(ctx)
	return err == nil && r.Result.Tools != "" && now.Tools != r.Result.Tools
}

// Output returns what the solver printed. A log that has been evicted is replaced by its end, which the result holds.
func (r *Replay) Output() (store.Output, error) {
	if r.Run.Imported != "" {
		return store.Output{}, fmt.Errorf("the answers of %s are %w, since only its scores were imported", r.Run.Name, store.ErrNotKept)
	}
	output, err := r.project.Store.RepeatOutput(r.Run.ID, r.Result.Key(), r.rival != "")
	if errors.Is(err, store.ErrNotKept) {
		reason := "only the latest are, within the disk_limit of " + contest.File
		if r.rival != "" {
			reason += ", and none from an earlier release of quench"
		}
		err = fmt.Errorf("the answer of %s to seed %d is %w, as %s; run the seed again", r.Name(), r.Result.Seed, err, reason)
	}
	if err == nil && output.Log == nil && r.Result.Stderr != "" {
		output.Log = fmt.Appendf(nil, "[quench kept only the end of this log, within the disk_limit of %s]\n%s", contest.File, r.Result.Stderr)
	}
	return output, err
}
