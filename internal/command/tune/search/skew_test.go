package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// newLargeSearch returns a search of the least space that is not small, with every number at start.
func newLargeSearch(t *testing.T, start float64) *Search {
	var text []byte
	for i := range fewNumbers + 1 {
		text = fmt.Appendf(text, "P%d = { default = %v, min = 0, max = 1 }\n", i, start)
	}
	space, err := params.ParseSpace("space", text)
	if err != nil {
		t.Fatal(err)
	}
	return New(space, space, space.Defaults(), contest.Min, contest.Sum)
}

func TestOnlySkewTowardsBadRunsIsRemoved(t *testing.T) {
	for _, c := range []struct {
		name        string
		noise       func(normal float64) float64
		least, most float64 // skewness of the costs
	}{
		{"some very bad runs", math.Exp, -0.5, 0.7},
		{"symmetric", func(z float64) float64 { return z }, -0.3, 0.3},
		{"some very good runs", func(z float64) float64 { return -math.Exp(z) }, math.Inf(-1), -3},
	} {
		s, random := newLargeSearch(t, 0.5), rand.New(rand.NewPCG(1, 2))
		for run := range 1600 {
			s.Observe(Observation{Values: s.start, Block: Block{Seed: contest.Seed(run / 16)}, Score: 1000 + c.noise(random.NormFloat64())})
		}
		var costs []float64
		for _, group := range s.prepare().groups {
			costs = append(costs, group.costs...)
		}
		if skewness := stat.Skew(costs, nil); !(c.least <= skewness && skewness <= c.most) {
			t.Errorf("%s: the skewness is %.2f, want %v to %v", c.name, skewness, c.least, c.most)
		}
	}
}

func TestALargeSpaceTriesItsBounds(t *testing.T) {
	s, random := newLargeSearch(t, 0), rand.New(rand.NewPCG(3, 4))
	for range 100 {
		pair := s.Propose(random)
		if values := []float64{pair[0]["P0"], pair[1]["P0"]}; slices.Min(values) != 0 || slices.Max(values) == 0 {
			t.Fatalf("about a bound, a pair has %v; want one on the bound and one within the range", values)
		}
	}
}
