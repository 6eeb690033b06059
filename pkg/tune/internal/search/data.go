package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// horizon is the remoteness at which a run has half its weight.
const horizon = 20

// A fileSize says how large a test file's scores are, in deviations from the size that the search aims at.
type fileSize float64

// A row is a successful run, made ready for fitting.
type row struct {
	at     point
	block  int
	size   fileSize
	cost   float64
	excess float64 // of the cost over the middle of its block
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
// the score itself for those near zero or of either sign.
func (s *Search) prepare() dataset {
	blocks := s.nearbyBlocks()
	var spreads, sizes, middles []float64
	for _, block := range blocks {
		scores := make([]float64, len(block))
		for i, r := range block {
			scores[i] = r.cost
		}
		middle := median(scores)
		for i := range scores {
			scores[i] = math.Abs(scores[i] - middle)
		}
		spreads, sizes, middles = append(spreads, median(scores)), append(sizes, math.Abs(middle)), append(middles, middle)
	}
	knee := 5 * median(spreads)
	if s.relative && len(sizes) > 0 && slices.Min(sizes) > 0 {
		knee = min(knee, slices.Min(sizes)/5)
	}
	if knee == 0 {
		knee = 1
	}
	data := dataset{blocks: len(blocks)}
	if typical := median(sizes); typical > 0 {
		data.percent = 100 * math.Hypot(typical, knee) / typical
	}
	for b, size := range s.fileSizes(sizes, knee) {
		middle := math.Asinh(middles[b] / knee)
		for _, r := range blocks[b] {
			r.block, r.size, r.cost = b, size, math.Asinh(r.cost/knee)
			r.excess = r.cost - middle
			data.rows = append(data.rows, r)
		}
	}
	data.discountDisasters()
	return data
}

// fileSizes measures each block's typical score from the size at which a file's slopes are the contest's.
// Where the contest sums its scores, large files count for more, so that is above the mean.
// Weighting the runs by size would aim as well, but waste the small files even when they agree with the large.
func (s *Search) fileSizes(typical []float64, knee float64) []fileSize {
	stakes := make([]float64, len(typical)) // what a unit of cost is worth in each block
	for b, score := range typical {
		stakes[b] = math.Hypot(score, knee)
	}
	if len(stakes) > 0 {
		floats.Scale(1/slices.Max(stakes), stakes) // so that their squares cannot overflow
	}
	aim, deviation := stat.PopMeanStdDev(stakes, nil)
	if !s.relative {
		aim = stat.Mean(stakes, stakes)
	}
	sizes := make([]fileSize, len(stakes))
	for b, stake := range stakes {
		sizes[b] = fileSize((stake - aim) / math.Hypot(deviation, aim/1000))
	}
	return sizes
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
