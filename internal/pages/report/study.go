package report

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"quench/internal/command/tune"
	"quench/internal/pages/chart"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// maxFailures is the most kinds of failure that a study lists.
const maxFailures = 5

// A study is a stored one, ready to show.
type study struct {
	store.Study
	Usage      usage
	Plots      []plot
	Parameters []parameter // in the order of their file
	Choices    []choice
	Curves     []plot
	Failures   []failure
}

// A parameter is one that a study searched.
type parameter struct {
	params.Param
	Start, End float64
	AtBound    bool
	Unused     bool         // under the search's answer
	Importance float64      // in percent
	Path       *chart.Chart // nil for a choice or a switch
}

// A failure is the first of several trials that failed in the same way.
type failure struct {
	result.Result
	Count int
}

// searched is a study's search, without its race.
type searched struct {
	store.Setup
	trials []store.Trial
	steps  []store.Step // from the start values, before any run
	answer store.Step   // with a value for the parameters that were held, too
	// inUse says which parameters matter under the answer, and active which did in each trial.
	inUse  map[string]bool
	active func() []map[string]bool
}

func newSearched(stored store.Study, trials []store.Trial, steps []store.Step) searched {
	whole := func(values params.Values) params.Values {
		all := make(params.Values)
		maps.Copy(all, stored.Start)
		maps.Copy(all, values)
		return all
	}
	s := searched{Setup: stored.Setup, steps: slices.Insert(steps, 0, store.Step{Values: stored.Start})}
	s.trials = slices.DeleteFunc(slices.Clone(trials), func(t store.Trial) bool { return t.Role != store.Search })
	if s.answer = s.steps[len(s.steps)-1]; stored.Challenger != nil {
		s.answer.Values = stored.Challenger
	}
	s.answer.Values = whole(s.answer.Values)
	s.inUse = stored.Space.Active(s.answer.Values)
	s.active = sync.OnceValue(func() (active []map[string]bool) {
		for _, t := range s.trials {
			active = append(active, stored.Space.Active(whole(t.Values)))
		}
		return active
	})
	return s
}

func newStudy(stored store.Study, trials []store.Trial, steps []store.Step) study {
	byRole := make(map[store.Role][]result.Result)
	var all []result.Result
	for _, t := range trials {
		all, byRole[t.Role] = append(all, t.Result), append(byRole[t.Role], t.Result)
	}
	search := newSearched(stored, trials, steps)
	s := study{
		Study: stored, Usage: usageOf(all), Failures: failuresOf(all),
		Parameters: parametersOf(search), Choices: choicesOf(search), Curves: curvePlots(search),
	}
	if len(trials) == 0 {
		return s
	}
	s.Plots = []plot{progressPlot(stored, search.steps), scoresPlot(search.trials)}
	if stored.Outcome != nil && stored.Outcome.Percent.N > 0 {
		s.Plots = append(s.Plots, racePlot(stored, byRole[store.Defender], byRole[store.Challenger]))
	}
	times := newTimesPlot(stored.TimeLimit)
	times.trace(chart.Main, "trials", sortedTimes(all))
	s.Plots = append(s.Plots, times)
	return s
}

func parametersOf(s searched) []parameter {
	var parameters []parameter
	atBounds := tune.AtBounds(s.Space, s.answer.Values)
	for _, p := range s.Space {
		shown := parameter{
			Param: p, Start: s.Start[p.Name], End: s.answer.Values[p.Name], Unused: !s.inUse[p.Name],
			AtBound: slices.Contains(atBounds, p), Importance: 100 * s.answer.Importance[p.Name],
		}
		if p.Options() == nil {
			shown.Path = pathChart(p, s.trialsUsing(p), s.steps)
		}
		parameters = append(parameters, shown)
	}
	return parameters
}

// Numbers returns the parameters that have a path.
func (s study) Numbers() []parameter {
	return slices.DeleteFunc(slices.Clone(s.Parameters), func(p parameter) bool { return p.Path == nil })
}

// failuresOf returns the commonest kinds of failure. Reasons that differ only in numbers are one kind.
func failuresOf(results []result.Result) []failure {
	var failures []failure
	kinds := make(map[string]int)
	for _, r := range results {
		if r.Verdict == result.OK {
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
