package store

import (
	"database/sql"
	"fmt"
)

// Forget removes a run's results, answers, logs and sources, and its build unless another run needs that.
// It takes nothing from a race against the run, which can still go on. It refuses a run that another process is at work on.
func (s *Store) Forget(r Run) error {
	claim, free, err := s.ClaimRun(r.ID)
	if err != nil {
		return err
	} else if !free {
		return fmt.Errorf("another command is at work on %s; stop that first", r.Name)
	}
	defer claim.Close()
	return s.fault(s.transact(func(tx *sql.Tx) error {
		for _, statement := range []string{
			"DELETE FROM rivals WHERE run = ?",
			"DELETE FROM results WHERE run = ?",
			"UPDATE runs SET forgotten = 1 WHERE id = ?",
		} {
			if _, err := tx.Exec(statement, r.ID); err != nil {
				return err
			}
		}
		if err := s.dropKept(tx, r.ID); err != nil {
			return err
		}
		if err := s.dropSources(tx, r.ID); err != nil {
			return err
		}
		return s.dropUnusedBuilds(tx)
	}))
}
