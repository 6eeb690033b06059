package store

import (
	"bytes"
	"compress/zlib"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"quench/internal/files/snapshot"
)

// KeepSources stores the files that a run's solver was built from, all or none, unless the run has some already.
// Contents that another run has take no more room.
func (s *Store) KeepSources(id RunID, files snapshot.Files) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		var kept bool
		if err := tx.QueryRow("SELECT EXISTS (SELECT 1 FROM sources WHERE run = ?)", id).Scan(&kept); err != nil || kept {
			return err
		}
		for path, data := range files {
			blob, err := keepBlob(tx, data)
			if err != nil {
				return err
			}
			if err := insert(tx, "sources", []any{id, path, blob}); err != nil {
				return err
			}
		}
		return nil
	}))
}

func keepBlob(tx *sql.Tx, data []byte) (id int64, err error) {
	hash := sha256.Sum256(data)
	if err := tx.QueryRow("SELECT id FROM blobs WHERE hash = ?", hash[:]).Scan(&id); err != sql.ErrNoRows {
		return id, err
	}
	var compressed bytes.Buffer
	w := zlib.NewWriter(&compressed)
	w.Write(data) // a buffer takes everything
	w.Close()
	err = tx.QueryRow("INSERT INTO blobs (hash, data) VALUES (?, ?) RETURNING id", hash[:], compressed.Bytes()).Scan(&id)
	return id, err
}

// Sources returns the files that a run's solver was built from, or ErrNotKept.
func (s *Store) Sources(id RunID) (snapshot.Files, error) {
	type row struct {
		path       string
		compressed []byte
	}
	rows, err := list(s, func(r *row) []any { return []any{&r.path, &r.compressed} },
		"SELECT path, data FROM sources LEFT JOIN blobs ON blobs.id = blob WHERE run = ?", id)
	if err != nil {
		return nil, err
	} else if rows == nil {
		return nil, ErrNotKept
	}
	files := make(snapshot.Files)
	for _, r := range rows {
		data, err := zlib.NewReader(bytes.NewReader(r.compressed))
		if err == nil {
			files[r.path], err = io.ReadAll(data) // which verifies zlib's checksum
		}
		if err != nil {
			return nil, s.fault(fmt.Errorf("its copy of %s is damaged: %w", r.path, err))
		}
	}
	return files, nil
}

// CheckoutDir returns the folder in which a run's sources may be written out. It goes when the run is forgotten.
func (s *Store) CheckoutDir(id RunID) string {
	return filepath.Join(s.dir, "checkout", fmt.Sprint(id))
}

// dropSources removes a forgotten run's checkout, the sources that no unfinished race may have to build
// again, and the contents that no other run has.
func (s *Store) dropSources(tx *sql.Tx, id RunID) error {
	if _, err := tx.Exec(`DELETE FROM sources WHERE run IN (SELECT id FROM runs WHERE forgotten
		EXCEPT SELECT against FROM runs WHERE partial AND NOT forgotten)`); err != nil {
		return err
	}
	if _, err := tx.Exec("DELETE FROM blobs WHERE id NOT IN (SELECT blob FROM sources)"); err != nil {
		return err
	}
	return os.RemoveAll(s.CheckoutDir(id))
}
