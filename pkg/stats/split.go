package stats

import (
	"maps"
	"math"
	"slices"

	"quench/pkg/contest"
	"quench/pkg/run"
)

// maxBands is the most bands that a feature is split into.
const maxBands = 5

// A Band compares the cases whose feature lies between From and To, both included.
// Its figures are raw scores: for each seed, the sum over its cases in the band.
type Band struct {
	From  float64 `json:"from"`
	To    float64 `json:"to"`
	Cases int     `json:"cases"`
	Comparison
}

// A Split is a comparison taken apart by one feature of the cases.
type Split struct {
	Feature string `json:"feature"`
	Bands   []Band `json:"bands"`
}

// Splits takes a comparison apart by each feature that the cases have, into bands of about as many cases each.
func Splits(goal contest.Goal, pairs []Pair) []Split {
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
		part, found := Pair{run.Result{Verdict: run.OK}, run.Result{Verdict: run.OK}}, false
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
