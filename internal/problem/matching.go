package problem

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"quench/internal/problem/where"
	"quench/internal/runner/machine"
	"quench/internal/settings/contest"
)

// Matching returns, in order, the first seeds whose tests meet a [where.Condition]: at least one, and up to most.
func (p *Problem) Matching(ctx context.Context, seeds []contest.Seed, condition string, most int) ([]contest.Seed, error) {
	names := p.config.Features
	if p.config.TesterMakesTests() {
		return nil, errors.New("the tester makes its own tests, so their features cannot be read; choose by --seeds")
	} else if len(names) == 0 {
		return nil, p.config.Fault("features", `features is missing; name the first numbers of a test, as in features = ["N", "M"]`)
	}
	holds, err := where.Parse(condition, names)
	if err != nil {
		return nil, err
	}
	var matching []contest.Seed
	for batch := range slices.Chunk(seeds, 8*machine.Cores()) {
		features, err := p.featuresOf(ctx, batch)
		if err != nil {
			return nil, err
		}
		for i, seed := range batch {
			if !holds(features[i]) {
				continue
			}
			if matching = append(matching, seed); len(matching) == most {
				return matching, nil
			}
		}
	}
	if matching == nil {
		return nil, fmt.Errorf("no seed has %s, of the %d tried; loosen it, or give other --seeds", condition, len(seeds))
	}
	return matching, nil
}

// featuresOf makes the tests of some seeds on all cores, and returns every feature of each.
func (p *Problem) featuresOf(ctx context.Context, seeds []contest.Seed) ([]map[string]float64, error) {
	features := make([]map[string]float64, len(seeds))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(machine.Cores())
	for i, seed := range seeds {
		group.Go(func() error {
			test, err := p.Generate(ctx, seed)
			if err != nil {
				return err
			}
			if features[i] = p.features(test); len(features[i]) < len(p.config.Features) {
				return fmt.Errorf("the test of seed %d has too few numbers for the features in %s", seed, contest.File)
			}
			return nil
		})
	}
	return features, group.Wait()
}
