package tune

import (
	"context"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strings"

	"quench/internal/command/race"
	"quench/internal/problem"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// leastFiles is the fewest test files that can spare enough for a race, and leave two to search on.
const leastFiles = stats.FewestPairs + 2

// A study takes generated tests from one of seedRanges ranges of rangeSize seeds, and its race from the range
// that lies raceOffset higher. All are clear of the seeds that people type, and within 31 bits.
const (
	seedRanges = 1000
	rangeSize  = 1_000_000
	raceOffset = seedRanges * rangeSize
)

// A seedSplit keeps the seeds of the search apart from those of the race, which are its holdout set.
type seedSplit struct {
	search, race []contest.Seed // both empty if a generator makes the tests
	stream       uint64
}

// randomStream returns the number from which all of a study's random choices follow.
// The start values are mixed in, so that they are never raced on generated tests that chose them.
func randomStream(study *store.Study) uint64 {
	hash := fnv.New64a()
	fmt.Fprint(hash, study.Seed, strings.Join(study.Start.Environ(), " "))
	return hash.Sum64()
}

// With a condition on generated tests, a study takes the first poolSize that meet it, of at most poolTries.
const (
	poolSize  = 150
	poolTries = 2000
)

// chooseTests returns the finite set of tests that a study runs on, or nil if it takes fresh ones from a generator.
func chooseTests(ctx context.Context, p *project.Project, opt Options, observer project.Observer) ([]contest.Seed, error) {
	seeds := slices.Sorted(slices.Values(opt.Seeds)) // so that their order in a list does not change which are held back
	if seeds == nil {
		seeds = p.Problem.Seeds()
	}
	err := p.Problem.CheckSeeds(seeds)
	if err != nil || p.Config.TesterMakesTests() && opt.Where == "" {
		return seeds, err
	}
	if opt.Where != "" {
		most := len(seeds)
		if seeds == nil {
			observer.Notef("looking for %d tests with %s", poolSize, opt.Where)
			for most = poolSize; len(seeds) < poolTries; {
				seeds = append(seeds, contest.Seed(rangeSize+len(seeds)))
			}
		}
		if seeds, err = p.Problem.Matching(ctx, seeds, opt.Where, most); err != nil {
			return nil, fmt.Errorf("--where: %w", err)
		}
	}
	return distinctFiles(ctx, p.Problem, seeds)
}

// distinctFiles returns the seeds without those that are copies of an earlier one.
// A copy in the race of a file in the search would be no fresh test.
func distinctFiles(ctx context.Context, p *problem.Problem, seeds []contest.Seed) ([]contest.Seed, error) {
	var files []contest.Seed
	seen := make(map[result.Digest]bool)
	for _, seed := range seeds {
		test, err := p.Generate(ctx, seed)
		if err != nil {
			return nil, err
		}
		if digest := result.DigestOf(test); !seen[digest] {
			files, seen[digest] = append(files, seed), true
		}
	}
	return files, nil
}

// splitSeeds holds back a third of a finite set of test files for the race, and shuffles the rest. Every study
// holds back the same ones, so that none is raced on files that chose its start values.
func splitSeeds(files []contest.Seed, stream uint64) seedSplit {
	s := seedSplit{stream: stream}
	if n := len(files); n < leastFiles {
		s.search, s.race = slices.Clone(files), files
	} else {
		held := max(n/3, stats.FewestPairs)
		for i, seed := range files { // evenly, in case they are sorted by size
			if (i+1)*held/n > i*held/n {
				s.race = append(s.race, seed)
			} else {
				s.search = append(s.search, seed)
			}
		}
	}
	rand.New(rand.NewPCG(stream, 0)).Shuffle(len(s.search), func(i, j int) { s.search[i], s.search[j] = s.search[j], s.search[i] })
	return s
}

func (s seedSplit) generated() bool { return len(s.race) == 0 }

// shared reports whether the race must run on the search's own files.
func (s seedSplit) shared() bool { return !s.generated() && slices.Contains(s.search, s.race[0]) }

func (s seedSplit) firstGenerated() contest.Seed {
	return contest.Seed(1+s.stream%seedRanges) * rangeSize
}

// searchSeed returns the seed of a block of the search, given how many blocks and runs came before it.
func (s seedSplit) searchSeed(blocks, runs int) contest.Seed {
	if s.generated() {
		return s.firstGenerated() + contest.Seed(runs)
	}
	return s.search[blocks%len(s.search)]
}

// raceOrder has more heats than any budget allows.
func (s seedSplit) raceOrder() race.Order {
	if s.generated() {
		return race.Consecutive(s.firstGenerated()+raceOffset, rangeSize)
	}
	return race.Listed(race.Shuffled(s.race, fmt.Sprint(s.stream)), 1+rangeSize/len(s.race))
}

// String tells the user how a finite set is used.
func (s seedSplit) String() string {
	if s.shared() {
		return fmt.Sprintf("warning: the inputs are too few to hold any back for the race, which takes %d or more; "+
			"it runs on those of the search, so a gain may not carry over to other tests", leastFiles)
	}
	return fmt.Sprintf("searching on %d of the %d inputs, and holding %d back for the race", len(s.search), len(s.search)+len(s.race), len(s.race))
}
