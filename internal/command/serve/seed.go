package serve

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"quench/internal/command/batch"
	"quench/internal/pages/view"
	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// Besides a run's number, these say what a seed's answer is shown with.
const (
	rival = "rival" // the build that the run raced
	alone = "none"
)

// A seedScreen is what seed.html shows.
type seedScreen struct {
	address
	Run            *history.Run
	Seed           contest.Seed
	Repeats        []result.Result // of the seed in the run, if it has several
	Sides          []side          // the run's own, and what it is shown with
	Other          string          // that, as the address has it
	Cells          []cell          // of every run that has the seed, the latest first
	Previous, Next string          // the addresses of the neighbouring seeds, if there are such
	Place, Total   int             // of the seed among them, from 1; 0 if the list does not hold it

	Draws, Visualises bool // the contest has a picture; a visualiser

	Observed *observed // nil unless the run was
}

// A side is one answer to the seed.
type side struct {
	cell
	Name    string
	Files   address // its query says whose they are; see [request.replay]
	Trouble string  // why they are not kept
	Answer  view.Excerpt
	Log     view.Excerpt

	Dialogue *dialogue // nil unless one is kept
}

// At returns the address of one of the side's files.
func (s side) At(path string, more ...any) string { return address{path, s.Files.Query}.With(more...) }

func (r *request) seed() (any, error) {
	if len(r.stored) == 0 {
		return nil, noRuns
	}
	board, err := r.scoreboard()
	if err != nil {
		return nil, err
	}
	stored, err := r.run(cmp.Or(r.Query.Get("run"), fmt.Sprint(r.stored[0].ID)))
	if err != nil {
		return nil, err
	}
	run, err := r.withResults(board, stored)
	if len(run.Results) == 0 {
		return nil, cmp.Or[error](err, empty(run.Name+" has no results yet"))
	}
	if !r.Query.Has("run") || !r.Query.Has("seed") {
		return nil, redirect(r.With("run", run.ID, "seed", cmp.Or(r.Query.Get("seed"), fmt.Sprint(run.Results[0].Seed))))
	}
	s := seedScreen{address: r.address, Run: run, Draws: r.Config.Picture != "" || r.Config.Problem != "", Visualises: r.Config.Visualiser != ""}
	if s.Seed, err = contest.ParseSeed(r.Query.Get("seed")); err != nil {
		return nil, missing{err}
	}
	if run.Repeats > 1 {
		s.Repeats = slices.DeleteFunc(slices.Clone(run.All), func(res result.Result) bool { return res.Seed != s.Seed })
	}
	files := url.Values{"run": {r.Query.Get("run")}, "seed": {fmt.Sprint(s.Seed)}, "repeat": {cmp.Or(r.Query.Get("repeat"), s.usualRepeat())}}
	own, err := r.side(files)
	if err != nil {
		return nil, err
	}
	s.Sides = []side{own}
	s.findCells(board)
	s.Observed = r.observed(run, s.Seed)
	if s.Other = cmp.Or(r.Query.Get("with"), s.usualOther()); s.Other != alone {
		if files = maps.Clone(files); s.Other == rival {
			files.Set(rival, "on")
		} else {
			files.Set("run", s.Other)
		}
		other, err := r.side(files)
		if err != nil { // as when the next seed is one that the other run lacks
			other = side{Name: "Nothing to compare with", Trouble: err.Error()}
		}
		s.Sides = append(s.Sides, other)
	}
	s.measure(board.OfBest)
	return s, r.findNeighbours(&s)
}

// measure gives each result its share of the best. The sides count for that too, since a race's rival or a
// single repeat may be better than every stored run.
func (s *seedScreen) measure(ofBest stats.Scale) {
	var shown []*cell
	for i := range s.Sides {
		if c := &s.Sides[i].cell; c.Result != nil {
			if shown = append(shown, c); c.Run.Instrument == "" {
				ofBest = ofBest.With([]result.Result{*c.Result})
			}
		}
	}
	for i := range s.Cells {
		shown = append(shown, &s.Cells[i])
	}
	for _, c := range shown {
		c.OfBest = ofBest.Points(*c.Result)
	}
}

// usualRepeat is the first that failed, or else the first.
func (s *seedScreen) usualRepeat() string {
	if len(s.Repeats) == 0 {
		return "1"
	}
	return fmt.Sprint(s.Repeats[max(slices.IndexFunc(s.Repeats, func(res result.Result) bool { return failed(&res) }), 0)].Repeat)
}

// replay finds the answer that a query names by its run, its seed, its repeat, and whether it is the rival's.
// A run that was not repeated so often stands in with its first answer.
func (r *request) replay(p *project.Project, query url.Values) (*batch.Replay, error) {
	run, err := r.run(query.Get("run"))
	if err != nil {
		return nil, err
	}
	seed, err := contest.ParseSeed(query.Get("seed"))
	if err != nil {
		return nil, missing{err}
	}
	replay, err := batch.NewReplay(p, run.Name, seed)
	if number, _ := strconv.Atoi(query.Get("repeat")); err == nil && 1 < number && number <= run.Repeats {
		replay, err = replay.Repeat(number)
	}
	if err == nil && query.Get(rival) != "" {
		replay, err = replay.Rival()
	}
	if err != nil {
		return nil, missing{err}
	}
	return replay, nil
}

func (r *request) side(query url.Values) (side, error) {
	replay, err := r.replay(r.Project, query)
	if err != nil {
		return side{}, err
	}
	judged, _ := r.History().Judged([]result.Result{replay.Result}, nil)
	s := side{cell: cell{Result: &judged[0], Run: &history.Run{Run: replay.Run}}, Name: replay.Name(), Files: address{Query: query}}
	output, err := replay.Output()
	if err != nil {
		s.Trouble, output = err.Error(), store.Output{Log: []byte(s.Stderr)}
	}
	s.Answer, s.Log = view.ExcerptOf("answer", output.Answer), view.ExcerptOf("log", output.Log)
	s.Dialogue = newDialogue(output.Dialogue, r.address)
	return s, nil
}

func resultOn(run *history.Run, seed contest.Seed) *result.Result {
	i, found := slices.BinarySearchFunc(run.Results, seed, func(r result.Result, seed contest.Seed) int { return cmp.Compare(r.Seed, seed) })
	if !found {
		return nil
	}
	return &run.Results[i]
}

func (s *seedScreen) findCells(board *history.Scoreboard) {
	if entryOf(board, s.Run.ID) == nil {
		s.Cells = append(s.Cells, s.Sides[0].cell)
	}
	for _, e := range board.Entries {
		if res := resultOn(e.Run, s.Seed); res != nil {
			s.Cells = append(s.Cells, cell{Result: res, Run: e.Run})
		}
	}
	slices.SortFunc(s.Cells, func(a, b cell) int { return cmp.Compare(b.Run.ID, a.Run.ID) })
}

// usualOther is the rival, or else the last run before this one that had the same test. No later run changes that.
func (s *seedScreen) usualOther() string {
	if s.Run.Against != 0 {
		return rival
	}
	for _, c := range s.Cells {
		if c.Run.ID < s.Run.ID && c.Run.Imported == "" && c.Conditions().Diff(s.Sides[0].Conditions())&result.OtherTest == 0 {
			return fmt.Sprint(c.Run.ID)
		}
	}
	return alone
}

// Change says how the conditions of the two sides differ, if they do so much that the scores cannot be compared.
func (s seedScreen) Change() result.Differences {
	if len(s.Sides) < 2 || s.Sides[1].Result == nil {
		return 0
	}
	return s.Sides[0].Conditions().Diff(s.Sides[1].Conditions()) & result.OtherProblem
}

// findNeighbours steps through the run's seeds: in rising order, or as the table that the reader came from lists them.
func (r *request) findNeighbours(s *seedScreen) error {
	var seeds []contest.Seed
	if list := r.Query.Get("list"); list == "" {
		for i := range s.Run.Results {
			seeds = append(seeds, s.Run.Results[i].Seed)
		}
	} else {
		query, _ := url.ParseQuery(strings.TrimPrefix(list, "?"))
		table, err := r.seedTable(address{Query: query})
		if err != nil {
			return err
		}
		for _, row := range table.Rows {
			if resultOn(s.Run, row.Seed) != nil {
				seeds = append(seeds, row.Seed)
			}
		}
	}
	s.Place, s.Total = slices.Index(seeds, s.Seed)+1, len(seeds)
	if s.Place > 1 {
		s.Previous = r.With("seed", seeds[s.Place-2], "page", "", "repeat", "")
	}
	if s.Place < s.Total {
		s.Next = r.With("seed", seeds[s.Place], "page", "", "repeat", "")
	}
	return nil
}
