package store

import (
	"database/sql"
	"fmt"
	"slices"
	"time"

	"quench/internal/spell"
	"quench/pkg/contest"
	"quench/pkg/params"
	"quench/pkg/run"
)

// A RunID numbers the runs of a store from one.
type RunID int64

// A Run is one build of the solver tried on a list of seeds.
type Run struct {
	ID        RunID
	Name      string
	Created   time.Time
	Commit    string // git's, with "-dirty" after it if files had changed; empty outside git
	Program   string // the hash of the build
	Values    params.Values
	TimeLimit time.Duration
}

func (r *Run) columns() []any {
	return []any{&r.ID, &r.Name, asDate{&r.Created}, &r.Commit, &r.Program, asJSON{&r.Values}, &r.TimeLimit}
}

func resultColumns(r *run.Result) []any {
	return []any{&r.Seed, &r.Verdict, &r.Reason, &r.Score, &r.Time, &r.Memory, &r.Stderr, &r.Worker}
}

const resultColumnNames = "seed, verdict, reason, score, time, memory, stderr, worker"

// AddRun stores r and sets its ID. A run without a name gets one. If an earlier run has the name,
// that one is renamed to NAME~ID, and AddRun returns its new name.
func (s *Store) AddRun(r *Run) (displaced string, err error) {
	err = s.transact(func(tx *sql.Tx) error {
		if err := tx.QueryRow("SELECT coalesce(max(id), 0) + 1 FROM runs").Scan(&r.ID); err != nil {
			return err
		}
		if r.Name == "" {
			r.Name = fmt.Sprintf("run-%d", r.ID)
		}
		err := tx.QueryRow("UPDATE runs SET name = name || '~' || id WHERE name = ? RETURNING name", r.Name).Scan(&displaced)
		if err != nil && err != sql.ErrNoRows {
			return err
		}
		_, err = tx.Exec(insert("runs", len(r.columns())), r.columns()...)
		return err
	})
	return displaced, s.fault(err)
}

// AddResults stores results of a run. Each seed can have only one.
func (s *Store) AddResults(id RunID, results []run.Result) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		for _, r := range results {
			row := slices.Concat([]any{id}, resultColumns(&r), []any{asJSON{&r.Cases}})
			if _, err := tx.Exec(insert("results", len(row)), row...); err != nil {
				return err
			}
		}
		return nil
	}))
}

// Runs returns the runs, oldest first. One that was interrupted may have few results, or none.
func (s *Store) Runs() ([]Run, error) {
	return list(s, (*Run).columns, "SELECT * FROM runs ORDER BY id")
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

// Results returns a run's results in the order of their seeds.
func (s *Store) Results(id RunID) ([]run.Result, error) {
	columns := func(r *run.Result) []any { return append(resultColumns(r), asJSON{&r.Cases}) }
	return list(s, columns, "SELECT "+resultColumnNames+", cases FROM results WHERE run = ? ORDER BY seed", id)
}

// Bests returns the best score that any run has on each seed, as results that hold nothing else.
func (s *Store) Bests(goal contest.Goal) ([]run.Result, error) {
	columns := func(r *run.Result) []any { return []any{&r.Seed, &r.Verdict, &r.Score} }
	return list(s, columns, "SELECT seed, verdict, ?1 * max(?1 * score) FROM results WHERE verdict = ?2 GROUP BY seed", goal.Sign(), run.OK)
}

// LastWorkers returns where each seed was last run.
func (s *Store) LastWorkers() (map[contest.Seed]string, error) {
	columns := func(r *run.Result) []any { return []any{&r.Seed, &r.Worker, new(RunID)} }
	results, err := list(s, columns, "SELECT seed, worker, max(run) FROM results GROUP BY seed")
	workers := make(map[contest.Seed]string, len(results))
	for _, r := range results {
		workers[r.Seed] = r.Worker
	}
	return workers, err
}
