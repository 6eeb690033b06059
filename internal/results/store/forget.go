package store

import (
	"database/sql"
	"errors"
	"fmt"
	"os"
)

// Forget removes a run with its results, answers and logs, and its build unless another run has the same.
// A run that raced it keeps its own results. It refuses a run that another process is at work on.
func (s *Store) Forget(r Run) error {
	claim, free, err := s.ClaimRun(r.ID)
	if err != nil {
		return err
	} else if !free {
		return fmt.Errorf("another command is at work on %s; stop that first", r.Name)
	}
	defer claim.Close()
	var shared bool
	err = s.transact(func(tx *sql.Tx) error {
		for _, statement := range []string{
			"DELETE FROM rivals WHERE run = ?1 OR run IN (SELECT id FROM runs WHERE against = ?1)",
			"UPDATE runs SET against = 0, partial = 0 WHERE against = ?1",
			"DELETE FROM results WHERE run = ?1",
			"DELETE FROM runs WHERE id = ?1",
		} {
			if _, err := tx.Exec(statement, r.ID); err != nil {
				return err
			}
		}
		if err := tx.QueryRow("SELECT count(*) > 0 FROM runs WHERE program = ?", r.Program).Scan(&shared); err != nil {
			return err
		}
		// The next run may take the ID as soon as this is committed.
		return os.RemoveAll(s.keptDir(r.ID))
	})
	if err != nil || shared {
		return s.fault(err)
	}
	if err := os.Remove(s.buildPath(r.Program)); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}
