package store

import (
	"fmt"
	"path/filepath"
)

// CheckCounts returns an error if the run may have no part in a verdict, because it had an instrument.
func (r Run) CheckCounts() error {
	if r.Instrument == "" {
		return nil
	}
	return fmt.Errorf("%s was %s, which slows a solver down, so it counts in no verdict; make a plain run of it", r.Name, r.Instrument)
}

// KeepProfile keeps a run's summed profile with its answers, and returns the file's path.
func (s *Store) KeepProfile(id RunID, profile []byte) (string, error) {
	path := filepath.Join(s.keptDir(id), "cpu.pprof")
	return path, place(path, profile)
}
