// Package store keeps a project's runs and studies in SQLite, with the runs' sources, under .quench/, and beside them the
// runs' builds, answers and logs.
//
// Any number of processes may use it at once. What a method has written survives kill -9,
// and what is in the database survives a power cut too, a moment later.
package store

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"quench/internal/settings/contest"
)

// Dir is the store's folder, relative to a project's root.
const Dir = ".quench"

const fileName = "results.db"

// A Store is an open database of results.
type Store struct {
	Room int64 // for answers and logs, in bytes

	db        *sql.DB
	dir       string
	temp      string      // the folder of the database, if that is a copy
	unflushed atomic.Bool // a commit is not yet on disk
}

// Exclusively calls f while no other process is within Exclusively or Open on this store. Keep f short.
func (s *Store) Exclusively(f func() error) error {
	lock := flock.New(filepath.Join(s.dir, "lock"), flock.SetPermissions(0o644))
	if err := lock.Lock(); err != nil {
		return err
	}
	defer lock.Close()
	return f()
}

// claim locks a file in the store's folder, unless another process has it.
func (s *Store) claim(name string) (io.Closer, bool, error) {
	path := filepath.Join(s.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, false, err
	}
	lock := flock.New(path, flock.SetPermissions(0o644))
	locked, err := lock.TryLock()
	if !locked {
		return nil, false, err
	}
	return lock, true, nil
}

func (s *Store) transact(f func(*sql.Tx) error) error {
	tx, err := s.db.Begin()
	if err != nil {
		return err
	}
	defer s.flushSoon()
	defer tx.Rollback()
	if err := f(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// list runs a query, and scans each row into the fields that columns points out.
func list[T any](s *Store, columns func(*T) []any, query string, args ...any) ([]T, error) {
	rows, err := s.db.Query(query, args...)
	if err != nil {
		return nil, s.fault(err)
	}
	defer rows.Close()
	var items []T
	for rows.Next() {
		var item T
		if err := rows.Scan(columns(&item)...); err != nil {
			return nil, s.fault(err)
		}
		items = append(items, item)
	}
	return items, s.fault(rows.Err())
}

func oneColumn[T any](value *T) []any { return []any{value} }

func insert(tx *sql.Tx, table string, row []any) error {
	_, err := tx.Exec("INSERT INTO "+table+" VALUES (?"+strings.Repeat(", ?", len(row)-1)+")", row...)
	return err
}

// asJSON reads and writes the value that it points to as a column of JSON.
type asJSON struct{ pointer any }

func (j asJSON) Value() (driver.Value, error) {
	data, err := json.Marshal(j.pointer)
	return string(data), err
}

func (j asJSON) Scan(column any) error {
	text, _ := column.(string)
	return json.Unmarshal([]byte(text), j.pointer)
}

// asSeed reads and writes a seed's 64 bits as SQLite's signed integer, in which those from 2^63 up are negative.
type asSeed struct{ *contest.Seed }

// seedOrder sorts results by their seeds, as unsigned numbers.
const seedOrder = "seed < 0, seed, repeat"

func (s asSeed) Value() (driver.Value, error) { return int64(*s.Seed), nil }

func (s asSeed) Scan(column any) error {
	bits, _ := column.(int64)
	*s.Seed = contest.Seed(bits)
	return nil
}

// asDate reads and writes a date as a column of nanoseconds.
type asDate struct{ *time.Time }

func (d asDate) Value() (driver.Value, error) { return d.UnixNano(), nil }

func (d asDate) Scan(column any) error {
	nanoseconds, _ := column.(int64)
	*d.Time = time.Unix(0, nanoseconds)
	return nil
}
