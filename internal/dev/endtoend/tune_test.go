//go:build unix

package endtoend

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func checkFound(t *testing.T, doc document) {
	t.Helper()
	if !doc.Adopted || math.Abs(doc.Found.Depth-0.7) > 0.1 || doc.Found.Width != 6 {
		t.Errorf("got %+v, want Depth 0.7 and Width 6 adopted", doc)
	}
}

func TestInterruptedStudyGoesOn(t *testing.T) {
	p := newBowl(t)
	tune := []string{"tune", "--runs", "150", "--seed", "1", "--jobs", "2", "--json"}
	stalling := p.with("BOWL_SLEEP=1h")
	first := stalling.start(tune...)
	p.awaitStarts(2)
	first.signal(syscall.SIGINT).exits(1).says("the same command goes on")

	second := p.with("BOWL_SLEEP=20ms").start(tune...)
	p.awaitStarts(40)
	second.kill()

	last := p.start(tune...)
	doc := last.document()
	checkFound(t, doc)
	last.says("resuming study 1")
	last.says("Width = 6 is at or near a bound")
	if n := p.starts(); n > 150 || n < 148 || doc.Runs != 150 {
		t.Errorf("the solver started %d times, and the study counts %d; want 150", n, doc.Runs)
	}
}

func TestChangeStartsNewStudy(t *testing.T) {
	p := newBowl(t).with("BOWL_SLEEP=1h")
	for i, step := range []struct{ file, addition, says string }{
		{"main.go", "", "new study, number 1"},
		{"main.go", "// Only a comment.\n", "resuming study 1"},
		{"main.go", "func init() { println() }\n", "number 2.*because the solver changed"},
		{"tuned/space.toml", "log = true\n", "number 3.*because the space changed"},
	} {
		f, err := os.OpenFile(filepath.Join(p.dir, step.file), os.O_APPEND|os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		f.WriteString(step.addition)
		f.Close()
		c := p.start("tune", "--jobs", "1")
		c.says(step.says)
		p.awaitStarts(i + 1)
		c.signal(syscall.SIGTERM).exits(1)
	}
}

func TestThousandsOfParameters(t *testing.T) {
	p := newBowl(t)
	space, err := os.ReadFile(filepath.Join(p.dir, "tuned/space.toml"))
	for i := range 16_000 {
		space = fmt.Appendf(space, "[P%d]\ndefault = 0.5\nmin = 0\nmax = 1\n", i)
	}
	if err := errors.Join(err, os.WriteFile(filepath.Join(p.dir, "tuned/space.toml"), space, 0o666)); err != nil {
		t.Fatal(err)
	}
	tune := p.start("tune", "--jobs", "1")
	p.awaitStarts(20)
	tune.signal(syscall.SIGTERM).exits(1).says("the same command goes on")
}

func TestCommandsAtOnce(t *testing.T) {
	p := newBowl(t)
	stalled := p.with("BOWL_SLEEP=1h").start("tune", "--runs", "100", "--seed", "1")
	stalled.says("number 1")
	tune, a, b := p.start("tune", "--runs", "100", "--seed", "1", "--json"), p.start("run", "--name", "a"), p.start("run", "--name", "b")
	tune.says("another command is at work on study 1")
	checkFound(t, tune.document())
	a.exits(0)
	b.exits(0)
	if doc := p.start("compare", "a", "b", "--json").document(); doc.Pairs != 20 {
		t.Errorf("got %+v", doc)
	}
	stalled.signal(syscall.SIGINT).exits(1)
}

func TestTimeBudgetStopsRunsInFlight(t *testing.T) {
	newBowl(t).with("BOWL_SLEEP=1h").start("tune", "--time", "300ms").exits(0).says("too small.*nothing is changed")
}
