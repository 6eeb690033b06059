package stats

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// EveryRepeat has [Averaged] fail a seed on which any repeat failed.
const EveryRepeat = math.MaxInt

// Averaged returns one result for each seed of a run, with the mean scores and figures of its valid repeats and
// the most time and memory. A seed fails if all its repeats did, or one whose number is at most judged.
// Results that are no repeats are returned as they are.
func Averaged(results []result.Result, judged int) []result.Result {
	if MostRepeats(results) == 0 {
		return results
	}
	var means []result.Result
	for _, repeats := range bySeed(results) {
		means = append(means, average(repeats, judged))
	}
	return means
}

// ForField returns what a run adds to the field that bests and ranks are taken from. A seed's repeats
// enter once, with their mean, or repeating would buy a run luckier bests and more places.
func ForField(results []result.Result) []result.Result { return Averaged(results, 0) }

// MostRepeats returns the highest Repeat among the results.
func MostRepeats(results []result.Result) (most int) {
	for _, r := range results {
		most = max(most, r.Repeat)
	}
	return most
}

// bySeed groups one run's results, in the order in which the seeds first appear, and each group by Repeat.
func bySeed(results []result.Result) (groups [][]result.Result) {
	place := make(map[contest.Seed]int)
	for _, r := range results {
		if _, seen := place[r.Seed]; !seen {
			place[r.Seed], groups = len(groups), append(groups, nil)
		}
		groups[place[r.Seed]] = append(groups[place[r.Seed]], r)
	}
	for _, repeats := range groups {
		slices.SortFunc(repeats, func(a, b result.Result) int { return a.Repeat - b.Repeat })
	}
	return groups
}

func failed(r result.Result) bool { return r.Verdict != result.OK }

func meanOf(results []result.Result, figure func(result.Result) float64) float64 {
	xs := make([]float64, len(results))
	for i, r := range results {
		xs[i] = figure(r)
	}
	return estimate(xs, 0).Mean
}

func average(repeats []result.Result, judged int) result.Result {
	var mean result.Result
	valid := slices.DeleteFunc(slices.Clone(repeats), failed)
	if i := slices.IndexFunc(repeats, failed); i >= 0 && (repeats[i].Repeat <= judged || len(valid) == 0) {
		mean = repeats[i]
	} else {
		mean = valid[0]
		mean.Score, mean.Data, mean.Cases = meanOf(valid, func(r result.Result) float64 { return r.Score }), MeanData(valid), meanCases(valid)
		mean.Served = meanOf(valid, func(r result.Result) float64 { return r.Served })
	}
	var workers, machines []string
	for _, r := range repeats {
		mean.Time, mean.CPU, mean.Memory = max(mean.Time, r.Time), max(mean.CPU, r.CPU), max(mean.Memory, r.Memory)
		workers, machines = append(workers, r.Worker), append(machines, string(r.Machine))
	}
	// A mean over several workers is comparable only with one over the same mix.
	mean.Repeat, mean.Worker, mean.Machine = 0, mixOf(workers), result.Digest(mixOf(machines))
	return mean
}

func mixOf(names []string) string {
	if slices.Sort(names); names[0] == names[len(names)-1] {
		return names[0]
	}
	return strings.Join(names, "+")
}

// meanCases returns none unless all the results have as many.
func meanCases(results []result.Result) []contest.Case {
	cases := slices.Clone(results[0].Cases)
	if slices.ContainsFunc(results, func(r result.Result) bool { return len(r.Cases) != len(cases) }) {
		return nil
	}
	for i := range cases {
		cases[i].Score = meanOf(results, func(r result.Result) float64 { return r.Cases[i].Score })
	}
	return cases
}

// PointsOf returns the [Scale.Points] of each of one run's results. Relative points
// go by the mean of a seed's valid repeats, since that is what the field holds.
func (s Scale) PointsOf(results []result.Result) []float64 {
	means := make(map[contest.Seed]float64)
	if s.Relative() && MostRepeats(results) > 0 {
		for _, r := range ForField(results) {
			means[r.Seed] = r.Score
		}
	}
	points := make([]float64, len(results))
	for i, r := range results {
		if mean, ok := means[r.Seed]; ok {
			r.Score = mean
		}
		points[i] = s.Points(r)
	}
	return points
}

// Repeated sums up the repeats of one seed, of which there may be only one.
type Repeated struct {
	Seed              contest.Seed
	Runs, Valid       int
	Best, Mean, Worst float64 // of the valid ones' scores
	Points            float64 // the mean of all, so a failed repeat costs its share
}

// Repeated returns each seed of one run's results, in the order of [Averaged].
func (s Scale) Repeated(results []result.Result) (seeds []Repeated) {
	byMerit := func(a, b result.Result) int { return cmp.Compare(s.merit(a), s.merit(b)) }
	for _, repeats := range bySeed(results) {
		valid := slices.DeleteFunc(slices.Clone(repeats), failed)
		seed := Repeated{Seed: repeats[0].Seed, Runs: len(repeats), Valid: len(valid), Points: estimate(s.PointsOf(repeats), 0).Mean}
		if len(valid) > 0 {
			seed.Best, seed.Mean, seed.Worst = slices.MaxFunc(valid, byMerit).Score, average(valid, 0).Score, slices.MinFunc(valid, byMerit).Score
		}
		seeds = append(seeds, seed)
	}
	return seeds
}

// Luck says how far the mean of each test's valid repeats falls short of the best of them.
type Luck struct {
	Lost    float64    `json:"lost"`    // in score, as a mean over the tests
	Percent float64    `json:"percent"` // of the bests' sum, or with relative points the mean of the tests' own
	Tests   []TestLuck `json:"tests"`   // those with two valid repeats or more, the costliest first
}

// TestLuck is the spread of one test's valid repeats.
type TestLuck struct {
	Seed    contest.Seed `json:"seed"`
	Best    float64      `json:"best"`
	Mean    float64      `json:"mean"`
	Worst   float64      `json:"worst"`
	Lost    float64      `json:"lost"`
	Percent float64      `json:"percent"` // of the larger of Best and Mean in size
}

// Luck weighs the repeats among one run's results.
func (s Scale) Luck(results []result.Result) (luck Luck) {
	percent := func(part, whole float64) float64 { return finite(100 * (part / cmp.Or(whole, 1))) }
	var losses, sizes, percents []float64
	for _, seed := range s.Repeated(results) {
		if seed.Valid < 2 {
			continue
		}
		t := TestLuck{Seed: seed.Seed, Best: seed.Best, Mean: seed.Mean, Worst: seed.Worst}
		size := max(math.Abs(t.Best), math.Abs(t.Mean))
		if t.Best != t.Worst { // a mean of equal scores may be off by rounding
			t.Lost = finite(math.Abs(t.Best - t.Mean))
		}
		t.Percent = percent(t.Lost, size)
		luck.Tests, losses, sizes, percents = append(luck.Tests, t), append(losses, t.Lost), append(sizes, size), append(percents, t.Percent)
	}
	luck.Lost = estimate(losses, 0).Mean
	luck.Percent = percent(luck.Lost, estimate(sizes, 0).Mean)
	cost := func(t TestLuck) float64 { return t.Lost }
	if s.Relative() {
		luck.Percent, cost = estimate(percents, 0).Mean, func(t TestLuck) float64 { return t.Percent }
	}
	slices.SortStableFunc(luck.Tests, func(a, b TestLuck) int { return cmp.Compare(cost(b), cost(a)) })
	return luck
}
