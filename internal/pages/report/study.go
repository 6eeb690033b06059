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

// A Study is a stored one, ready for the template "study".
type Study struct {
	*history.Study
	Plots      []Plot
	Parameters []parameter // in the order of their file
	Choices    []choice
	Curves     []Plot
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

// NewStudy draws a study's plots.
func NewStudy(s *history.Study) Study {
	shown := Study{Study: s, Failures: s.CommonFailures(maxFailures), Parameters: parametersOf(s), Choices: choicesOf(s), Curves: curvePlots(s)}
	if len(s.Results) == 0 {
		return shown
	}
	shown.Plots = []Plot{progressPlot(s), scoresPlot(s.Search)}
	shown.Plots = append(shown.Plots, racePlots(s)...)
	shown.Plots = append(shown.Plots, timesPlot(phasesOf(s)...))
	return shown
}

// phasesOf returns the search and the race as runs, since each may have its own time limit.
func phasesOf(s *history.Study) []*history.Run {
	search := &history.Run{Run: store.Run{Name: "search", TimeLimit: cmp.Or(s.SearchLimit, s.TimeLimit)}}
	for _, t := range s.Search {
		search.All = append(search.All, t.Result)
	}
	race := &history.Run{Run: store.Run{Name: "race", TimeLimit: s.TimeLimit}}
	for _, pair := range s.Race {
		race.All = append(race.All, pair.A, pair.B)
	}
	return []*history.Run{search, race}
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
func (s Study) Numbers() []parameter {
	return slices.DeleteFunc(slices.Clone(s.Parameters), func(p parameter) bool { return p.Path == nil })
}

// Mattered returns the parameters, the most important first, or none if none has shown an effect.
func (s Study) Mattered() []parameter {
	if !slices.ContainsFunc(s.Parameters, func(p parameter) bool { return p.Importance > 0 }) {
		return nil
	}
	return slices.SortedStableFunc(slices.Values(s.Parameters), func(a, b parameter) int { return cmp.Compare(b.Importance, a.Importance) })
}
