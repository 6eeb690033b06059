package store

import (
	"database/sql"
	"time"
)

// VoidRace deletes the trials of a study's race, gives their share of the budget back, and stores the
// study's Setup and Challenger, on which the race will be run again.
func (s *Store) VoidRace(st *Study) error {
	return s.fault(s.transact(func(tx *sql.Tx) error {
		if _, err := tx.Exec("DELETE FROM trials WHERE study = ? AND role != ?", st.ID, Search); err != nil {
			return err
		}
		var searched int
		if err := tx.QueryRow("SELECT coalesce(max(number) + 1, 0) FROM trials WHERE study = ?", st.ID).Scan(&searched); err != nil {
			return err
		}
		st.Spent = Budget{searched, st.Spent.Time / time.Duration(max(st.Spent.Runs, 1)) * time.Duration(searched)}
		_, err := tx.Exec("UPDATE studies SET setup = ?, challenger = ?, spent_runs = ?, spent_time = ? WHERE id = ?",
			asJSON{&st.Setup}, asJSON{&st.Challenger}, st.Spent.Runs, st.Spent.Time, st.ID)
		return err
	}))
}
