package serve

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

const (
	latestRuns   = 5 // that the screen shows besides the leader, unless its address names runs
	seedsPerPage = 100
	maxFeatures  = 8

	featureKey = "feature:" // before a feature's name, as a key to sort by
)

// A seedsScreen is what seeds.html shows.
type seedsScreen struct {
	address
	Runs     []store.Run    // to choose from
	Columns  []*history.Run // the latest first
	Features []string
	Show     string // what the cells show first, and are sorted by: "score", "time", or else their share of the best
	Rows     []*seedRow
	Trouble  string // with the filter

	Pager     pager
	widestGap float64 // that any cell has to its best, in percent
}

// A seedRow is one seed in each of the runs that are shown.
type seedRow struct {
	latest *result.Result // which has the test's name and features
	Seed   contest.Seed
	File   string
	Best   *float64 // of all runs; nil if none has a score
	Cells  []cell

	outdated bool // the Best is under conditions that no longer hold
}

// A cell is one run's result on one seed.
type cell struct {
	*result.Result // nil if the run lacks the seed
	Run            *history.Run
	OfBest         float64 // in percent
}

func (r *request) seeds() (any, error) {
	s, err := r.seedTable(r.address)
	if err != nil {
		return nil, err
	}
	s.Rows, s.Pager = paged(s.Rows, seedsPerPage, r.address)
	return s, nil
}

// seedTable returns the rows of all pages of the screen at an address.
func (r *request) seedTable(at address) (*seedsScreen, error) {
	if len(r.stored) == 0 {
		return nil, noRuns
	}
	board, err := r.scoreboard()
	if err != nil {
		return nil, err
	}
	s := &seedsScreen{address: at, Runs: r.stored, Show: at.Query.Get("show")}
	for i, run := range r.stored {
		shown := slices.Contains(at.Query["run"], fmt.Sprint(run.ID))
		if !at.Query.Has("run") {
			shown = i < latestRuns || len(board.Entries) > 0 && run.ID == board.Entries[0].ID
		}
		if !shown {
			continue
		}
		column, err := r.withResults(board, run)
		if err != nil {
			return nil, err
		}
		s.Columns = append(s.Columns, column)
	}
	s.fill(board)
	if passes, err := parseFilter(at.Query.Get("filter"), s.Rows); err != nil {
		s.Trouble, s.Rows = err.Error(), nil
	} else {
		failures := at.Query.Has("failures")
		s.Rows = slices.DeleteFunc(s.Rows, func(row *seedRow) bool { return !passes(row) || failures && !row.has(failed) })
	}
	s.sort()
	return s, nil
}

// fill makes a row for each seed that any of the columns has.
func (s *seedsScreen) fill(board *history.Scoreboard) {
	rows, features := make(map[contest.Seed]*seedRow), make(map[string]float64)
	for i, run := range s.Columns {
		for j := range run.Results {
			res := &run.Results[j]
			row := rows[res.Seed]
			if row == nil {
				row = &seedRow{latest: res, Seed: res.Seed, File: res.File, Cells: make([]cell, len(s.Columns))}
				rows[res.Seed] = row
				maps.Copy(features, res.Features)
			}
			if row.Best == nil || row.outdated && run.Outdated == 0 {
				row.Best, row.outdated = bestOf(board, run, *res), run.Outdated != 0
			}
			if row.Cells[i] = (cell{res, run, board.OfBest.Points(*res)}); res.Verdict == result.OK {
				s.widestGap = max(s.widestGap, 100-row.Cells[i].OfBest)
			}
		}
	}
	s.Rows = slices.Collect(maps.Values(rows))
	s.Features = slices.Sorted(maps.Keys(features))[:min(len(features), maxFeatures)]
}

// bestOf returns the best score under a result's conditions, or nil if no run that counts has one.
func bestOf(board *history.Scoreboard, run *history.Run, res result.Result) *float64 {
	if run.Instrument != "" {
		res.Verdict = result.Invalid // which leaves it out
	}
	if best := board.OfBest.Best(res); best != 0 || res.Verdict == result.OK {
		return &best
	}
	return nil
}

// IsBest reports whether no run has a better score. One with an instrument holds no best.
func (c cell) IsBest() bool { return c.OfBest == 100 && c.Run.Instrument == "" }

func failed(r *result.Result) bool { return r.Verdict != result.OK }

// has reports whether any of the row's results passes a test.
func (row *seedRow) has(test func(*result.Result) bool) bool {
	return slices.ContainsFunc(row.Cells, func(c cell) bool { return c.Result != nil && test(c.Result) })
}

// Feature returns nil if the seed's test lacks the feature.
func (row *seedRow) Feature(name string) *float64 {
	if x, ok := row.latest.Features[name]; ok {
		return &x
	}
	return nil
}

// sort orders the rows by the address's key. Those without a value come last, whichever the direction.
func (s *seedsScreen) sort() {
	key, direction := s.Query.Get("sort"), 1
	if s.Query.Has("descending") {
		direction = -1
	}
	column := slices.IndexFunc(s.Columns, func(run *history.Run) bool { return fmt.Sprint(run.ID) == key })
	feature, byFeature := strings.CutPrefix(key, featureKey)
	var value func(*seedRow) *float64
	switch {
	case key == "best":
		value = func(row *seedRow) *float64 { return row.Best }
	case byFeature:
		value = func(row *seedRow) *float64 { return row.Feature(feature) }
	case column >= 0:
		value = func(row *seedRow) *float64 { return row.Cells[column].value(s.Show) }
	default:
		slices.SortFunc(s.Rows, func(a, b *seedRow) int { return direction * cmp.Compare(a.Seed, b.Seed) })
		return
	}
	place := func(row *seedRow) float64 {
		if x := value(row); x != nil {
			return float64(direction) * *x
		}
		return math.Inf(1)
	}
	slices.SortFunc(s.Rows, func(a, b *seedRow) int { return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a.Seed, b.Seed)) })
}

func (c cell) value(show string) *float64 {
	switch {
	case c.Result == nil, show == "score" && c.Verdict != result.OK:
		return nil
	case show == "score":
		return &c.Score
	case show == "time":
		return new(c.Time.Seconds())
	}
	return &c.OfBest
}

// Tint says how dark a cell is, from 0 to 1: by its distance from the best, or by the share of its limit that it took.
// The powers spread out the small distances, and the times near the limit.
func (s *seedsScreen) Tint(c cell) string {
	tint := 0.0
	if s.Show == "time" && c.Run.TimeLimit > 0 {
		tint = math.Pow(min(float64(c.Time)/float64(c.Run.TimeLimit), 1), 8)
	} else if s.Show != "time" && s.widestGap > 0 {
		tint = math.Sqrt((100 - c.OfBest) / s.widestGap)
	}
	return strconv.FormatFloat(tint, 'f', 2, 64)
}

// A heading is a link that sorts by its column.
type heading struct {
	Label, Address string
	Sorted         string // a value of aria-sort
}

// Heading returns that of the column whose key is the parts joined.
func (s *seedsScreen) Heading(label string, parts ...any) heading {
	key := fmt.Sprint(parts...)
	h, descending := heading{Label: label}, ""
	if cmp.Or(s.Query.Get("sort"), "seed") == key {
		if h.Sorted = "descending"; !s.Query.Has("descending") {
			h.Sorted, descending = "ascending", "on"
		}
	}
	h.Address = s.With("sort", key, "descending", descending, "page", "")
	return h
}

// Chosen reports whether the address names a run.
func (s *seedsScreen) Chosen(id store.RunID) bool {
	return slices.Contains(s.Query["run"], fmt.Sprint(id))
}

// List returns the address from which the screen of one seed takes the order of the seeds, if that is not the usual one.
func (s *seedsScreen) List() string {
	if !slices.ContainsFunc([]string{"sort", "descending", "filter", "failures"}, func(key string) bool { return s.Query.Get(key) != "" }) {
		return ""
	}
	return address{Query: s.Query}.With("page", "")
}
