// Package report shows a project's runs and studies as one HTML page that opens offline.
//
// The page stays small however much is stored: plots show bands or samples of the trials, and the
// table of results is data that the page's script shows a screenful at a time.
package report

import (
	"embed"
	"html/template"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"quench/internal/pages/chart"
	"quench/internal/pages/page"
	"quench/internal/problem"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/text/figure"
)

//go:embed *.html page.css page.js
var files embed.FS

var templates = sync.OnceValue(func() page.Template[sheet] {
	return page.Parse[sheet](files, template.FuncMap{
		"score": score, "short": short, "signed": signed, "duration": duration, "memory": figure.Memory, "date": date, "commit": commit,
	})
})

// HTML returns a project's report. One that has stored nothing gets a page that says how to start.
func HTML(c *contest.Config) ([]byte, error) {
	p, err := problem.Open(c)
	if err != nil {
		return nil, err
	}
	defer p.Close()
	if p.Goal == "" {
		return nil, problem.Complete(c)
	}
	s := sheet{Project: filepath.Base(c.Root), Goal: p.Goal, Scoring: c.Scoring, TimeLimit: c.TimeLimit, labels: p.Labels()}
	if store.Exists(c.Root) {
		db, err := store.Open(c.Root)
		if err != nil {
			return nil, err
		}
		defer db.Close()
		if err := s.addRuns(db); err != nil {
			return nil, err
		}
		if suspects := p.Suspects(slices.Concat(resultsOf(s.Board.Entries)...)); len(suspects) > 0 {
			s.Warning = problem.SuspectWarning(suspects)
		}
		if err := s.addStudies(db); err != nil {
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

	Warning  string // about the scores
	Board    scoreboard
	Plots    []plot
	Splits   []plot
	Laggings []lagging
	Results  resultTable
	Studies  []study // the latest first
}

func (s *sheet) addRuns(db *store.Store) error {
	runs, err := db.Runs()
	if err != nil {
		return err
	}
	var entries []*entry
	for _, r := range runs {
		results, err := db.Totals(r.ID)
		if err != nil {
			return err
		}
		if len(results) > 0 {
			entries = append(entries, &entry{Run: r, results: results, Usage: usageOf(results)})
		}
	}
	if len(entries) == 0 {
		return nil
	}
	s.Board = newScoreboard(entries, s.Goal, s.Scoring)
	if err := s.addRaces(db); err != nil {
		return err
	}
	ofBest := stats.NewScale(s.Goal, contest.Relative, resultsOf(entries)...)
	s.Results = newResultTable(s.Board.Entries, ofBest)
	plotted := s.Board.plotted()
	for _, e := range plotted {
		if e.results, err = db.Results(e.ID); err != nil { // only the plots need the cases
			return err
		}
	}
	s.Plots = append(seedPlots(plotted, ofBest), timesPlot(plotted, s.TimeLimit))
	s.Splits = splitPlots(plotted, s.Board.scale, s.Goal, s.labels)
	s.Laggings = laggings(s.Board.Entries, ofBest)
	return nil
}

// addRaces repeats the verdicts of the runs that were against others. Their rivals' own
// results may be from other seeds, or from a machine under another load.
func (s *sheet) addRaces(db *store.Store) error {
	names := make(map[store.RunID]string)
	for _, e := range s.Board.Entries {
		names[e.ID] = e.Name
	}
	for _, e := range s.Board.Entries {
		if e.Against == 0 {
			continue
		}
		rivals, err := db.Rivals(e.ID)
		if err != nil {
			return err
		}
		e.Race = &race{names[e.Against], s.Board.scale.With(rivals).Sequential(stats.Pairs(rivals, e.results), stats.RaceConfidence)}
	}
	return nil
}

func (s *sheet) addStudies(db *store.Store) error {
	studies, err := db.Studies()
	if err != nil {
		return err
	}
	s.Studies = make([]study, len(studies))
	for i, st := range studies {
		trials, err := db.Trials(st.ID)
		if err != nil {
			return err
		}
		steps, err := db.Steps(st.ID)
		if err != nil {
			return err
		}
		s.Studies[len(studies)-1-i] = newStudy(st, trials, steps)
	}
	return nil
}

// A plot is a chart with the words around it.
type plot struct {
	Title, Note string
	Chart       *chart.Chart
	Legend      []key
}

// A key names a series of a plot.
type key struct {
	Style chart.Style
	Name  string
}

// A usage is the most that any of some results took, and how many of them failed in each way.
type usage struct {
	Count  int
	Failed map[result.Verdict]int
	Time   time.Duration
	CPU    time.Duration
	Memory int64
}

func usageOf(results []result.Result) usage {
	u := usage{Count: len(results), Failed: make(map[result.Verdict]int)}
	for _, r := range results {
		u.Time, u.CPU, u.Memory = max(u.Time, r.Time), max(u.CPU, r.CPU), max(u.Memory, r.Memory)
		if r.Verdict != result.OK {
			u.Failed[r.Verdict]++
		}
	}
	return u
}

func (u usage) failedShare() float64 {
	failed := 0
	for _, n := range u.Failed {
		failed += n
	}
	return float64(failed) / float64(u.Count)
}
