package report

import (
	"cmp"
	"slices"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// maxFailures is the most kinds of failure that a study lists.
const maxFailures = 5

// A study is a stored one, ready to show.
type study struct {
	*history.Study
	Plots      []plot
	Parameters []parameter // in the order of their file
	Choices    []choice
	Curves     []plot
	Failures   []history.Failure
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

func newStudy(s *history.Study) study {
	shown := study{Study: s, Failures: s.CommonFailures(maxFailures), Parameters: parametersOf(s), Choices: choicesOf(s), Curves: curvePlots(s)}
	if len(s.Results) == 0 {
		return shown
	}
	shown.Plots = []plot{progressPlot(s), scoresPlot(s.Search)}
	if s.Outcome != nil && s.Outcome.Percent.N > 0 {
		shown.Plots = append(shown.Plots, racePlot(s))
	}
	shown.Plots = append(shown.Plots, timesPlot(s.TimeLimit, &history.Run{Run: store.Run{Name: "trials"}, Results: s.Results}))
	return shown
}

func parametersOf(s *history.Study) []parameter {
	var parameters []parameter
	atBounds := s.Space.AtBounds(s.Answer.Values)
	for _, p := range s.Space {
		shown := parameter{
			Param: p, Start: s.Start[p.Name], End: s.Answer.Values[p.Name], Unused: !s.InUse[p.Name],
			AtBound: slices.Contains(atBounds.Names(), p.Name), Importance: 100 * s.Answer.Importance[p.Name],
		}
		if p.Options() == nil {
			shown.Path = pathChart(p, s.TrialsUsing(p), s.Steps)
		}
		parameters = append(parameters, shown)
	}
	return parameters
}

// Numbers returns the parameters that have a path.
func (s study) Numbers() []parameter {
	return slices.DeleteFunc(slices.Clone(s.Parameters), func(p parameter) bool { return p.Path == nil })
}

// Mattered returns the parameters, the most important first, or none if none has shown an effect.
func (s study) Mattered() []parameter {
	if !slices.ContainsFunc(s.Parameters, func(p parameter) bool { return p.Importance > 0 }) {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(s.Parameters), func(a, b parameter) int { return cmp.Compare(b.Importance, a.Importance) })
}
