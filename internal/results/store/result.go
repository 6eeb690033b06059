package store

import (
	"database/sql"
	"slices"
	"strings"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// These are the columns that results, rivals and trials share, in the order of resultColumns.
const resultColumnNames = "seed, verdict, reason, score, time, memory, stderr, worker, cases, cpu_time, test, tools, features, data, file, " +
	"time_limit, machine, jobs, served, build, repeat"

func resultColumns(r *result.Result) []any {
	return []any{asSeed{&r.Seed}, &r.Verdict, &r.Reason, &r.Score, &r.Time, &r.Memory, &r.Stderr, &r.Worker,
		asJSON{&r.Cases}, &r.CPU, &r.Test, &r.Tools, asJSON{&r.Features}, asJSON{&r.Data}, &r.File,
		&r.TimeLimit, &r.Machine, &r.Jobs, &r.Served, &r.Build, &r.Repeat}
}

// Record stores a run's new results, those of the build that it races, its Note and whether
// it is still Partial, in one transaction. Each seed can have only one result for each repeat. Answers and logs go to a Keeper.
func (s *Store) Record(r *Run, results, rivals []result.Result) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		for table, results := range map[string][]result.Result{"results": results, "rivals": rivals} {
			if err := insertResults(tx, table, r.ID, results); err != nil {
				return err
			}
		}
		_, err := tx.Exec("UPDATE runs SET partial = ?, note = ? WHERE id = ?", r.Partial, r.Note, r.ID)
		return err
	}))
}

func insertResults(tx *sql.Tx, table string, id RunID, results []result.Result) error {
	for _, res := range results {
		if err := insert(tx, table, slices.Concat([]any{id}, resultColumns(&res))); err != nil {
			return err
		}
	}
	return nil
}

// Results returns a run's results in the order of their seeds and repeats. See Output for their answers and logs.
func (s *Store) Results(id RunID) ([]result.Result, error) {
	return list(s, resultColumns, "SELECT "+resultColumnNames+" FROM results WHERE run = ? ORDER BY "+seedOrder, id)
}

// Totals is Results without their Cases, which take most of the time to read.
func (s *Store) Totals(id RunID) ([]result.Result, error) {
	return list(s, resultColumns, "SELECT "+strings.Replace(resultColumnNames, "cases", "'null'", 1)+" FROM results WHERE run = ? ORDER BY "+seedOrder, id)
}

// Rivals returns what the build that a run raced scored meanwhile, in the order of the seeds.
func (s *Store) Rivals(id RunID) ([]result.Result, error) {
	return list(s, resultColumns, "SELECT "+resultColumnNames+" FROM rivals WHERE run = ? ORDER BY "+seedOrder, id)
}

// Field returns the results of each run that had no instrument, oldest first, with only what relative scores and ranks depend on.
func (s *Store) Field() (field [][]result.Result, err error) {
	type row struct {
		run RunID
		result.Result
	}
	columns := func(r *row) []any {
		return []any{&r.run, asSeed{&r.Seed}, &r.Repeat, &r.Verdict, &r.Score, &r.Test, &r.Tools, &r.TimeLimit}
	}
	rows, err := list(s, columns, `SELECT run, seed, repeat, verdict, score, test, tools, time_limit FROM results
		WHERE run IN (SELECT id FROM runs WHERE instrument = '') ORDER BY run`)
	for i, r := range rows {
		if i == 0 || r.run != rows[i-1].run {
			field = append(field, nil)
		}
		field[len(field)-1] = append(field[len(field)-1], r.Result)
	}
	return field, err
}

// LastWorkers returns where each seed was last run.
func (s *Store) LastWorkers() (map[contest.Seed]string, error) {
	columns := func(r *result.Result) []any { return []any{asSeed{&r.Seed}, &r.Worker, new(RunID)} }
	results, err := list(s, columns, "SELECT seed, worker, max(run) FROM results WHERE worker != '' GROUP BY seed")
	workers := make(map[contest.Seed]string, len(results))
	for _, r := range results {
		workers[r.Seed] = r.Worker
	}
	return workers, err
}
