package store

import (
	"os"
	"time"
)

// flushPause is the least time between two flushes, so that a solver that takes no time does not keep the disk busy.
const flushPause = 50 * time.Millisecond

// A flusher forces the write-ahead log to disk after each commit, in the background.
// SQLite could do that within the commit, but then every run would wait for the disk.
type flusher struct {
	dirty chan struct{}
	stop  chan struct{}
	done  chan struct{}
}

func startFlusher(log string) *flusher {
	f := &flusher{make(chan struct{}, 1), make(chan struct{}), make(chan struct{})}
	go func() {
		defer close(f.done)
		for range f.dirty {
			// SQLite holds no lock on the log, so closing it here releases none.
			if file, err := os.OpenFile(log, os.O_RDWR, 0); err == nil {
				file.Sync() // if the disk is failing, the next commit says so
				file.Close()
			}
			select {
			case <-f.stop:
			case <-time.After(flushPause):
			}
		}
	}()
	return f
}

// flushSoon must not be called after finish.
func (f *flusher) flushSoon() {
	select {
	case f.dirty <- struct{}{}:
	default:
	}
}

// finish returns once every commit is on disk.
func (f *flusher) finish() {
	close(f.stop)
	close(f.dirty)
	<-f.done
}
