package stats

import (
	"cmp"
	"iter"
	"slices"
	"sort"

	"quench/internal/results/result"
)

// A board is all the results on one seed, sorted so that hundreds of runs cost little more than one.
type board struct {
	cohorts []cohort
	latest  origin // of the last result that has one
}

// A cohort is the results on one seed that have one origin.
type cohort struct {
	origin
	merits []float64 // the valid scores, signed so that more is better, in rising order
	size   int       // counts the failures too
}

func (b *board) clone() *board {
	if b == nil {
		return new(board)
	}
	twin := &board{slices.Clone(b.cohorts), b.latest}
	for i, c := range twin.cohorts {
		twin.cohorts[i].merits = slices.Clone(c.merits)
	}
	return twin
}

// add leaves the board to be sorted.
func (b *board) add(r result.Result, merit float64) {
	own := originOf(r)
	i := slices.IndexFunc(b.cohorts, func(c cohort) bool { return c.origin == own })
	if i < 0 {
		i, b.cohorts = len(b.cohorts), append(b.cohorts, cohort{origin: own})
	}
	c := &b.cohorts[i]
	if c.size++; r.Verdict == result.OK {
		c.merits = append(c.merits, merit)
	}
	b.latest = cmp.Or(own, b.latest)
}

func (b *board) sort() {
	for _, c := range b.cohorts {
		slices.Sort(c.merits)
	}
}

// peers yields what a result is measured against. One that does not say what made it
// goes with the latest, since going with all would mix them.
func (b *board) peers(r result.Result) iter.Seq[cohort] {
	return func(yield func(cohort) bool) {
		if b == nil {
			return
		}
		own := cmp.Or(originOf(r), b.latest)
		for _, c := range b.cohorts {
			if own.change(c.origin) == NoChange && !yield(c) {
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
