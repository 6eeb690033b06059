package stats

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"quench/internal/results/result"
)

// A seedField is all the results on one seed, sorted so that hundreds of runs cost little more than one.
type seedField struct {
	cohorts []cohort
	latest  result.Conditions // of the last result that records them
}

// A cohort is the results on one seed that had the same test and scorer.
type cohort struct {
	conditions result.Conditions
	merits     []float64 // the valid scores, signed so that more is better, in rising order
	size       int       // counts the failures too
}

// problemOf returns the conditions that a field is divided by. A best counts whichever worker reached it.
func problemOf(r result.Result) result.Conditions {
	return result.Conditions{Test: r.Test, Tools: r.Tools}
}

func (f *seedField) clone() *seedField {
	if f == nil {
		return new(seedField)
	}
	clone := &seedField{slices.Clone(f.cohorts), f.latest}
	for i, c := range clone.cohorts {
		clone.cohorts[i].merits = slices.Clone(c.merits)
	}
	return clone
}

// add does not keep the merits in order: call sort afterwards.
func (f *seedField) add(r result.Result, merit float64) {
	own := problemOf(r)
	i := slices.IndexFunc(f.cohorts, func(c cohort) bool { return c.conditions == own })
	if i < 0 {
		i, f.cohorts = len(f.cohorts), append(f.cohorts, cohort{conditions: own})
	}
	c := &f.cohorts[i]
	if c.size++; r.Verdict == result.OK {
		c.merits = append(c.merits, merit)
	}
	f.latest = cmp.Or(own, f.latest)
}

func (f *seedField) sort() {
	for _, c := range f.cohorts {
		slices.Sort(c.merits)
	}
}

// peers yields what a result is measured against. One that does not record its conditions
// goes with the latest, since going with all would mix tests or scorers.
func (f *seedField) peers(r result.Result) iter.Seq[cohort] {
	return func(yield func(cohort) bool) {
		if f == nil {
			return
		}
		own := cmp.Or(problemOf(r), f.latest)
		for _, c := range f.cohorts {
			if own.Diff(c.conditions) == 0 && !yield(c) {
				return
			}
		}
	}
}

// place counts the results that have more merit, and those that have the same.
func (c cohort) place(merit float64) (ahead, level int) {
	first, _ := slices.BinarySearch(c.merits, merit)
	past := sort.Search(len(c.merits), func(i int) bool { return c.merits[i] > merit })
	return len(c.merits) - past, past - first
}
