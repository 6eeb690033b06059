package tune

import (
	"strings"
	"testing"

	"quench/internal/settings/contest"
)

// rareCrashes simulates a study in which X gains up to so many percent at 0.6, and above an edge crashes on 1 run in 20.
func rareCrashes(seed int64, gain, edge float64) *simulation {
	s := oneParameter(0.2, 300, func(s *simulation, x float64, _ contest.Seed) (float64, bool) {
		return 1000 + 10*gain*(x-0.6)*(x-0.6)/0.16 + s.random.NormFloat64(), x <= edge || s.random.IntN(20) > 0
	})
	s.study.Seed = seed
	for range seed {
		s.random.Uint64()
	}
	return s
}

func TestFailuresOfTheSearchAreWeighedAgainstTheGain(t *testing.T) {
	weighed := 0
	for seed := range int64(10) {
		outcome, x := rareCrashes(seed, 0.8, 0.4).finish(t)
		if x > 0.4 {
			t.Errorf("study %d adopted X = %v, which crashes", seed, x)
		}
		if strings.Contains(outcome.Reason, "failures in the search") {
			weighed++
		}
	}
	if weighed == 0 {
		t.Error("no study was decided by the failures of its search")
	}
	if outcome, _ := rareCrashes(1, 0.8, 1).finish(t); !outcome.Adopted {
		t.Errorf("without crashes: %s", outcome.Reason)
	}
}

// BenchmarkWrongVerdicts reports how many studies adopt values whose rare crashes cost more than they gain.
func BenchmarkWrongVerdicts(b *testing.B) {
	studies, wrong := 0, 0
	for ; b.Loop(); studies++ {
		edge := 0.25 + 0.1*float64(studies%3)
		if _, x := rareCrashes(int64(5000+studies), 0.8, edge).finish(b); x > edge {
			wrong++
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*float64(wrong)/float64(studies), "%wrong")
	if 20*wrong > studies {
		b.Errorf("%d of %d studies adopted values that crash", wrong, studies)
	}
}
