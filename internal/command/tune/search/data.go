package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"quench/internal/settings/contest"
)

// maxDistance is the Search.distance beyond which a run is not fitted, since the surrogate model only holds locally.
const maxDistance = 7

// A group is the scores of one case of one block. Scores are only compared within a group,
// which gives each group an intercept of its own (a fixed effect).
type group struct {
	runs          []*sample
	parts         []part
	costs         []float64 // the transformed scores, less that of the median
	isCase        bool      // and not a whole test file
	scoreWeight   float64   // what a unit of its score adds to the contest's
	contestWeight float64   // what a unit of its cost adds to the contest's score
	weight        float64   // in the fit
	weightRatio   float64   // contestWeight over weight, standardised so that the contest as a whole has 0
}

// fewNumbers is the most numbers in a small space, where a study has runs enough to estimate each one well.
const fewNumbers = 12

func (s *space) small() bool { return len(s.numbers) <= fewNumbers }

// A dataset holds the runs in and near the trust region.
type dataset struct {
	runs   []*sample
	groups []group
	rows   int // the number of costs in all groups
	// percent turns a small difference in cost into a percentage of a typical score.
	percent float64
}

// freedom returns the degrees of freedom that are left after each group's intercept.
func (d dataset) freedom() float64 { return float64(d.rows - len(d.groups)) }

// prepare picks the runs to fit, and makes their scores comparable.
func (s *Search) prepare() dataset {
	var data dataset
	maxGroups := max(s.entryLimit/max(len(s.params)*len(s.samples), 1), 1)
	for _, block := range s.nearbyBlocks() {
		if groups := s.groupsOf(block, maxGroups); len(groups) > 0 {
			data.runs, data.groups = append(data.runs, block...), append(data.groups, groups...)
			data.rows += len(groups) * len(block)
		}
	}
	if len(data.groups) > 0 {
		data.computeCosts(s.scoring)
		if s.scoring == contest.Rank {
			data.equalise()
		}
		if !s.small() {
			data.removeSkew()
		}
		data.weigh()
		data.computeWeightRatios(s.small())
	}
	return data
}

func (s *Search) nearbyBlocks() [][]*sample {
	index := make(map[Block]int)
	var blocks [][]*sample
	for i := range s.samples {
		x := &s.samples[i]
		if x.failed || s.distance(x.at, x.active) > maxDistance {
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

// groupsOf splits a block by its cases, if they account for its scores, into at most maxGroups groups.
// It leaves out those in which all runs scored the same, as they carry no information.
func (s *Search) groupsOf(block []*sample, maxGroups int) []group {
	scoreWeight, split := caseWeight(block)
	var pools []pool
	if split {
		pools = poolsOf(block[0].cases, maxGroups)
	}
	groups := make([]group, max(len(pools), 1))
	size := 0.0
	for _, x := range block {
		size = max(size, math.Abs(x.total.score))
		for c := range groups {
			if split {
				groups[c].parts = append(groups[c].parts, pools[c].of(x.cases))
			} else {
				groups[c].parts = append(groups[c].parts, x.total)
			}
		}
	}
	if s.scoring != contest.Sum && size > 0 {
		scoreWeight /= size
	}
	for c := range groups {
		groups[c].runs, groups[c].scoreWeight, groups[c].isCase = block, scoreWeight, len(groups) > 1
	}
	return slices.DeleteFunc(groups, func(c group) bool {
		return !slices.ContainsFunc(c.parts, func(p part) bool { return p.score != c.parts[0].score })
	})
}

// caseWeight returns what a unit of a case's score adds to its file's: 1 if the file's score is their sum.
// It reports false, with 1, if the files' scores do not follow the sum of their cases.
func caseWeight(block []*sample) (float64, bool) {
	const minCorrelation = 0.99 // allows for rounding, but not for another formula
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
	if stat.Correlation(sums, totals, nil) > minCorrelation {
		return stat.StdDev(totals, nil) / stat.StdDev(sums, nil), true
	}
	return 1, false
}

// computeCosts turns scores into costs by a variance-stabilising transform, asinh(score/linearRange).
//
// That is the logarithm for scores far from zero, so that effects are alike on large and small
// test files, and it is linear for scores near zero or of either sign.
func (d *dataset) computeCosts(scoring contest.Scoring) {
	const (
		separation = 5   // linearRange is this many typical spreads, or less if relative scores must stay this far above it
		nearZero   = 1e9 // scores this many times smaller than linearRange have no meaningful percentage
	)
	spreads, medians, sizes := make([]float64, len(d.groups)), make([]float64, len(d.groups)), make([]float64, len(d.groups))
	for c := range d.groups {
		group := &d.groups[c]
		for _, p := range group.parts {
			group.costs = append(group.costs, p.score)
		}
		medians[c] = median(group.costs)
		sizes[c] = math.Abs(medians[c])
		var distances []float64
		for _, score := range group.costs {
			if score != medians[c] {
				distances = append(distances, math.Abs(score-medians[c]))
			}
		}
		spreads[c] = median(distances)
	}
	linearRange := separation * median(spreads)
	if least := slices.Min(sizes); scoring != contest.Sum && least > 0 {
		linearRange = min(linearRange, least/separation)
	}
	if typical := median(sizes); typical > linearRange/nearZero {
		d.percent = 100 * math.Hypot(1, linearRange/typical)
	}
	for c := range d.groups {
		group := &d.groups[c]
		group.contestWeight = group.scoreWeight * math.Hypot(sizes[c], linearRange)
		for r, score := range group.costs {
			group.costs[r] = math.Asinh(score/linearRange) - math.Asinh(medians[c]/linearRange)
		}
	}
}

// equalise gives all groups the same spread and contest weight. Under rank scoring a place
// is gained by a share of the group's spread, however small that spread is.
func (d *dataset) equalise() {
	spreads := d.spreads()
	typical := median(spreads)
	for c := range d.groups {
		if d.groups[c].contestWeight = 1; spreads[c] > 0 {
			floats.Scale(typical/spreads[c], d.groups[c].costs)
		}
	}
}

// weigh sets inverse-variance weights. Each variance is shrunk towards the mean of all, since a few runs
// can agree by luck, and since the tests whose scores vary most are often those on which the constants matter most.
func (d *dataset) weigh() {
	const (
		maxDeviations = 5 // costs are clipped to this many typical deviations, so one outlier does not silence its group
		shrinkage     = 0.75
	)
	limit, variances := maxDeviations*median(d.spreads()), make([]float64, len(d.groups))
	for c, group := range d.groups {
		for _, cost := range group.costs {
			variances[c] += min(cost*cost, limit*limit) / float64(len(group.costs)-1)
		}
	}
	typical := stat.Mean(variances, nil)
	for c := range d.groups {
		d.groups[c].weight = typical / ((1-shrinkage)*variances[c] + shrinkage*typical)
	}
}

// computeWeightRatios corrects for fitting by weights that are not the contest's. Fitting by the contest's
// weights would waste the small test files even where they agree with the large ones. So the model instead
// learns how each slope varies with the ratio of the two weights, and predicts at the contest's mean ratio.
//
// The correction adds variance for each number. With many numbers, it therefore undoes the inverse-variance
// weights only for the cases of a file: they share its time limit, so noisy cases may lose what quiet ones gain.
func (d *dataset) computeWeightRatios(smallSpace bool) {
	const resolution = 1000 // as a divisor of the mean: ratios that differ by less count as equal
	n, top := len(d.groups), slices.MaxFunc(d.groups, func(a, b group) int { return cmp.Compare(a.contestWeight, b.contestWeight) }).contestWeight
	ratios, weights, contestWeights := make([]float64, n), make([]float64, n), make([]float64, n)
	for c := range d.groups {
		group := &d.groups[c]
		group.contestWeight /= top // so that no square overflows
		if ratios[c] = group.contestWeight; group.isCase || smallSpace {
			ratios[c] /= group.weight
		}
		weights[c], contestWeights[c] = group.weight*float64(len(group.costs)), group.contestWeight*float64(len(group.costs))
	}
	whole, deviation := stat.Mean(ratios, contestWeights), stat.PopStdDev(ratios, weights)
	for c := range d.groups {
		d.groups[c].weightRatio = (ratios[c] - whole) / (deviation + whole/resolution)
	}
}

func median(xs []float64) float64 {
	if len(xs) == 0 {
		return 0
	}
	xs = slices.Sorted(slices.Values(xs))
	return xs[len(xs)/2]/2 + xs[(len(xs)-1)/2]/2
}
