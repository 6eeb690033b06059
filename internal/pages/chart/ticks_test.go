package chart

import (
	"strings"
	"testing"
)

func TestRoundTicks(t *testing.T) {
	tests := []struct {
		low, high  float64
		unit, want string
	}{
		{0, 100, "%", "0 20% 40% 60% 80% 100%"},
		{0, 5.25, "", "0 1 2 3 4 5"},
		{-0.12, 0.3, "", "-0.1 0 0.1 0.2 0.3"},
		{0, 2000, "", "0 500 1,000 1,500 2,000"},
		{0, 20000, "", "0 5k 10k 15k 20k"},
		{2.61e6, 2.83e6, "", "2.65M 2.70M 2.75M 2.80M"},
		{0, 3e20, "", "0 5e+19 1e+20 1.5e+20 2e+20 2.5e+20 3e+20"},
	}
	for _, test := range tests {
		var labels []string
		for _, tick := range (roundTicks{test.unit}).Ticks(test.low, test.high) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != test.want {
			t.Errorf("from %g to %g: %s, want %s", test.low, test.high, got, test.want)
		}
	}
}
