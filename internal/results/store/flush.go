package store

import (
	"os"
	"path/filepath"
	"time"
)

// flushPause is the least time between two flushes, so that a solver that takes no time does not keep the disk busy.
const flushPause = 50 * time.Millisecond

// flushSoon has the write-ahead log forced to disk in the background.
// SQLite could do that within each commit, but then every run would wait for the disk.
func (s *Store) flushSoon() {
	if s.unflushed.CompareAndSwap(false, true) {
		time.AfterFunc(flushPause, s.flush)
	}
}

func (s *Store) flush() {
	if !s.unflushed.Swap(false) {
		return
	}
	// SQLite holds no lock on the log, so closing it here releases none.
	if log, err := os.OpenFile(filepath.Join(s.dir, fileName+"-wal"), os.O_RDWR, 0); err == nil {
		log.Sync() // if the disk is failing, the next commit says so
		log.Close()
	}
}
