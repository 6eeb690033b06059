//go:build unix

package scaffold

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"quench/internal/files/atomicfile"
)

func TestAnInterruptedStartWithAKitGoesOn(t *testing.T) {
	dir, kit := t.TempDir(), zipOf(t, "", contents{"gen": gen, "vis": vis, "Cargo.lock": "version = 3"})
	if _, err := start(t, dir, kit); err != nil {
		t.Fatal(err)
	}
	// Cargo and pack have been at work, and the solver is missing.
	write := func(name string) error { return atomicfile.Write(filepath.Join(dir, name), []byte("other")) }
	if err := errors.Join(write("tools/Cargo.lock"), write("tuned/tuned.go"), os.Remove(filepath.Join(dir, Options{}.SolverFile()))); err != nil {
		t.Fatal(err)
	}
	if project, err := start(t, dir, kit); err != nil || project.Kept != nil || read(t, filepath.Join(dir, Options{}.SolverFile())) == "" {
		t.Errorf("got %+v, %v", project, err)
	}
}
