package solver

import (
	"testing"
	"time"

	"quench/pkg/anneal"
)

func TestLongWaitsAreForgivenWithinTheBudget(t *testing.T) {
	for name, c := range map[string]struct {
		part  float64
		waits []time.Duration
		left  time.Duration
	}{
		"short waits count":       {0.1, []time.Duration{10, 10, 5}, 75},
		"a long one does not":     {0.1, []time.Duration{10, 40, 5}, 85},
		"up to half the share":    {0.1, []time.Duration{40, 40}, 70},
		"nor beyond the budget":   {1, []time.Duration{400}, 600},
		"which may end in a wait": {0.9, []time.Duration{1000}, 0},
	} {
		var now time.Duration
		share := forgiving(anneal.Clock(func() time.Duration { return now }).Until(1000), c.part)
		for _, wait := range c.waits {
			now += wait
			share.Left()
		}
		if left := share.Left(); left != c.left {
			t.Errorf("%s: %d is left, want %d", name, left, c.left)
		}
	}
}
