package serve

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"sync"

	"quench/internal/project"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// A request is the project as one request finds it. Close it afterwards.
type request struct {
	*project.Project
	address
	settings result.Digest // of contest.toml
	revision store.Revision
	stored   []store.Run // the latest first
	boards   *boardCache
	advice   *adviceCache
}

func (s *Server) open(r *http.Request) (*request, error) {
	req := &request{address: address{r.URL.Path, r.URL.Query()}, boards: &s.boards, advice: &s.advice}
	// Each digest is taken before what it stands for is read, so a change in between shows at the next request.
	settings, err := os.ReadFile((&contest.Config{Root: s.root}).Path(contest.File))
	if err != nil {
		return nil, err
	}
	req.settings = result.DigestOf(settings)
	if req.Project, err = project.OpenStored(s.root, s.observer); err != nil {
		return nil, err
	}
	if req.revision, err = req.Store.Revision(); err == nil {
		req.stored, err = req.Store.Runs()
	}
	if err != nil {
		return nil, errors.Join(err, req.Close())
	}
	slices.Reverse(req.stored)
	return req, nil
}

// run returns the run that has a number. Addresses hold numbers, since a later run can take a name.
func (r *request) run(number string) (store.Run, error) {
	i := slices.IndexFunc(r.stored, func(run store.Run) bool { return fmt.Sprint(run.ID) == number })
	if i < 0 {
		return store.Run{}, missing{fmt.Errorf("there is no run number %q; it may have been forgotten", number)}
	}
	return r.stored[i], nil
}

// A boardCache holds the latest scoreboard, which takes every result to make. Nothing may change it.
type boardCache struct {
	sync.Mutex
	settings, runs result.Digest
	board          *history.Scoreboard
}

func (r *request) scoreboard() (*history.Scoreboard, error) {
	c := r.boards
	c.Lock()
	defer c.Unlock()
	if c.settings != r.settings || c.runs != r.revision.Runs {
		board, err := r.History().Scoreboard()
		if err != nil {
			return nil, err
		}
		c.settings, c.runs, c.board = r.settings, r.revision.Runs, board
	}
	return c.board, nil
}

// entryOf returns nil for a run that is not on the scoreboard.
func entryOf(board *history.Scoreboard, id store.RunID) *history.Entry {
	if i := slices.IndexFunc(board.Entries, func(e *history.Entry) bool { return e.ID == id }); i >= 0 {
		return board.Entries[i]
	}
	return nil
}

// withResults returns a stored run with its results, whether or not it is on the scoreboard.
func (r *request) withResults(board *history.Scoreboard, run store.Run) (*history.Run, error) {
	if e := entryOf(board, run.ID); e != nil {
		return e.Run, nil
	}
	results, err := r.History().Judged(r.Store.Totals(run.ID))
	return &history.Run{Run: run, Results: stats.Averaged(results, stats.EveryRepeat), All: results}, err
}
