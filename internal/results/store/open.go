package store

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"quench/internal/files/textfile"
)

// Exists reports whether the project at root has stored anything.
func Exists(root string) bool {
	_, err := os.Stat(filepath.Join(root, Dir, fileName))
	return !errors.Is(err, fs.ErrNotExist)
}

// Open opens the store of the project at root, and makes it if need be.
func Open(root string) (*Store, error) {
	dir, err := filepath.Abs(filepath.Join(root, Dir))
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	s := &Store{Room: DefaultRoom, dir: dir}
	// SQLite does not wait for another process that is changing the kind of journal.
	if err := s.Exclusively(s.prepare); err != nil {
		s.Close()
		return nil, s.fault(err)
	}
	return s, nil
}

// prepare connects to the database and brings it up to date.
//
// A new one gets a write-ahead log, so that a commit need not wait for the disk. That takes shared memory, which the
// shared folders of virtual machines refuse. There it gets a rollback journal instead, and keeps that from then on.
func (s *Store) prepare() error {
	if ignore := filepath.Join(s.dir, ".gitignore"); isEmpty(ignore) { // as a full disk leaves it
		if err := os.WriteFile(ignore, []byte("*\n"), 0o644); err != nil {
			return err
		}
	}
	var pragmas string
	if isEmpty(filepath.Join(s.dir, fileName)) {
		pragmas = "PRAGMA journal_mode = WAL"
	}
	err := s.connect(pragmas)
	if err == nil {
		err = s.migrate(migrations())
	}
	if !lacksSharedMemory(err) {
		return err
	}
	// With the file to itself, SQLite reads the log without shared memory.
	if err := s.connect("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = DELETE"); err != nil {
		return err
	}
	if err := s.connect(""); err != nil {
		return err
	}
	return s.migrate(migrations())
}

func isEmpty(path string) bool {
	info, err := os.Stat(path)
	return err != nil || info.Size() == 0
}

func lacksSharedMemory(err error) bool {
	refusal, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return false
	}
	code := refusal.Code() // not SHMSIZE, which is how a full disk shows
	return code == sqlite3.SQLITE_IOERR_SHMMAP || code == sqlite3.SQLITE_IOERR_SHMOPEN || code == sqlite3.SQLITE_IOERR_SHMLOCK
}

// connect replaces the connection with one that begins with the given pragmas, which must precede any reading.
func (s *Store) connect(pragmas string) (err error) {
	if s.db != nil {
		s.db.Close()
	}
	source := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(s.dir, fileName)), "/"),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(60000)&_pragma=foreign_keys(ON)",
	}
	if s.db, err = sql.Open("sqlite", source.String()); err != nil {
		return err
	}
	s.db.SetMaxOpenConns(1)
	_, err = s.db.Exec(pragmas + "; PRAGMA synchronous = NORMAL")
	return err
}

// OpenOrCopy opens the store of the project at root for a command that can do without writing to it.
// If there is none, or it cannot be opened where it lies, as in a read-only folder, the command reads
// a temporary copy of the database, which refuses every change.
func OpenOrCopy(root string) (*Store, error) {
	if Exists(root) {
		if s, err := Open(root); err == nil {
			return s, nil
		}
	}
	return openCopy(root)
}

func openCopy(root string) (s *Store, err error) {
	temp, err := os.MkdirTemp("", "quench-store-")
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(root, Dir)
	if err = copyDatabase(dir, filepath.Join(temp, Dir)); err == nil {
		s, err = Open(temp)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(temp))
	}
	s.dir, s.temp = dir, temp
	if _, err := s.db.Exec("PRAGMA query_only = ON"); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// copyDatabase copies the database with its journal. Another user may be at work on them. A log that only grows
// meanwhile is whole up to some commit, but if the database is written or the log restarts, it copies again.
func copyDatabase(from, to string) error {
	const attempts = 20
	database := filepath.Join(from, fileName)
	stamp := func() string {
		info, err := os.Stat(database)
		if err != nil {
			return ""
		}
		return fmt.Sprint(info.ModTime(), info.Size(), textfile.Opening(database+"-wal"))
	}
	for range attempts {
		before := stamp()
		err := errors.Join(os.RemoveAll(to), os.Mkdir(to, 0o755))
		for _, name := range []string{fileName, fileName + "-wal", fileName + "-journal"} {
			err = errors.Join(err, copyIfThere(filepath.Join(from, name), filepath.Join(to, name)))
		}
		if err != nil || stamp() == before {
			return err
		}
	}
	return fmt.Errorf("%s keeps changing, and cannot be opened where it lies; try again once the other command has ended", database)
}

func copyIfThere(from, to string) error {
	source, err := os.Open(from)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}

// Close closes the store.
func (s *Store) Close() error {
	if s.db == nil {
		return nil
	}
	s.flush()
	return errors.Join(s.db.Close(), os.RemoveAll(s.temp))
}
