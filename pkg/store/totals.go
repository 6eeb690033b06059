package store

import "quench/pkg/run"

// Totals is Results without their Cases, which take most of the time to read.
func (s *Store) Totals(id RunID) ([]run.Result, error) {
	return list(s, resultColumns, "SELECT "+resultColumnNames+" FROM results WHERE run = ? ORDER BY seed", id)
}
