package stats

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

const (
	maxBands  = 5  // that a feature is split into
	maxSplits = 20 // by the features of tests, and again by Data
)

// A Band compares the cases whose feature lies between From and To, both included. If a test has several
// cases, its figures are raw scores: for each seed, the sum over its cases in the band.
type Band struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Cases int     `json:"cases"`
	Comparison
}

// A Split is a comparison taken apart by one feature of the cases or the tests, or by one figure of the solvers.
type Split struct {
	Feature string `json:"feature"`
	Bands   []Band `json:"bands"`
}

// Range returns how far apart the differences of the split's bands lie, in percent.
func (s Split) Range() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, band := range s.Bands {
		if band.Difference.N > 0 {
			low, high = min(low, band.Percent().Mean), max(high, band.Percent().Mean)
		}
	}
	return max(high-low, 0)
}

// Splits takes a comparison apart, into bands of about as many cases each: by each feature of the
// cases, then by each of the whole tests, and then by each figure in the solvers' Data.
func (s Scale) Splits(pairs []Pair) []Split {
	pairs = Distinct(pairs)
	splits := caseSplits(s.goal, pairs)
	for _, figures := range []func(result.Result) map[string]float64{
		func(r result.Result) map[string]float64 { return r.Features },
		func(r result.Result) map[string]float64 { return r.Data },
	} {
		names := make(map[string]float64)
		for _, p := range pairs {
			maps.Copy(names, figures(p.A))
			maps.Copy(names, figures(p.B))
		}
		for _, split := range splits {
			delete(names, split.Feature)
		}
		sorted := slices.Sorted(maps.Keys(names))
		for _, name := range sorted[:min(len(sorted), maxSplits)] {
			splits = append(splits, s.testSplit(pairs, name, figures))
		}
	}
	return splits
}

// testSplit splits by a figure of whole tests. Where both runs have it, a pair goes by their mean:
// by one run's alone, that run's luck would pass for a trend.
func (s Scale) testSplit(pairs []Pair, name string, figures func(result.Result) map[string]float64) Split {
	type placed struct {
		at   float64
		pair Pair
	}
	var all []placed
	for _, p := range pairs {
		a, hasA := figures(p.A)[name]
		b, hasB := figures(p.B)[name]
		if hasA && hasB {
			all = append(all, placed{a/2 + b/2, p})
		} else if hasA || hasB {
			all = append(all, placed{a + b, p})
		}
	}
	slices.SortStableFunc(all, func(a, b placed) int { return cmp.Compare(a.at, b.at) })
	values, sorted := make([]float64, len(all)), make([]Pair, len(all))
	for i, p := range all {
		values[i], sorted[i] = p.at, p.pair
	}
	split := Split{Feature: name, Bands: bands(values)}
	for i, band := range split.Bands {
		split.Bands[i].Comparison, sorted = s.Compare(sorted[:band.Cases]), sorted[band.Cases:]
	}
	return split
}

func caseSplits(goal contest.Goal, pairs []Pair) []Split {
	pairs = slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool { return len(p.A.Cases) != len(p.B.Cases) })
	values := make(map[string][]float64)
	for _, p := range pairs {
		for _, c := range p.A.Cases {
			for feature, x := range c.Features {
				values[feature] = append(values[feature], x)
			}
		}
	}
	var splits []Split
	for _, feature := range slices.Sorted(maps.Keys(values)) {
		split := Split{Feature: feature, Bands: bands(values[feature])}
		for i, band := range split.Bands {
			split.Bands[i].Comparison = Scale{goal: goal}.Compare(within(pairs, feature, band))
		}
		splits = append(splits, split)
	}
	return splits
}

func bands(values []float64) []Band {
	slices.Sort(values)
	var bands []Band
	for len(values) > 0 {
		n := int(math.Ceil(float64(len(values)) / float64(maxBands-len(bands))))
		for n < len(values) && values[n] == values[n-1] {
			n++
		}
		bands = append(bands, Band{From: values[0], To: values[n-1], Cases: n})
		values = values[n:]
	}
	return bands
}

// within rescores the pairs on one band's cases. Seeds stay the unit, since the cases
// of one file share a run's luck and are not independent.
func within(pairs []Pair, feature string, band Band) []Pair {
	var parts []Pair
	for _, p := range pairs {
		part, found := Pair{result.Result{Verdict: result.OK}, result.Result{Verdict: result.OK}}, false
		for i, c := range p.A.Cases {
			if x, ok := c.Features[feature]; ok && band.From <= x && x <= band.To {
				part.A.Score += c.Score
				part.B.Score += p.B.Cases[i].Score
				found = true
			}
		}
		if found {
			parts = append(parts, part)
		}
	}
	return parts
}
