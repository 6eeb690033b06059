package search

import (
	"math"
	"slices"
)

// horizon is the remoteness at which a run has half its weight.
const horizon = 2.8

// A row is a successful run, made ready for fitting.
type row struct {
	at     point
	block  int
	cost   float64
	weight float64
}

// A dataset holds the runs that bear on the region, ordered by block.
type dataset struct {
	rows   []row
	blocks int
	// percent turns a small difference in cost into a percentage of a typical score.
	percent float64
}

// prepare picks and weighs the runs to fit, and turns their scores into costs.
//
// The cost is asinh(score/knee), where the knee is a few times the spread of a block. That is the
// logarithm for scores far from zero, so large and small test files tell the same story, and
// the score itself for those near zero or of either sign. Where a contest sums its scores,
// each block is weighted to undo this, so that large files count for more, as they do there.
func (s *Search) prepare() dataset {
	blocks := s.nearbyBlocks()
	var spreads, sizes []float64
	for _, block := range blocks {
		scores := make([]float64, len(block))
		for i, r := range block {
			scores[i] = r.cost
		}
		middle := median(scores)
		for i := range scores {
			scores[i] = math.Abs(scores[i] - middle)
		}
		spreads, sizes = append(spreads, median(scores)), append(sizes, math.Abs(middle))
	}
	knee := 5 * median(spreads)
	if s.relative && len(sizes) > 0 && slices.Min(sizes) > 0 {
		knee = min(knee, slices.Min(sizes)/5)
	}
	if knee == 0 {
		knee = 1
	}
	mean := 0.0
	for _, size := range sizes {
		mean += math.Hypot(size, knee) / float64(len(sizes))
	}
	data := dataset{blocks: len(blocks)}
	if typical := median(sizes); typical > 0 {
		data.percent = 100 * math.Hypot(typical, knee) / typical
	}
	for b, block := range blocks {
		for _, r := range block {
			r.block, r.cost = b, math.Asinh(r.cost/knee)
			if !s.relative {
				r.weight *= math.Hypot(sizes[b], knee) / mean
			}
			data.rows = append(data.rows, r)
		}
	}
	return data
}

// nearbyBlocks groups the successful runs that lie near the region, with their raw scores for costs.
// The model is only true nearby, so a run's weight fades with its distance.
func (s *Search) nearbyBlocks() [][]row {
	remoteness := s.Region.remoteness()
	index := make(map[Block]int)
	var blocks [][]row
	for _, x := range s.samples {
		weight := 1 / (1 + math.Pow(remoteness(x.at)/horizon, 4))
		if x.failed || weight < 0.01 {
			continue
		}
		b, ok := index[x.block]
		if !ok {
			b, index[x.block], blocks = len(blocks), len(blocks), append(blocks, nil)
		}
		blocks[b] = append(blocks[b], row{at: x.at, cost: x.score, weight: weight})
	}
	return slices.DeleteFunc(blocks, func(block []row) bool { return len(block) < 2 })
}

func median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	xs = slices.Sorted(slices.Values(xs))
	return xs[len(xs)/2]/2 + xs[(len(xs)-1)/2]/2
}
