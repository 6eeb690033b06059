package process

import (
	"testing"
	"time"
)

func TestWhichStallsSpoilARun(t *testing.T) {
	for _, c := range []struct {
		late  bool
		stall time.Duration
		runs  int
	}{
		{true, 0, 1},
		{false, time.Second, 1},
		{true, time.Second, 1 + maxRepeats},
		{false, time.Hour, 1 + maxRepeats},
	} {
		runs := 0
		watch := func() func() pause { return func() pause { return pause{stall: c.stall} } }
		repeatIfPaused(watch, func() (Exit, error) { runs++; return Exit{Late: c.late}, nil })
		if runs != c.runs {
			t.Errorf("%+v: ran %d times", c, runs)
		}
	}
}
