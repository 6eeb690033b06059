package serve

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"quench/internal/pages/report"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// maxGaps is how many wins, and how many losses, the screen lists.
const maxGaps = 10

// A compareScreen is what compare.html shows.
type compareScreen struct {
	address
	Runs       []store.Run // to choose from
	A, B       store.Run
	Comparison *history.Comparison // nil if there is Trouble
	Trouble    string

	Warning  string
	Plots    []report.Plot
	Splits   []split // those whose bands differ most first
	Extremes []extremes
	Figures  []string // the names of the solvers' own
}

// extremes are the largest wins, or the largest losses.
type extremes struct {
	Title string
	Gaps  []history.Gap
}

func (r *request) compare() (any, error) {
	runs := slices.DeleteFunc(slices.Clone(r.stored), func(run store.Run) bool { return run.Instrument != "" })
	if len(runs) < 2 && (len(runs) == 0 || runs[0].Against == 0) {
		return nil, empty("It takes two runs to compare. Change the solver, and `quench run` again.")
	}
	if !r.Query.Has("b") {
		return nil, redirect(r.With("b", runs[0].ID))
	}
	b, err := r.run(r.Query.Get("b"))
	if err != nil {
		return nil, err
	}
	if !r.Query.Has("a") {
		return nil, redirect(r.With("a", opponent(b, runs)))
	}
	s := compareScreen{address: r.address, Runs: runs, B: b}
	if r.Query.Get("a") == fmt.Sprint(b.Against) { // a race outlives its rival
		s.A, err = r.Store.RunByID(b.Against)
	} else {
		s.A, err = r.run(r.Query.Get("a"))
	}
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(s.Runs, func(run store.Run) bool { return run.ID == s.A.ID }) {
		s.Runs = append(s.Runs, s.A)
	}
	var harmless result.Differences
	if r.Query.Has("any-worker") {
		harmless |= result.OtherSpeed
	}
	if r.Query.Has("any-tools") {
		harmless |= result.OtherProblem
	}
	c, err := r.History().Compare(s.A, s.B, harmless)
	if err != nil {
		s.Trouble = err.Error()
		return s, nil
	}
	if suspects := r.Problem.Suspects(slices.Concat(c.ResultsA, c.ResultsB)); len(suspects) > 0 && !c.Ambiguous {
		s.Warning = result.SuspectWarning(suspects)
	}
	s.show(c)
	return s, nil
}

// opponent returns a run's rival, or else the run before it, or for the first, the latest. The runs are the latest first.
func opponent(run store.Run, runs []store.Run) store.RunID {
	before := slices.IndexFunc(runs, func(other store.Run) bool { return other.ID < run.ID })
	return cmp.Or(run.Against, runs[max(before, 0)].ID)
}

func (s *compareScreen) show(c *history.Comparison) {
	s.Comparison, s.Plots = c, report.ComparisonPlots(c)
	wins, losses := c.Extremes(maxGaps)
	s.Extremes = []extremes{{"wins", wins}, {"losses", losses}}
	figures := make(map[string]float64)
	maps.Copy(figures, c.DataA)
	maps.Copy(figures, c.DataB)
	s.Figures = slices.Sorted(maps.Keys(figures))
	for _, each := range c.Splits() {
		s.Splits = append(s.Splits, split{each})
	}
	slices.SortStableFunc(s.Splits, func(a, b split) int { return cmp.Compare(b.Range(), a.Range()) })
}

// SeedAddress returns where both answers to a seed are shown. Those of a race are both kept with the race.
func (s compareScreen) SeedAddress(seed contest.Seed) string {
	at := address{path: "/seed"}
	switch {
	case s.B.Against == s.A.ID:
		return at.With("run", s.B.ID, "seed", seed, "with", rival)
	case s.A.Against == s.B.ID:
		return at.With("run", s.A.ID, "seed", seed, "with", rival)
	}
	return at.With("run", s.B.ID, "seed", seed, "with", s.A.ID)
}

// Mean returns a run's mean of one of the solver's figures, or nil if it lacks that.
func (compareScreen) Mean(means map[string]float64, name string) *float64 {
	if mean, ok := means[name]; ok {
		return &mean
	}
	return nil
}

// A split is drawn as a forest plot: each band's interval, on one axis.
type split struct{ stats.Split }

// Place says where a difference in percent lies on the axis, from -50 to 50. An unbounded interval ends at the edge.
func (s split) Place(percent float64) float64 {
	reach := math.SmallestNonzeroFloat64
	for _, band := range s.Bands {
		e := band.Percent()
		if reach = max(reach, math.Abs(e.Mean)); e.Bounded() {
			reach = max(reach, -e.Low, e.High)
		}
	}
	return math.Round(500*min(max(percent/reach, -1), 1)) / 10
}
