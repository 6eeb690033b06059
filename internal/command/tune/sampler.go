package tune

import (
	"encoding/json"
	"maps"
	"math/rand/v2"

	"quench/internal/command/tune/search"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// blockRuns is the fewest runs of the search that share a seed. One of them in effect goes to learning the seed's level.
const blockRuns = 8

// A sampler makes the trials of the search, as a randomised block design:
// the runs of a block share a seed and a worker, and differ only in their values.
type sampler struct {
	study  *store.Study
	search *search.Search
	seeds  seedSplit
	begun  int               // blocks
	blocks map[string]*block // the one that each worker is on
}

// A block is the runs that a worker has still to start on one seed.
type block struct {
	seed    contest.Seed
	drawn   []params.Values
	undrawn int
}

func newSampler(study *store.Study, search *search.Search, seeds seedSplit) sampler {
	return sampler{study: study, search: search, seeds: seeds, begun: study.Spent.Runs / blockRuns, blocks: make(map[string]*block)}
}

// next returns a worker's next trial, with its role, seed and values.
func (s *sampler) next(worker string) store.Trial {
	b := s.blocks[worker]
	if b == nil || len(b.drawn)+b.undrawn == 0 {
		b = s.newBlock()
		s.blocks[worker] = b
	}
	if len(b.drawn) == 0 {
		// Values are drawn as late as can be, so that they come from the latest trust region.
		mirrored := s.search.Propose(rand.New(rand.NewPCG(s.seeds.stream, uint64(s.study.Spent.Runs))))
		b.drawn, b.undrawn = mirrored[:], b.undrawn-len(mirrored)
	}
	values := b.drawn[0]
	b.drawn = b.drawn[1:]
	return store.Trial{Role: store.Search, Values: values, Result: result.Result{Seed: b.seed}}
}

func (s *sampler) newBlock() *block {
	b := &block{seed: s.seeds.searchSeed(s.begun, s.study.Spent.Runs), undrawn: s.blockLength()}
	s.begun++
	if s.study.Spent.Runs == 0 { // the first trial shows whether the current values work at all
		b.drawn = []params.Values{searched(s.study, s.study.Origin())}
	}
	return b
}

// blockLength returns how many runs share the next seed. A longer block loses less to learning
// its seed, but would overfit it in a study that has seen few seeds, or has few parameters to vary.
func (s *sampler) blockLength() int {
	const enoughSeeds = 25
	if s.study.Spent.Runs >= enoughSeeds*blockRuns && len(s.study.Space) >= blockRuns {
		return 2 * blockRuns
	}
	return blockRuns
}

// abandon gives up the block of a worker that has gone, since the next to bear its name may be another machine.
func (s *sampler) abandon(worker string) {
	delete(s.blocks, worker)
}

// searched returns, of all the values, those of the parameters that the study searches.
func searched(study *store.Study, all params.Values) params.Values {
	return valuesOf(study.Space, all)
}

// varied is searched with the parameters that the user set.
func varied(study *store.Study, all params.Values) params.Values {
	return valuesOf(study.Varied(), all)
}

func valuesOf(space params.Space, all params.Values) params.Values {
	values := make(params.Values, len(space))
	for _, param := range space {
		values[param.Name] = all[param.Name]
	}
	return values
}

func observationOf(t store.Trial) search.Observation {
	features := make(map[string]float64)
	maps.Copy(features, t.Data)
	maps.Copy(features, t.Features)
	return search.Observation{
		Values: t.Values, Block: search.Block{Seed: t.Seed, Worker: t.Worker},
		Score: t.Score, Features: features, Cases: t.Cases, Failed: t.Verdict != result.OK,
	}
}

// updateSearch has the search fit its model again, and records the step.
func (s *scheduler) updateSearch() {
	s.lookForSuspects()
	s.search.Update()
	state, err := json.Marshal(s.search.State)
	if err != nil {
		return // a resumed study then goes on from the step before
	}
	belief := s.search.Belief
	s.steps = append(s.steps, store.Step{
		Runs: s.failures.searchRuns, Values: belief.Best, Gain: belief.Percent, Importance: belief.Importance, Choices: belief.Choices, State: state,
	})
}

// foundNothing reports whether the search's best guess is still the start values.
func (s *scheduler) foundNothing() bool {
	return s.search.Updated > 0 && len(s.study.Set) == 0 && maps.Equal(s.search.Belief.Best, searched(s.study, s.study.Start))
}
