package batch

import (
	"fmt"
	"slices"

	"quench/pkg/project"
	"quench/pkg/run"
	"quench/pkg/stats"
	"quench/pkg/store"
)

// A Comparison says how run B did against run A.
type Comparison struct {
	A, B  store.Run
	Scale stats.Scale
	stats.Comparison
	TotalA, TotalB float64 // over the pairs, as the contest adds them up
	Splits         []stats.Split
	Unpaired       int // seeds that only one of the runs has
	// Apart counts the seeds left out because the two runs had them on different workers.
	Apart int
	// Confounded is set if too few seeds shared a worker. The figures then cover every seed, but
	// may as well be the machines' doing, so the standing is Unclear.
	Confounded bool
}

// Compare pairs two stored runs by seed. Solvers score by the clock, so a seed counts only if
// both had it on the same worker, unless anyWorker declares all workers equally fast.
func Compare(p *project.Project, nameA, nameB string, anyWorker bool) (*Comparison, error) {
	a, resultsA, err := load(p.Store, nameA)
	if err != nil {
		return nil, err
	}
	b, resultsB, err := load(p.Store, nameB)
	if err != nil {
		return nil, err
	}
	pairs := stats.Pairs(resultsA, resultsB)
	if len(pairs) == 0 {
		return nil, fmt.Errorf("%s and %s have no seed in common; run both with the same --seeds", nameA, nameB)
	}
	c := &Comparison{A: a, B: b, Unpaired: len(resultsA) + len(resultsB) - 2*len(pairs)}
	fair := slices.DeleteFunc(slices.Clone(pairs), func(p stats.Pair) bool { return !anyWorker && p.A.Worker != p.B.Worker })
	if c.Confounded = len(fair) < min(len(pairs), 2); !c.Confounded {
		c.Apart, pairs = len(pairs)-len(fair), fair
	}
	if c.Scale, err = scaleOf(p.Store, p.Problem.Goal, p.Config.Scoring); err != nil {
		return nil, err
	}
	for _, pair := range pairs {
		c.TotalA += c.Scale.Points(pair.A)
		c.TotalB += c.Scale.Points(pair.B)
	}
	c.Comparison = c.Scale.Compare(pairs)
	if c.Confounded {
		c.Standing = stats.Unclear
	} else {
		c.Splits = stats.Splits(p.Problem.Goal, pairs)
	}
	return c, nil
}

func load(db *store.Store, name string) (store.Run, []run.Result, error) {
	r, err := db.Run(name)
	if err != nil {
		return r, nil, err
	}
	results, err := db.Results(r.ID)
	return r, results, err
}
