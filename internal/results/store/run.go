package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/params"
	"quench/internal/text/spell"
)

// A RunID numbers the runs of a store from one. None is used twice, even if its run is forgotten.
type RunID int64

// Name returns the name of a run that was given none.
func (id RunID) Name() string {
	return fmt.Sprintf("run-%d", id)
}

// A Run is one build of the solver tried on a list of seeds.
type Run struct {
	ID        RunID
	Name      string
	Created   time.Time
	Commit    string // git's, with "-dirty" after it if files had changed; empty outside git
	Program   string // the hash of the build
	Values    params.Values
	TimeLimit time.Duration
	Note      string
	Seeds     string // that it set out to run, as --seeds takes them
	Problem   string // a digest of what generated and scored
	Against   RunID  // the run whose build it raced, or 0
	Partial   bool   // it is going, or was cut short
	OwnLimit  bool   // its TimeLimit was not the contest's
	Repeats   int    // how often it runs each test; 0 stands for once
	Imported  string // the table that its scores came from, if they did; it then has no build, answers or times

	Instrument result.Instrument // in its build; it then counts in no verdict and among no bests
}

const runColumnNames = "id, name, created, git_commit, program, constants, time_limit, note, seeds, problem, against, partial, own_limit, repeats, instrument, imported"

func (r *Run) columns() []any {
	return []any{&r.ID, &r.Name, asDate{&r.Created}, &r.Commit, &r.Program, asJSON{&r.Values}, &r.TimeLimit,
		&r.Note, &r.Seeds, &r.Problem, &r.Against, &r.Partial, &r.OwnLimit, &r.Repeats, &r.Instrument, &r.Imported}
}

// AddRun stores r, with any results that it has already, and sets its ID. A run without a name gets one. If an earlier run has the name,
// that one is renamed to NAME~ID, and AddRun returns its new name.
func (s *Store) AddRun(r *Run, results ...result.Result) (displaced string, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		if err := tx.QueryRow("SELECT coalesce(max(id), 0) + 1 FROM runs").Scan(&r.ID); err != nil {
			return err
		}
		if r.Name == "" {
			r.Name = r.ID.Name()
		}
		err := tx.QueryRow("UPDATE runs SET name = name || '~' || id WHERE name = ? RETURNING iif(forgotten, '', name)", r.Name).Scan(&displaced)
		if err != nil && err != sql.ErrNoRows {
			return err
		}
		if err := insert(tx, "runs ("+runColumnNames+")", r.columns()); err != nil {
			return err
		}
		if err := insertResults(tx, "results", r.ID, results); err != nil {
			return err
		}
		return cmp.Or(os.RemoveAll(s.keptDir(r.ID)), os.RemoveAll(s.CheckoutDir(r.ID))) // those of a database that was moved away
	})
	return displaced, s.fault(err)
}

// ClaimRun is Claim for a run.
func (s *Store) ClaimRun(id RunID) (io.Closer, bool, error) {
	return s.claim(fmt.Sprintf("locks/run-%d", id))
}

// Runs returns the runs, oldest first. One that was interrupted may have few results, or none.
func (s *Store) Runs() ([]Run, error) {
	return list(s, (*Run).columns, "SELECT "+runColumnNames+" FROM runs WHERE NOT forgotten ORDER BY id")
}

// Run returns the run of a name.
func (s *Store) Run(name string) (Run, error) {
	runs, err := s.Runs()
	if err != nil {
		return Run{}, err
	}
	var names []string
	for _, r := range slices.Backward(runs) {
		if r.Name == name {
			return r, nil
		}
		names = append(names, r.Name)
	}
	if len(names) == 0 {
		return Run{}, fmt.Errorf("there is no run named %q, nor any other; make one with `run --name`", name)
	}
	return Run{}, fmt.Errorf("there is no run named %q; %s", name, spell.Hint(name, names[:min(len(names), 20)]))
}

// RunByID returns the run that has an ID, even if it has been forgotten.
func (s *Store) RunByID(id RunID) (Run, error) {
	runs, err := list(s, (*Run).columns, "SELECT "+runColumnNames+" FROM runs WHERE id = ?", id)
	if len(runs) == 0 {
		return Run{}, cmp.Or(err, fmt.Errorf("there is no run number %d", id))
	}
	return runs[0], err
}
