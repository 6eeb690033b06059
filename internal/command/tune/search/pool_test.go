package search

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

func TestPoolsAddUpLikeCases(t *testing.T) {
	cases := []part{{1, []float64{50}}, {2, []float64{2}}, {4, []float64{70}}, {8, []float64{4}}, {16, []float64{60}}}
	for most, want := range map[int][]part{
		2: {{10, []float64{3}}, {21, []float64{60}}},
		5: cases,
		9: cases,
	} {
		var got []part
		for _, p := range poolsOf(cases, most) {
			sum := p.of(cases)
			got = append(got, part{sum.score, []float64{math.Round(sum.features[0])}})
		}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("in at most %d pools: got %v, want %v", most, got, want)
		}
	}
}

func TestALongStudyOfManyCasesForgetsNoRun(t *testing.T) {
	const (
		curve       = `W = { default = 0.5, min = 0, max = 1, along = { feature = "size", at = [0, 1] } }`
		runs, cases = 400, 60
	)
	s, random := study(t, curve, 0, nil), rand.New(rand.NewPCG(3, 4))
	s.entryLimit = len(s.params) * runs * cases / 10
	extend(s, runs, func(v params.Values, _ contest.Seed) (o Observation) {
		for c := range cases {
			size := float64(c*37%cases) / cases // in no order
			miss := (1-size)*(v["W@0"]-0.2) + size*(v["W@1"]-0.8)
			score := 100 + 5*miss*miss + 0.2*random.NormFloat64()
			o.Cases = append(o.Cases, contest.Case{Score: score, Features: map[string]float64{"size": size}})
			o.Score += score
		}
		return o
	})
	// Some lie beyond maxDistance by now.
	if data := s.prepare(); len(s.samples) != runs || len(data.runs) < runs/2 || data.rows*len(s.params) > s.entryLimit {
		t.Errorf("of %d runs, %d are kept and %d fitted, in %d entries where there is room for %d",
			runs, len(s.samples), len(data.runs), data.rows*len(s.params), s.entryLimit)
	}
	if best := s.Belief.Best; math.Abs(best["W@0"]-0.2)+math.Abs(best["W@1"]-0.8) > 0.05 {
		t.Errorf("got %v, want 0.2 and 0.8", best)
	}
}
