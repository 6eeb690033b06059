package report

import (
	"cmp"
	"slices"

	"quench/pkg/params"
	"quench/pkg/report/internal/chart"
	"quench/pkg/run"
	"quench/pkg/store"
	"quench/pkg/tune"
)

// maxFailures is the most kinds of failure that a study lists.
const maxFailures = 5

// A study is a stored one, ready to show.
type study struct {
	store.Study
	Usage      usage
	Plots      []plot
	Parameters []parameter // in the order of their file
	Failures   []failure
}

// A parameter is one that a study searched.
type parameter struct {
	params.Param
	Start, End float64
	AtBound    bool
	Importance float64 // in percent
	Path       *chart.Chart
}

// A failure is the first of several trials that failed in the same way.
type failure struct {
	run.Result
	Count int
}

func newStudy(stored store.Study, trials []store.Trial, steps []store.Step) study {
	byRole := make(map[store.Role][]run.Result)
	var all []run.Result
	var searches []store.Trial
	for _, t := range trials {
		all, byRole[t.Role] = append(all, t.Result), append(byRole[t.Role], t.Result)
		if t.Role == store.Search {
			searches = append(searches, t)
		}
	}
	s := study{Study: stored, Usage: usageOf(all), Failures: failuresOf(all)}
	// The search's path begins at the start values, before any run.
	steps = slices.Insert(steps, 0, store.Step{Values: stored.Start})
	last := steps[len(steps)-1]
	if stored.Challenger != nil {
		last.Values = stored.Challenger
	}
	atBounds := tune.AtBounds(stored.Space, last.Values)
	for _, p := range stored.Space {
		s.Parameters = append(s.Parameters, parameter{
			Param: p, Start: stored.Start[p.Name], End: last.Values[p.Name], AtBound: slices.Contains(atBounds, p),
			Importance: 100 * last.Importance[p.Name], Path: pathChart(p, searches, steps),
		})
	}
	if len(trials) == 0 {
		return s
	}
	s.Plots = []plot{progressPlot(stored, steps), scoresPlot(searches)}
	if stored.Outcome != nil && stored.Outcome.Percent.N > 0 {
		s.Plots = append(s.Plots, racePlot(stored, byRole[store.Defender], byRole[store.Challenger]))
	}
	times := newTimesPlot(stored.TimeLimit)
	times.trace(chart.Main, "trials", sortedTimes(all))
	s.Plots = append(s.Plots, times)
	return s
}

// failuresOf returns the commonest kinds of failure. Reasons that differ only in numbers are one kind.
func failuresOf(results []run.Result) []failure {
	var failures []failure
	kinds := make(map[string]int)
	for _, r := range results {
		if r.Verdict == run.OK {
			continue
		}
		kind := string(slices.DeleteFunc([]byte(r.Reason), func(b byte) bool { return '0' <= b && b <= '9' }))
		if _, ok := kinds[kind]; !ok {
			kinds[kind] = len(failures)
			failures = append(failures, failure{Result: r})
		}
		failures[kinds[kind]].Count++
	}
	slices.SortStableFunc(failures, func(a, b failure) int { return b.Count - a.Count })
	return failures[:min(len(failures), maxFailures)]
}

// Mattered returns the parameters, the weightiest first, or none if none has shown an effect.
func (s study) Mattered() []parameter {
	if !slices.ContainsFunc(s.Parameters, func(p parameter) bool { return p.Importance > 0 }) {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(s.Parameters), func(a, b parameter) int { return cmp.Compare(b.Importance, a.Importance) })
}
