package store

import (
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

const (
	// DefaultRoom is how many bytes of answers and logs a store keeps, over all its runs.
	DefaultRoom = 500e6
	// KeptBuilds is how many builds it keeps: those that ran most lately.
	KeptBuilds = 100
)

// ErrNotKept says that a file was evicted for newer ones, or that its run is older than the keeping of files.
var ErrNotKept = errors.New("not kept")

// ErrNoRoom says that a run's own answers and logs fill the store's Room.
var ErrNoRoom = errors.New("they alone fill the disk_limit of " + contest.File)

// An Output is what a solver printed on one seed.
type Output struct {
	Answer, Log []byte
	Picture     []byte // nil unless a tester drew one as it ran
}

func (s *Store) keptDir(id RunID) string {
	return filepath.Join(s.dir, "kept", fmt.Sprint(id))
}

func (s *Store) keptPath(id RunID, seed contest.Seed, ext string) string {
	return filepath.Join(s.keptDir(id), fmt.Sprint(seed)+ext)
}

// Output returns what a run's solver printed on a seed, or ErrNotKept.
func (s *Store) Output(id RunID, seed contest.Seed) (Output, error) {
	var faults []error
	read := func(ext string) []byte {
		data, err := os.ReadFile(s.keptPath(id, seed, ext))
		if !errors.Is(err, fs.ErrNotExist) {
			faults = append(faults, err)
		}
		return data
	}
	o := Output{read(".out"), read(".log"), read(".picture")}
	if err := errors.Join(faults...); err != nil || o.Answer != nil {
		return o, err
	}
	return o, ErrNotKept
}

// Keep writes the answers and logs of results that are about to be recorded. The oldest of the other
// runs give up theirs to make room. If the run alone would overfill the Room, it returns ErrNoRoom.
func (s *Store) Keep(id RunID, results []result.Result) error {
	var size int64
	for _, r := range results {
		size += onDisk(max(len(r.Answer), 1)) + onDisk(len(r.Log)) + onDisk(len(r.Picture))
		os.Remove(s.keptPath(id, r.Seed, ".out")) // a killed command may have left another answer there
	}
	if err := s.reserve(id, size); err != nil {
		return err
	}
	for _, r := range results {
		if err := s.writeOutput(id, r); err != nil {
			return err
		}
	}
	return nil
}

// reserve adds to a run's recorded size, and evicts the oldest runs' files to stay within the Room.
// It comes before the files are written, so that a kill can only leave less on disk than is recorded.
func (s *Store) reserve(id RunID, size int64) error {
	var reserved int64
	err := s.transact(func(tx *sql.Tx) error {
		update, err := tx.Exec("UPDATE runs SET kept = kept + ?1 WHERE id = ?2 AND kept + ?1 <= ?3", size, id, s.Room)
		if err != nil {
			return err
		}
		if reserved, err = update.RowsAffected(); err != nil {
			return err
		}
		for {
			var oldest RunID
			err := tx.QueryRow(`UPDATE runs SET kept = 0 WHERE id = (SELECT min(id) FROM runs WHERE kept > 0 AND id != ?)
				AND (SELECT sum(kept) FROM runs) > ? RETURNING id`, id, s.Room).Scan(&oldest)
			if err == sql.ErrNoRows {
				return nil
			} else if err != nil {
				return err
			}
			if err := os.RemoveAll(s.keptDir(oldest)); err != nil {
				return err
			}
		}
	})
	if err == nil && reserved == 0 {
		return ErrNoRoom
	}
	return s.fault(err)
}

// onDisk rounds a file's size up to whole blocks, or a million short answers would count for nothing.
func onDisk(size int) int64 {
	const block = 4096
	return int64(size+block-1) / block * block
}

// writeOutput writes the answer last and even if it is empty, since its presence marks the other files as complete.
func (s *Store) writeOutput(id RunID, r result.Result) error {
	for ext, data := range map[string][]byte{".log": r.Log, ".picture": r.Picture} {
		if path := s.keptPath(id, r.Seed, ext); len(data) == 0 {
			os.Remove(path)
		} else if err := place(path, data); err != nil {
			return err
		}
	}
	return place(s.keptPath(id, r.Seed, ".out"), r.Answer)
}

// place writes a file whole or not at all. Unlike atomicfile it does not wait
// for the disk, which would take longer than a quick solver's run.
func place(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	draft := fmt.Sprintf("%s.%d", path, os.Getpid())
	err := os.WriteFile(draft, data, 0o644)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		os.Remove(draft)
	}
	return err
}

func (s *Store) buildPath(hash string) string {
	return filepath.Join(s.dir, "builds", filepath.Base(hash))
}

// KeepBuild copies a program into the store under its SHA-256, and drops the builds beyond KeptBuilds.
func (s *Store) KeepBuild(file string) error {
	program, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(program))
	path := s.buildPath(hash)
	if _, err = s.Build(hash); err == nil {
		err = os.Chtimes(path, time.Time{}, time.Now()) // only marking it as used works on a full disk too
	} else {
		err = place(path, program)
	}
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(filepath.Dir(path))
	used := make(map[string]time.Time)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			used[entry.Name()] = info.ModTime()
		}
	}
	latest := slices.SortedFunc(maps.Keys(used), func(a, b string) int { return used[b].Compare(used[a]) })
	for _, hash := range latest[min(len(latest), KeptBuilds):] {
		os.Remove(s.buildPath(hash)) // if it is in use, the next run tries again
	}
	return err
}

// Build returns the bytes of the program that has a hash, or ErrNotKept.
func (s *Store) Build(hash string) ([]byte, error) {
	data, err := os.ReadFile(s.buildPath(hash))
	if errors.Is(err, fs.ErrNotExist) || err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) != hash {
		return nil, ErrNotKept
	}
	return data, err
}
