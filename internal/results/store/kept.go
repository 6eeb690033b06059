package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// These follow the seed in the names of kept files.
const (
	answerExt   = ".out"
	logExt      = ".log"
	pictureExt  = ".picture"
	dialogueExt = ".dialogue"
	probeExt    = ".probe"

	rivalMark = ".rival" // comes before those, in the files of the build that a run raced
)

// ErrNotKept says that a file was evicted for newer ones, or that its run is older than the keeping of files.
var ErrNotKept = errors.New("not kept")

// An Output is what a solver printed on one seed.
type Output struct {
	Answer  []byte
	Log     []byte // nil if it was empty, or has been evicted
	Picture []byte // nil unless a tester drew one as it ran

	Dialogue result.Dialogue // nil unless a tester ran it; evicted with the log
	Probe    []byte          // the report of the run's Instrument; evicted with the log
}

// logsOf returns the files of a result that count as its logs, by their extensions.
func logsOf(r result.Result) map[string][]byte {
	return map[string][]byte{logExt: r.Log, pictureExt: r.Picture, dialogueExt: r.Dialogue, probeExt: r.Probe}
}

func (s *Store) keptDir(id RunID) string {
	return filepath.Join(s.dir, "kept", fmt.Sprint(id))
}

func (s *Store) keptPath(id RunID, seed contest.Seed, ext string) string {
	return filepath.Join(s.keptDir(id), fmt.Sprint(seed)+ext)
}

// repeatMark comes right after the seed, in the files of each repeat but the first.
func repeatMark(repeat int) string {
	if repeat <= 1 {
		return ""
	}
	return fmt.Sprint(".repeat", repeat)
}

// RepeatOutput is Output for any repeat, of the run's own build or of the one that it raced.
func (s *Store) RepeatOutput(id RunID, key result.Key, rival bool) (Output, error) {
	mark := repeatMark(key.Repeat)
	if rival {
		mark += rivalMark
	}
	return s.readOutput(id, key.Seed, mark)
}

// Output returns what a run's solver printed on a seed, in its first repeat, or ErrNotKept.
func (s *Store) Output(id RunID, seed contest.Seed) (Output, error) {
	return s.readOutput(id, seed, "")
}

func (s *Store) readOutput(id RunID, seed contest.Seed, mark string) (Output, error) {
	var faults []error
	read := func(ext string) []byte {
		data, err := os.ReadFile(s.keptPath(id, seed, mark+ext))
		if !errors.Is(err, fs.ErrNotExist) {
			faults = append(faults, err)
		}
		return data
	}
	o := Output{read(answerExt), read(logExt), read(pictureExt), read(dialogueExt), read(probeExt)}
	if err := errors.Join(faults...); err != nil || o.Answer != nil {
		return o, err
	}
	return o, ErrNotKept
}

// writeOutput writes the answer last and even if it is empty, since its presence marks the other files as complete.
func (s *Store) writeOutput(id RunID, r result.Result, mark string) error {
	mark = repeatMark(r.Repeat) + mark
	for ext, data := range logsOf(r) {
		if path := s.keptPath(id, r.Seed, mark+ext); len(data) == 0 {
			os.Remove(path)
		} else if err := place(path, data); err != nil {
			return err
		}
	}
	return place(s.keptPath(id, r.Seed, mark+answerExt), r.Answer)
}

// place writes a file whole or not at all. Unlike atomicfile it does not wait
// for the disk, which would take longer than a quick solver's run.
func place(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	draft := fmt.Sprintf("%s.%d", path, os.Getpid())
	err := os.WriteFile(draft, data, 0o644)
	if err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		os.Remove(draft)
	}
	return err
}
