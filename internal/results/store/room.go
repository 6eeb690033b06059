package store

import (
	"database/sql"
	"errors"
	"os"
	"path/filepath"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// DefaultRoom is how many bytes of answers and logs a store keeps, over all its runs.
const DefaultRoom = 500e6

// ErrNoRoom says that a run's own answers would overfill the store's Room.
var ErrNoRoom = errors.New("they alone would pass the disk_limit of " + contest.File)

// An Eviction is what gave way to keep a store within its Room, apart from the logs of other runs.
type Eviction struct {
	OwnLogs bool     // some or all of the run's own
	Answers []string // the runs that have lost theirs, by name
}

// A Keeper writes the answers and logs of one run.
type Keeper struct {
	store   *Store
	run     RunID
	seeds   int64 // the most that the run may have
	offered int64 // answers so far, kept or not
	bytes   int64 // that those take
}

// Keeper returns the Keeper of a run that has up to so many seeds.
func (s *Store) Keeper(id RunID, seeds int) *Keeper {
	return &Keeper{store: s, run: id, seeds: int64(seeds)}
}

// Keep writes the answers and logs of results that are about to be recorded, and in a race those of their rivals.
//
// To stay within the Room, all logs go before any answer: those of other runs, the oldest first, and then the run's
// own. See logsOf for what is a log. Then the oldest runs give up their answers, but not for a run whose
// answers, at their mean size so far, would not fit even alone. That one gets the room that is free, and then ErrNoRoom.
func (k *Keeper) Keep(results []result.Result, rivals ...result.Result) (Eviction, error) {
	s, id := k.store, k.run
	r := reservation{store: s, run: id}
	sides := map[string][]result.Result{"": results, rivalMark: rivals}
	for mark, results := range sides {
		for _, res := range results {
			r.answers += onDisk(int64(max(len(res.Answer), 1)))
			for _, log := range logsOf(res) {
				r.logs += onDisk(int64(len(log)))
			}
			os.Remove(s.keptPath(id, res.Seed, repeatMark(res.Repeat)+mark+answerExt)) // a killed command may have left another answer there
		}
	}
	k.offered, k.bytes = k.offered+int64(len(results)), k.bytes+r.answers
	r.expected = k.bytes / max(k.offered, 1) * k.seeds
	// The room is taken before the files are written, so that a kill can only leave less on disk than is recorded.
	if err := s.transact(r.take); err != nil {
		return r.Eviction, s.fault(err)
	}
	if r.refused {
		return r.Eviction, ErrNoRoom
	}
	for mark, results := range sides {
		for _, res := range results {
			if r.logs == 0 {
				answer := res.Answer
				res = res.WithoutOutput()
				res.Answer = answer
			}
			if err := s.writeOutput(id, res, mark); err != nil {
				return r.Eviction, err
			}
		}
	}
	return r.Eviction, nil
}

// onDisk rounds a file's size up to whole blocks, or a million short answers would count for nothing.
func onDisk(size int64) int64 {
	const block = 4096
	return (size + block - 1) / block * block
}

// A reservation is a run's request for room. Sizes are in bytes.
type reservation struct {
	store         *Store
	run           RunID
	answers, logs int64
	expected      int64 // of all the run's answers, once it has ended

	free    int64 // below zero if the Room has been lowered
	refused bool
	Eviction
}

// take makes room and adds it to the run's recorded size. If the logs do not fit, it sets their size to 0.
func (r *reservation) take(tx *sql.Tx) error {
	if err := tx.QueryRow("SELECT ? - sum(kept) FROM runs", r.store.Room).Scan(&r.free); err != nil {
		return err
	}
	if err := r.evictUntil(tx, r.answers+r.logs, "has_logs AND id != ?", r.evictLogs); err != nil {
		return err
	}
	if err := r.evictUntil(tx, r.answers, "has_logs AND id = ?", r.evictLogs); err != nil {
		return err
	}
	needed := r.answers
	if r.expected > r.store.Room {
		needed = 0
	}
	if err := r.evictUntil(tx, needed, "kept > 0 AND id != ?", r.evictAnswers); err != nil {
		return err
	}
	if r.refused = r.free < r.answers; r.refused {
		return nil
	}
	if r.free < r.answers+r.logs {
		r.logs, r.OwnLogs = 0, true
	}
	_, err := tx.Exec("UPDATE runs SET kept = kept + ?, has_logs = has_logs OR ? WHERE id = ?", r.answers+r.logs, r.logs > 0, r.run)
	return err
}

// evictUntil evicts from the runs that meet a condition on the run's ID, the oldest first, until enough is free.
func (r *reservation) evictUntil(tx *sql.Tx, enough int64, condition string, evict func(*sql.Tx, RunID) error) error {
	for r.free < enough {
		var oldest RunID
		err := tx.QueryRow("SELECT coalesce(min(id), 0) FROM runs WHERE "+condition, r.run).Scan(&oldest)
		if err != nil || oldest == 0 {
			return err
		}
		if err := evict(tx, oldest); err != nil {
			return err
		}
	}
	return nil
}

func (r *reservation) evictLogs(tx *sql.Tx, id RunID) error {
	dir := r.store.keptDir(id)
	entries, _ := os.ReadDir(dir) // the user may have deleted it
	extensions := logsOf(result.Result{})
	var freed int64
	for _, entry := range entries {
		if _, isLog := extensions[filepath.Ext(entry.Name())]; !isLog {
			continue
		}
		if info, err := entry.Info(); err == nil && os.Remove(filepath.Join(dir, entry.Name())) == nil {
			freed += onDisk(info.Size())
		}
	}
	r.free += freed
	r.OwnLogs = r.OwnLogs || id == r.run
	_, err := tx.Exec("UPDATE runs SET kept = max(kept - ?, 0), has_logs = 0 WHERE id = ?", freed, id)
	return err
}

func (r *reservation) evictAnswers(tx *sql.Tx, id RunID) error {
	var name string
	var freed int64
	if err := tx.QueryRow("SELECT name, kept FROM runs WHERE id = ?", id).Scan(&name, &freed); err != nil {
		return err
	}
	r.free, r.Answers = r.free+freed, append(r.Answers, name)
	return r.store.dropKept(tx, id)
}

// dropKept removes a run's answers and logs.
func (s *Store) dropKept(tx *sql.Tx, id RunID) error {
	if _, err := tx.Exec("UPDATE runs SET kept = 0, has_logs = 0 WHERE id = ?", id); err != nil {
		return err
	}
	return os.RemoveAll(s.keptDir(id))
}
