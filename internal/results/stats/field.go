package stats

import (
	"cmp"
	"slices"
	"sort"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A field is the results that others are measured against: for each seed its cohorts, oldest first.
type field map[contest.Seed][]cohort

// A cohort is consecutive results on one seed that had the same test and scorer.
// They are sorted, so that hundreds of runs cost little more than one.
type cohort struct {
	conditions result.Conditions
	merits     []float64 // the valid scores, signed so that more is better, in rising order
	size       int       // counts the failures too
}

// problemOf returns the conditions that a field is divided by. A best counts whichever worker reached it.
func problemOf(r result.Result) result.Conditions {
	return r.Conditions().Problem()
}

func (f field) add(r result.Result, merit float64) {
	if n := len(f[r.Seed]); n == 0 || f[r.Seed][n-1].conditions != problemOf(r) {
		f[r.Seed] = append(f[r.Seed], cohort{conditions: problemOf(r)})
	}
	c := &f[r.Seed][len(f[r.Seed])-1]
	if c.size++; r.Verdict == result.OK {
		i, _ := slices.BinarySearch(c.merits, merit)
		c.merits = slices.Insert(c.merits, i, merit)
	}
}

// peers returns what a result is measured against. One that does not record its conditions
// goes with the latest, since going with all would mix tests or scorers.
func (s Scale) peers(r result.Result) []cohort {
	var cohorts []cohort
	for _, f := range s.fields {
		cohorts = append(cohorts, f[r.Seed]...)
	}
	own := problemOf(r)
	for _, c := range slices.Backward(cohorts) {
		if own.Tools == "" && own.Diff(c.conditions) == 0 {
			own.Test, own.Tools, own.TimeLimit = cmp.Or(own.Test, c.conditions.Test), c.conditions.Tools, cmp.Or(own.TimeLimit, c.conditions.TimeLimit)
		}
	}
	return slices.DeleteFunc(cohorts, func(c cohort) bool { return own.Diff(c.conditions) != 0 })
}

// place counts the results that have more merit, and those that have the same.
func (c cohort) place(merit float64) (ahead, level int) {
	first, _ := slices.BinarySearch(c.merits, merit)
	past := sort.Search(len(c.merits), func(i int) bool { return c.merits[i] > merit })
	return len(c.merits) - past, past - first
}
