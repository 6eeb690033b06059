package tune

import (
	"testing"

	"quench/internal/dev/landscape"
)

// endsAtOptimum simulates a study of a random space of small ints, and reports whether it adopts their best values.
func endsAtOptimum(t testing.TB, seed uint64, reals int) bool {
	s := simulate(landscape.SmallIntegers(seed, reals), int64(seed))
	outcome, _ := s.finish(t)
	for name, best := range s.Best {
		if !outcome.Adopted || s.study.Challenger[name] != best {
			t.Logf("seed %d: found %v, want %v; %s", seed, s.study.Challenger, s.Best, outcome.Reason)
			return false
		}
	}
	return true
}

func TestSmallIntegers(t *testing.T) {
	const studies = 30
	missed := 0
	for seed := range uint64(studies) {
		if !endsAtOptimum(t, seed, int(seed%3/2)) {
			missed++
		}
	}
	if missed > 0 {
		t.Errorf("%d of %d studies missed the optimum", missed, studies)
	}
}

// BenchmarkSmallIntegers reports how many studies of 400 runs end at the best ints. The search was not designed on these seeds.
func BenchmarkSmallIntegers(b *testing.B) {
	for reals, name := range []string{"alone", "with a real"} {
		b.Run(name, func(b *testing.B) {
			studies, hits := 0, 0
			for ; b.Loop(); studies++ {
				if endsAtOptimum(b, uint64(100_000+studies), reals) {
					hits++
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(100*float64(hits)/float64(studies), "%optimal")
		})
	}
}
