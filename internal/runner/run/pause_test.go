//go:build unix

package run

import (
	"fmt"
	"os"
	"testing"
	"time"
)

// The solver tells this very process that it has been paused, as "fg" does.
func TestAPausedRunIsRepeated(t *testing.T) {
	solver := fmt.Sprintf("[ -e paused ] && exec echo again; touch paused; kill -CONT %d; sleep 0.3", os.Getpid())
	for _, tested := range []bool{false, true} {
		l := under(t, `"$0"`, solver, time.Minute)
		if !tested {
			l.Tester = nil
		}
		if exit := solve(t, l); string(exit.Stdout) != "again\n" {
			t.Errorf("with a tester %v: got %+v", tested, exit)
		}
	}
}

func TestWhichStallsSpoilARun(t *testing.T) {
	for _, c := range []struct {
		exit Exit
		runs int
	}{
		{Exit{Late: true}, 1},
		{Exit{pause: pause{stall: time.Second}}, 1},
		{Exit{Late: true, pause: pause{stall: time.Second}}, 1 + maxRepeats},
		{Exit{Tester: &TesterExit{Late: true}, pause: pause{stall: time.Second}}, 1 + maxRepeats},
		{Exit{pause: pause{stall: time.Hour}}, 1 + maxRepeats},
	} {
		runs := 0
		Undisturbed(func() (Exit, error) { runs++; return c.exit, nil })
		if runs != c.runs {
			t.Errorf("%+v ran %d times, want %d", c.exit, runs, c.runs)
		}
	}
}
