package store

import (
	"bytes"
	"errors"
	"testing"

	"quench/internal/files/snapshot"
)

func TestSourcesAreSharedAndFreed(t *testing.T) {
	s := open(t, t.TempDir())
	library := bytes.Repeat([]byte("func f() {}\r\n"), 1000)
	first, second := snapshot.Files{"../lib.go": library, "main.go": []byte("1")}, snapshot.Files{"../lib.go": library, "main.go": {}}
	var a, b Run
	must(s.AddRun(&a))
	must(s.AddRun(&b))
	must(0, errors.Join(s.KeepSources(a.ID, first), s.KeepSources(b.ID, second), s.KeepSources(a.ID, second)))
	expectBlobs := func(want int) {
		t.Helper()
		var count, size int
		must(0, s.db.QueryRow("SELECT count(*), coalesce(sum(length(data)), 0) FROM blobs").Scan(&count, &size))
		if count != want || size > len(library)/10 {
			t.Errorf("%d blobs take %d bytes; want %d, compressed", count, size, want)
		}
	}
	expectBlobs(3)
	if got := must(s.Sources(a.ID)); !got.Equal(first) {
		t.Errorf("the first run has %.20q", got)
	}

	must(0, s.Forget(a))
	expectBlobs(2)
	if _, err := s.Sources(a.ID); err != ErrNotKept {
		t.Errorf("the sources of a forgotten run give %v", err)
	}
	if got := must(s.Sources(b.ID)); !got.Equal(second) {
		t.Errorf("the second run has %.20q", got)
	}
	must(0, s.Forget(b))
	expectBlobs(0)
}

// A short or repeated race builds its rival again when it goes on.
func TestAnUnfinishedRaceHoldsItsRivalsSources(t *testing.T) {
	s := open(t, t.TempDir())
	files := snapshot.Files{"main.go": []byte("1")}
	var rival Run
	must(s.AddRun(&rival))
	race := Run{Against: rival.ID, Partial: true}
	must(s.AddRun(&race))
	must(0, errors.Join(s.KeepSources(rival.ID, files), s.Forget(rival)))
	if got, err := s.Sources(rival.ID); !got.Equal(files) {
		t.Errorf("during the race, the rival has %q, %v", got, err)
	}
	must(0, s.Forget(race))
	if _, err := s.Sources(rival.ID); err != ErrNotKept {
		t.Errorf("without the race, the rival's sources give %v", err)
	}
}
