package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quench/internal/settings/contest"
)

// horizon is the remoteness beyond which a run is left out, since the model is only true nearby.
const horizon = 7

// A cell is the scores of one case of one block. Only its runs can be compared with each other.
type cell struct {
	runs   []*sample
	parts  []part
	costs  []float64 // above the middle one
	isCase bool      // and not a whole test file
	// worth is what a unit of the cell's score adds to the contest's, and stake the same for a unit of cost.
	worth, stake float64
	weight       float64 // in the fit
	tilt         float64 // how much more it counts in the contest than in the fit, in deviations from the contest as a whole
}

// A dataset holds the runs that bear on the region.
type dataset struct {
	runs  []*sample
	cells []cell
	rows  int // the costs of all cells
	// percent turns a small difference in cost into a percentage of a typical score.
	percent float64
}

// freedom returns how many differences the data hold.
func (d dataset) freedom() float64 { return float64(d.rows - len(d.cells)) }

// prepare picks the runs to fit, and makes their scores comparable.
func (s *Search) prepare() dataset {
	var data dataset
	most := max(s.room/max(len(s.params)*len(s.samples), 1), 1)
	for _, block := range s.nearbyBlocks() {
		if cells := s.cellsOf(block, most); len(cells) > 0 {
			data.runs, data.cells = append(data.runs, block...), append(data.cells, cells...)
			data.rows += len(cells) * len(block)
		}
	}
	if len(data.cells) > 0 {
		data.measure(s.scoring)
		if s.scoring == contest.Rank {
			data.equalise()
		}
		data.weigh()
		data.findTilts(len(s.numbers))
	}
	return data
}

func (s *Search) nearbyBlocks() [][]*sample {
	index := make(map[Block]int)
	var blocks [][]*sample
	for i := range s.samples {
		x := &s.samples[i]
		if x.failed || s.remoteness(x.at, x.active) > horizon {
			continue
		}
		b, ok := index[x.block]
		if !ok {
			b, index[x.block], blocks = len(blocks), len(blocks), append(blocks, nil)
		}
		blocks[b] = append(blocks[b], x)
	}
	return blocks
}

// cellsOf splits a block by its cases, if they account for its scores, into so many cells at most.
// It leaves out those in which all runs scored the same, as they point no way.
func (s *Search) cellsOf(block []*sample, most int) []cell {
	worth, split := caseWorth(block)
	var pools []pool
	if split {
		pools = poolsOf(block[0].cases, most)
	}
	cells := make([]cell, max(len(pools), 1))
	size := 0.0
	for _, x := range block {
		size = max(size, math.Abs(x.total.score))
		for c := range cells {
			if split {
				cells[c].parts = append(cells[c].parts, pools[c].of(x.cases))
			} else {
				cells[c].parts = append(cells[c].parts, x.total)
			}
		}
	}
	if s.scoring != contest.Sum && size > 0 {
		worth /= size
	}
	for c := range cells {
		cells[c].runs, cells[c].worth, cells[c].isCase = block, worth, len(cells) > 1
	}
	return slices.DeleteFunc(cells, func(c cell) bool {
		return !slices.ContainsFunc(c.parts, func(p part) bool { return p.score != c.parts[0].score })
	})
}

// caseWorth returns what a unit of a case's score adds to its file's, as 1 does to a sum.
// It reports false, with 1, if the files' scores do not follow the sum of their cases.
func caseWorth(block []*sample) (float64, bool) {
	sums, totals := make([]float64, len(block)), make([]float64, len(block))
	for r, x := range block {
		if len(x.cases) == 0 || len(x.cases) != len(block[0].cases) {
			return 1, false
		}
		for _, c := range x.cases {
			sums[r] += c.score
		}
		totals[r] = x.total.score
	}
	if stat.Correlation(sums, totals, nil) > 0.99 {
		return stat.StdDev(totals, nil) / stat.StdDev(sums, nil), true
	}
	return 1, false
}

// measure turns scores into costs.
//
// The cost is asinh(score/knee), where the knee is a few times the spread of a cell. That is the
// logarithm for scores far from zero, so large and small test files tell the same story, and
// the score itself for those near zero or of either sign.
func (d *dataset) measure(scoring contest.Scoring) {
	spreads, middles, sizes := make([]float64, len(d.cells)), make([]float64, len(d.cells)), make([]float64, len(d.cells))
	for c := range d.cells {
		cell := &d.cells[c]
		for _, p := range cell.parts {
			cell.costs = append(cell.costs, p.score)
		}
		middles[c] = median(cell.costs)
		sizes[c] = math.Abs(middles[c])
		var distances []float64
		for _, score := range cell.costs {
			if score != middles[c] {
				distances = append(distances, math.Abs(score-middles[c]))
			}
		}
		spreads[c] = median(distances)
	}
	knee := 5 * median(spreads)
	if least := slices.Min(sizes); scoring != contest.Sum && least > 0 {
		knee = min(knee, least/5)
	}
	if typical := median(sizes); typical > knee/1e9 {
		d.percent = 100 * math.Hypot(1, knee/typical)
	}
	for c := range d.cells {
		cell := &d.cells[c]
		cell.stake = cell.worth * math.Hypot(sizes[c], knee)
		for r, score := range cell.costs {
			cell.costs[r] = math.Asinh(score/knee) - math.Asinh(middles[c]/knee)
		}
	}
}

// equalise gives all cells the same spread and stake: a place is gained by a share of the spread, however small that is.
func (d *dataset) equalise() {
	spreads := make([]float64, len(d.cells))
	for c, cell := range d.cells {
		spreads[c] = floats.Norm(cell.costs, 1) / float64(len(cell.costs))
	}
	typical := median(spreads)
	for c := range d.cells {
		if d.cells[c].stake = 1; spreads[c] > 0 {
			floats.Scale(typical/spreads[c], d.cells[c].costs)
		}
	}
}

// weigh trusts the quiet cells more than the noisy ones, though only so far, since a few runs can agree by luck.
func (d *dataset) weigh() {
	const wildest = 5 // typical distances from the middle
	n := len(d.cells)
	distances, variances := make([]float64, n), make([]float64, n)
	for c, cell := range d.cells {
		distances[c] = floats.Norm(cell.costs, 1) / float64(len(cell.costs))
	}
	limit := wildest * median(distances)
	for c, cell := range d.cells {
		for _, cost := range cell.costs {
			variances[c] += min(cost*cost, limit*limit) / float64(len(cell.costs)-1)
		}
	}
	typical := stat.Mean(variances, nil)
	for c := range d.cells {
		d.cells[c].weight = 2 * typical / (variances[c] + typical)
	}
}

// findTilts makes up for the weights, which are not the contest's. Fitting by the stakes would waste the small
// test files even where they agree with the large. So the model learns instead how each slope changes with the tilt.
//
// That brings back some of the noise that the weights kept out, once for each number. Where there are many, it is
// worth it only for the cases of a file: they share its time, and the loud ones may pay for what the quiet ones gain.
func (d *dataset) findTilts(numbers int) {
	const few = 12
	n, top := len(d.cells), slices.MaxFunc(d.cells, func(a, b cell) int { return cmp.Compare(a.stake, b.stake) }).stake
	tilts, weights, stakes := make([]float64, n), make([]float64, n), make([]float64, n)
	for c := range d.cells {
		cell := &d.cells[c]
		cell.stake /= top // so that no square overflows
		if tilts[c] = cell.stake; cell.isCase || numbers <= few {
			tilts[c] /= cell.weight
		}
		weights[c], stakes[c] = cell.weight*float64(len(cell.costs)), cell.stake*float64(len(cell.costs))
	}
	whole, deviation := stat.Mean(tilts, stakes), stat.PopStdDev(tilts, weights)
	for c := range d.cells {
		d.cells[c].tilt = (tilts[c] - whole) / (deviation + whole/1000)
	}
}

func median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	xs = slices.Sorted(slices.Values(xs))
	return xs[len(xs)/2]/2 + xs[(len(xs)-1)/2]/2
}
