package batch

import (
	"cmp"
	"fmt"
	"slices"

	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
)

// A Comparison says how run B did against run A.
type Comparison struct {
	A, B  store.Run
	Scale stats.Scale
	stats.Comparison
	TotalA, TotalB float64 // over the pairs, as the contest adds them up
	// DataA and DataB are the means of the solvers' own figures, over the pairs.
	DataA, DataB map[string]float64
	Splits       []stats.Split
	// Raced is set if one was run against the other. The pairs are then those of
	// the race, and the interval is one that allows for its having stopped when it did.
	Raced    bool
	Unpaired int // seeds that only one of the runs has
	// Changed counts the seeds on which the tests or the scorer changed between the runs, and Change says which.
	Changed int
	Change  stats.Change
	// Unrecorded counts the pairs in which only one result says what made it. They count all the same.
	Unrecorded int
	// Apart counts the seeds left out because the two runs had them on different workers.
	Apart int
	// Confounded is set if too few seeds shared a worker, and Mixed if too few were unchanged. The figures
	// then cover those seeds too, but may as well be the doing of the machines or the tools, so the standing is Unclear.
	Confounded, Mixed bool
	Suspects          []float64 // scores that look like failures, and count as ordinary ones
}

// Leniency says which differences between two runs' circumstances the user declares harmless.
type Leniency struct {
	AnyWorker bool // all workers are equally fast
	AnyTools  bool // the tests and the scorer have changed in no way that matters
}

// Compare is [Leniency.Compare] that may be lenient about the workers.
func Compare(p *project.Project, nameA, nameB string, anyWorker bool) (*Comparison, error) {
	return Leniency{AnyWorker: anyWorker}.Compare(p, nameA, nameB)
}

// Compare pairs two stored runs by seed. A seed counts only if both had the same test and scorer on
// it and, since solvers score by the clock, the same worker.
func (l Leniency) Compare(p *project.Project, nameA, nameB string) (*Comparison, error) {
	a, err := p.Store.Run(nameA)
	if err != nil {
		return nil, err
	}
	b, err := p.Store.Run(nameB)
	if err != nil {
		return nil, err
	}
	return compareRuns(p, a, b, l)
}

func compareRuns(p *project.Project, a, b store.Run, leniency Leniency) (*Comparison, error) {
	field, err := fieldOf(p)
	if err != nil {
		return nil, err
	}
	c := &Comparison{A: a, B: b, Raced: a.Against == b.ID || b.Against == a.ID}
	var sides [2][]result.Result
	for i, two := range [2][2]store.Run{{a, b}, {b, a}} {
		if own, other := two[0], two[1]; other.Against == own.ID {
			sides[i], err = p.Store.Rivals(other.ID)
			field = append(field, sides[i]...)
		} else {
			sides[i], err = p.Store.Results(own.ID)
		}
		if err != nil {
			return nil, err
		}
	}
	pairs := stats.Pairs(sides[0], sides[1])
	if len(pairs) == 0 {
		return nil, fmt.Errorf("%s and %s have no seed in common; run both with the same --seeds", a.Name, b.Name)
	}
	c.Unpaired = len(sides[0]) + len(sides[1]) - 2*len(pairs)
	c.Suspects = p.Problem.Suspects(slices.Concat(sides[0], sides[1]))
	pairs = c.fair(pairs, leniency)
	if leniency.AnyTools || c.Mixed { // or each would be measured against itself
		for i := range field {
			field[i].Test, field[i].Tools = "", ""
		}
	}
	c.Scale = stats.NewScale(p.Problem.Goal, p.Config.Scoring, field)
	c.weigh(pairs)
	return c, nil
}

// fair leaves out the pairs that differ in more than the solver, unless too few would be left.
func (c *Comparison) fair(pairs []stats.Pair, leniency Leniency) []stats.Pair {
	without := func(unfair func(stats.Pair) bool) (count int, tooMany bool) {
		rest := slices.DeleteFunc(slices.Clone(pairs), unfair)
		if count, tooMany = len(pairs)-len(rest), len(rest) < min(len(pairs), 2); !tooMany {
			pairs = rest
		}
		return count, tooMany
	}
	c.Changed, c.Mixed = without(func(p stats.Pair) bool {
		if leniency.AnyTools {
			return false
		}
		c.Change = cmp.Or(c.Change, p.Change())
		return p.Change() != stats.NoChange
	})
	if c.Apart, c.Confounded = without(func(p stats.Pair) bool { return !leniency.AnyWorker && p.A.Worker != p.B.Worker }); c.Confounded {
		c.Apart = 0
	}
	return pairs
}

func (c *Comparison) weigh(pairs []stats.Pair) {
	var as, bs []result.Result
	for i := range pairs {
		// A result that does not say what made it is measured against the same others as its partner.
		a, b := &pairs[i].A, &pairs[i].B
		if (a.Tools == "") != (b.Tools == "") {
			c.Unrecorded++
		}
		a.Test, a.Tools = cmp.Or(a.Test, b.Test), cmp.Or(a.Tools, b.Tools)
		b.Test, b.Tools = cmp.Or(b.Test, a.Test), cmp.Or(b.Tools, a.Tools)
		as, bs = append(as, *a), append(bs, *b)
	}
	c.TotalA, c.TotalB = c.Scale.Summarise(as).Total, c.Scale.Summarise(bs).Total
	c.DataA, c.DataB = stats.MeanData(as), stats.MeanData(bs)
	if c.Raced {
		c.Comparison = c.Scale.Sequential(pairs, stats.RaceConfidence)
	} else {
		c.Comparison = c.Scale.Compare(pairs)
	}
	if c.Confounded || c.Mixed {
		c.Standing = stats.Unclear
	} else {
		c.Splits = c.Scale.Splits(pairs)
	}
}
