package store

import (
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func (s *Store) buildPath(hash string) string {
	return filepath.Join(s.dir, "builds", filepath.Base(hash))
}

// KeepBuild copies a program into the store under its SHA-256. Store the run that refers to it first: a build
// stays for as long as a run has it, or an unfinished race is against it, and Forget removes any other.
func (s *Store) KeepBuild(file string) error {
	program, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	hash := fmt.Sprintf("%x", sha256.Sum256(program))
	if _, err := s.Build(hash); err == nil {
		return nil
	}
	return place(s.buildPath(hash), program)
}

// Build returns the bytes of the program that has a hash, or ErrNotKept.
func (s *Store) Build(hash string) ([]byte, error) {
	data, err := os.ReadFile(s.buildPath(hash))
	if errors.Is(err, fs.ErrNotExist) || err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) != hash {
		return nil, ErrNotKept
	}
	return data, err
}

// dropUnusedBuilds works within a transaction, so that no run can come to refer to a build meanwhile.
func (s *Store) dropUnusedBuilds(tx *sql.Tx) error {
	entries, _ := os.ReadDir(filepath.Join(s.dir, "builds")) // there may be none
	for _, entry := range entries {
		hash, _, _ := strings.Cut(entry.Name(), ".") // a draft has an extension
		var used bool
		if err := tx.QueryRow(`SELECT count(*) > 0 FROM runs WHERE program = ?
			AND (NOT forgotten OR id IN (SELECT against FROM runs WHERE partial AND NOT forgotten))`, hash).Scan(&used); err != nil {
			return err
		}
		if !used {
			os.Remove(s.buildPath(entry.Name())) // if that fails, the next Forget tries again
		}
	}
	return nil
}
