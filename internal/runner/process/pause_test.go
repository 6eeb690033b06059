package process

import (
	"testing"
	"time"
)

func TestWhichStallsSpoilARun(t *testing.T) {
	for _, c := range []struct {
		late   bool
		stall  time.Duration
		spoils bool
	}{
		{true, 0, false},
		{false, time.Second, false},
		{true, time.Second, true},
		{false, time.Hour, true},
	} {
		if got := (pause{stall: c.stall}).spoils(c.late); got != c.spoils {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
