package solver

import (
	"testing"
	"time"

	"quench/pkg/anneal"
)

func TestLongWaitsAreForgivenWithinBounds(t *testing.T) {
	for name, c := range map[string]struct {
		part  float64
		waits []time.Duration
		left  time.Duration
	}{
		"short waits count":                 {0.025, []time.Duration{10, 10, 5}, 75},
		"a long one does not":               {0.025, []time.Duration{10, 40, 5}, 85},
		"up to a fortieth of the budget":    {0.025, []time.Duration{60, 60}, 80},
		"and a quarter of the others' time": {0.95, []time.Duration{400}, 3450},
		"of which the last case has none":   {1, []time.Duration{1000}, 3000},
	} {
		var now time.Duration
		share := newPacer(anneal.Clock(func() time.Duration { return now }).Until(4000)).share(c.part)
		for _, wait := range c.waits {
			now += wait
			share.Left()
		}
		if left := share.Left(); left != c.left {
			t.Errorf("%s: %d is left, want %d", name, left, c.left)
		}
	}
}

func TestABusyMachineDoesNotStarveTheLastCase(t *testing.T) {
	var now time.Duration
	p, share := newPacer(anneal.Clock(func() time.Duration { return now }).Until(6000)), time.Duration(0)
	for cases := 60; cases > 0; cases-- {
		budget := p.share(1 / float64(cases))
		for share = budget.Left(); !budget.Spent(); {
			now += 11
		}
	}
	if share < 60 {
		t.Errorf("the last case got %d, where a fair share is 100", share)
	}
}
