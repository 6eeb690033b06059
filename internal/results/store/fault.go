package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// fault adds the file's name, the cause and what to do to an error of the database.
// It advises moving the file away only if the file itself is damaged.
func (s *Store) fault(err error) error {
	const name = Dir + "/" + fileName
	if _, named := errors.AsType[*fs.PathError](err); named || err == nil {
		return err
	}
	code := 0
	if refusal, ok := errors.AsType[*sqlite.Error](err); ok {
		code = refusal.Code() & 0xff // without the extension
	}
	switch code {
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB:
		return fmt.Errorf("%s: %w; the file is damaged, so restore it, or move it away to start afresh", name, err)
	case sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED:
		return fmt.Errorf("%s: %w; another program holds it, so close that and try again", name, err)
	case sqlite3.SQLITE_FULL:
		return fmt.Errorf("cannot write %s: the disk is full; what is stored is safe, so free some space and try again", name)
	case sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM:
		if cause, ok := errors.AsType[*fs.PathError](s.probe()); ok {
			return fmt.Errorf("cannot write %s: %w; what is stored is safe, so mend that and try again", name, cause.Err)
		}
	}
	return fmt.Errorf("%s: %w", name, err)
}

// probe writes a file in the store's folder, to get the operating system's
// message for a failure that SQLite only calls an I/O error.
func (s *Store) probe() error {
	// Opening the database itself would do as a test, but closing it would drop SQLite's locks.
	if info, err := os.Stat(filepath.Join(s.dir, fileName)); err == nil && info.Mode().Perm()&0o200 == 0 {
		return &fs.PathError{Err: errors.New("the file is read-only")}
	}
	file, err := os.CreateTemp(s.dir, "probe-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(make([]byte, 256<<10))
	return errors.Join(err, file.Close())
}
