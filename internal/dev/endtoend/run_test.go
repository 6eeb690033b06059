//go:build unix

package endtoend

import (
	"bytes"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"quench/internal/results/stats"
)

func TestAnInterruptedRunGoesOn(t *testing.T) {
	p := newBowl(t)
	args := []string{"run", "--seeds", "1-30", "--name", "long", "--jobs", "1", "--json"}
	interrupt := func(starts int, with syscall.Signal) {
		c := p.with("BOWL_SLEEP=300ms").start(args...)
		p.awaitStarts(starts)
		c.signal(syscall.SIGSTOP)
		p.start("forget", "long").exits(1).says("another command is at work on long")
		<-c.signal(with).signal(syscall.SIGCONT).ended
	}
	interrupt(2, syscall.SIGINT)
	interrupt(5, syscall.SIGKILL)
	p.start("runs").exits(0).says(`note\nlong .*\(unfinished\)\n$`)

	// It has its build, so what has become of the source does not matter.
	if err := os.WriteFile(filepath.Join(p.dir, "main.go"), []byte("rubbish"), 0o644); err != nil {
		t.Fatal(err)
	}
	if doc := p.start("run", "--resume", "--json").document(); len(doc.Results) != 30 || p.starts() > 32 {
		t.Errorf("%d results of %d starts", len(doc.Results), p.starts())
	}
	p.start("run", "--resume", "long").exits(1).says("nothing left to run")
}

func TestARaceOnAWorker(t *testing.T) {
	p := newBowl(t)
	p.start("run", "--seeds", "1", "--name", "base").exits(0)
	source := filepath.Join(p.dir, "main.go")
	text, err := os.ReadFile(source)
	if err == nil {
		err = os.WriteFile(source, bytes.Replace(text, []byte("(1000 +"), []byte("(900 +"), 1), 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	coordinator := p.coordinate(anyPort, "run", "--against", "base", "--seeds", "1-15")
	p.worker("--join", coordinator.address())
	checkEachSeedOnce(t, coordinator.document(), stats.FewestRacePairs)
	coordinator.says(`"verdict": "run-2 is better than base"`)
}
