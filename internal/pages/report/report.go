// Package report shows a project's runs and studies as one HTML page that opens offline.
//
// The page stays small however much is stored: plots show bands or samples of the trials, and the
// table of results is data that the page's script shows a screenful at a time.
package report

import (
	"embed"
	"errors"
	"html/template"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"quench/internal/pages/chart"
	"quench/internal/pages/page"
	"quench/internal/problem"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

// Files has the report's templates, style and script. The screens of serve are made of the same.
//
//go:embed *.html page.css page.js
var Files embed.FS

// Funcs are the functions that the templates call.
var Funcs = template.FuncMap{
	"score": score, "signedScore": signedScore, "short": short, "signed": signed, "duration": duration,
	"memory": figure.Memory, "date": figure.Date, "commit": figure.Commit,
}

var templates = sync.OnceValue(func() page.Template[sheet] { return page.Parse[sheet](Files, Funcs) })

// HTML returns a project's report. One that has stored nothing gets a page that says how to start.
func HTML(c *contest.Config) ([]byte, error) {
	p, err := problem.OpenWithoutInputs(c)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	if p.Goal == "" {
		return nil, problem.Complete(c)
	}
	s := sheet{Project: filepath.Base(c.Root), Goal: p.Goal, Scoring: c.Scoring, TimeLimit: c.TimeLimit, labels: p.Labels()}
	if store.Exists(c.Root) {
		db, err := store.OpenOrCopy(c.Root)
		if err != nil {
			return nil, err
		}
		defer db.Close()
		h := history.New(db, p.Goal, c)
		if err := errors.Join(s.addRuns(h, p), s.addStudies(h)); err != nil {
			return nil, err
		}
	}
	return templates().Page(s)
}

// A sheet is what the templates see.
type sheet struct {
	Project   string
	Goal      contest.Goal
	Scoring   contest.Scoring
	TimeLimit time.Duration
	labels    contest.Labels

	Overview
	Splits  []Plot
	Results resultTable
	Studies []Study // the latest first
}

// An Overview shows all runs at a glance.
type Overview struct {
	Warning  string      // about the scores
	Board    *scoreboard // nil if no run has a result
	Plots    []Plot
	Furthest []furthest
}

// NewOverview draws a scoreboard's plots.
func NewOverview(board *history.Scoreboard, p *problem.Problem) Overview {
	if len(board.Entries) == 0 {
		return Overview{}
	}
	plotted := plottedRuns(board)
	o := Overview{Board: newScoreboard(board), Furthest: furthestSeeds(board)}
	o.Plots = slices.Concat(trendPlots(board), seedPlots(plotted, board.OfBest), []Plot{timesPlot(plotted...)})
	if suspects := p.Suspects(allResults(board)); len(suspects) > 0 {
		o.Warning = result.SuspectWarning(suspects)
	}
	return o
}

func allResults(board *history.Scoreboard) []result.Result {
	var results [][]result.Result
	for _, e := range board.Entries {
		results = append(results, e.Results)
	}
	return slices.Concat(results...)
}

func (s *sheet) addRuns(h history.History, p *problem.Problem) error {
	board, err := h.Scoreboard()
	if err != nil || len(board.Entries) == 0 {
		return err
	}
	s.Overview, s.Results = NewOverview(board, p), newResultTable(board, allResults(board))
	plotted := plottedRuns(board)
	for _, r := range plotted {
		if err := h.WithCases(r); err != nil { // only the plots need the cases
			return err
		}
	}
	s.Splits = splitPlots(plotted, board, s.Goal, s.labels)
	return nil
}

func (s *sheet) addStudies(h history.History) error {
	studies, err := h.Store.Studies()
	if err != nil {
		return err
	}
	for _, stored := range slices.Backward(studies) {
		study, err := h.Study(stored)
		if err != nil {
			return err
		}
		s.Studies = append(s.Studies, NewStudy(study))
	}
	return nil
}

// A Plot is a chart with the words around it, for the template "plot".
type Plot struct {
	Title, Note string
	Chart       *chart.Chart
	Legend      []key
}

// A key names a series of a plot.
type key struct {
	Style chart.Style
	Name  string
}
