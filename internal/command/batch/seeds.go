package batch

import (
	"context"
	"fmt"
	"slices"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

// A problem that can make any seed's test gets this many, from 1, unless the user names others.
const (
	DefaultSeeds     = 20
	DefaultRaceSeeds = 200
)

// seedsOf returns the seeds that the options choose: at least one.
func seedsOf(ctx context.Context, p *project.Project, opt Options, observer project.Observer) ([]contest.Seed, error) {
	seeds, err := candidates(p, opt)
	if err != nil {
		return nil, err
	}
	if err := p.Problem.CheckSeeds(seeds); err != nil || opt.Where == "" {
		return seeds, err
	}
	matching, err := p.Problem.Matching(ctx, seeds, opt.Where, len(seeds))
	if err != nil {
		return nil, fmt.Errorf("--where: %w", err)
	}
	observer.Notef("--where keeps %d of %s", len(matching), figure.Count(len(seeds), "seed"))
	return matching, nil
}

func candidates(p *project.Project, opt Options) ([]contest.Seed, error) {
	switch all := p.Problem.Seeds(); {
	case opt.Failed != "":
		return failedSeeds(p, opt.Failed, opt.Seeds)
	case opt.Seeds != nil:
		return opt.Seeds, nil
	case all != nil:
		return all, nil
	case opt.Against != "":
		return contest.ParseSeeds(fmt.Sprint("1-", DefaultRaceSeeds))
	}
	return contest.ParseSeeds(fmt.Sprint("1-", DefaultSeeds))
}

// failedSeeds returns those on which a stored run has a result that is not OK. Unless among is nil, they are of those.
func failedSeeds(p *project.Project, name string, among []contest.Seed) ([]contest.Seed, error) {
	r, err := p.Store.Run(name)
	if err != nil {
		return nil, fmt.Errorf("--failed: %w", err)
	}
	results, err := p.History().Judged(p.Store.Totals(r.ID))
	if err != nil {
		return nil, err
	}
	var failed []contest.Seed
	for _, res := range results {
		if res.Verdict != result.OK && (among == nil || slices.Contains(among, res.Seed)) {
			failed = append(failed, res.Seed)
		}
	}
	if failed == nil && among != nil {
		return nil, fmt.Errorf("--failed: %s failed none of --seeds, so there is nothing to run", name)
	} else if failed == nil {
		return nil, fmt.Errorf("--failed: %s failed no seed, so there is nothing to run", name)
	}
	return slices.Compact(failed), nil
}
