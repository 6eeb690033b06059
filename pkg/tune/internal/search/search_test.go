package search

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"quench/pkg/contest"
	"quench/pkg/params"
)

func cloud(n, dimensions int, fails func(point) bool) []sample {
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]sample, n)
	for i := range samples {
		for range dimensions {
			samples[i].at = append(samples[i].at, random.Float64())
		}
		samples[i].failed = fails(samples[i].at)
	}
	return samples
}

func TestFencesEncloseTheSuccesses(t *testing.T) {
	fails := func(x point) bool { return x[0] > x[1]+0.3 || x[2] < 0.1 || x[2] > 0.8 }
	fences, wrong := findFences(cloud(1000, 6, fails)), 0
	for _, x := range cloud(3000, 6, fails)[1000:] {
		if inside(fences, x.at) == x.failed {
			wrong++
		}
	}
	if wrong > 100 {
		t.Errorf("%d of 2000 fresh points are on the wrong side of %v", wrong, fences)
	}
	random := rand.New(rand.NewPCG(3, 4))
	if fences := findFences(cloud(1000, 6, func(point) bool { return random.Float64() < 0.2 })); len(fences) > 0 {
		t.Errorf("failures at random got %v", fences)
	}
}

func TestModelSeesThroughBlockLevels(t *testing.T) {
	data := dataset{blocks: 75}
	for i, x := range cloud(300, 3, func(point) bool { return false }) {
		a, b := x.at[0]-0.5, x.at[1]-0.5
		data.rows = append(data.rows, row{x.at, i / 4, float64(i/4*1000) + 2*a + 3*b*b - a*b, 1})
	}
	m := fit(data, newRegion(point{0.5, 0.5, 0.5}, 0.2))
	slope, curvature := m.derivatives()
	if !mat.EqualApprox(mat.NewVecDense(3, slope), mat.NewVecDense(3, []float64{2, 0, 0}), 1e-3) ||
		!mat.EqualApprox(curvature, mat.NewDense(3, 3, []float64{0, -0.5, 0, -0.5, 3, 0, 0, 0, 0}), 1e-3) {
		t.Errorf("slope %v, curvature\n%v", slope, mat.Formatted(curvature))
	}

	sys := m.system(data, slices.Repeat([]float64{1}, len(data.rows)))
	var plain mat.Dense
	if plain.Mul(sys.design.T(), sys.design); !mat.EqualApprox(sys.gram(), &plain, 1e-9) {
		t.Error("gram differs from the plain product")
	}
}

// Whatever the space and however mad the scores, settings are allowed and the state can be stored.
func TestAnyScoresKeepTheSearchSane(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var space params.Space
		for _, name := range []string{"A", "B", "C"}[:rapid.IntRange(1, 3).Draw(t, "parameters")] {
			p := params.Param{Name: name, Int: rapid.Bool().Draw(t, "int"), Log: rapid.Bool().Draw(t, "log"), Min: 1}
			p.Max = rapid.SampledFrom([]float64{2, 3, 1e9}).Draw(t, "max")
			p.Default = p.At(rapid.Float64Range(0, 1).Draw(t, "default"))
			space = append(space, p)
		}
		scoring := rapid.SampledFrom([]contest.Scoring{contest.Sum, contest.Relative}).Draw(t, "scoring")
		scores := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -1, 2, 1e-300, 1e18, 1e300, -math.MaxFloat64, math.NaN()}), 1, 4).Draw(t, "scores")
		s, random := New(space, space.Defaults(), contest.Max, scoring), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for i := range 40 {
			pair := s.Propose(random)
			for _, values := range []params.Values{pair[0], pair[1], s.Belief.Best} {
				for _, p := range space {
					if x := values[p.Name]; x != p.Nearest(x) {
						t.Fatalf("%+v got %v", p, x)
					}
				}
				score := scores[random.IntN(len(scores))]
				s.Observe(Observation{values, Block{Seed: contest.Seed(i / 3)}, score, math.IsNaN(score)})
			}
			if s.Due() {
				s.Update()
			}
		}
		var back State
		data, err := json.Marshal(s.State)
		if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(back, s.State) {
			t.Fatalf("%+v came back as %+v, %v", s.State, back, err)
		}
	})
}
