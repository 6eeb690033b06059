package search

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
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
		data.rows = append(data.rows, row{at: x.at, block: i / 4, cost: float64(i/4*1000) + 2*a + 3*b*b - a*b, weight: 1})
	}
	m := fit(data, newRegion(point{0.5, 0.5, 0.5}, 0.2))
	slope, curvature := m.derivatives()
	if !mat.EqualApprox(mat.NewVecDense(3, slope), mat.NewVecDense(3, []float64{2, 0, 0}), 1e-3) ||
		!mat.EqualApprox(curvature, mat.NewDense(3, 3, []float64{0, -0.5, 0, -0.5, 3, 0, 0, 0, 0}), 1e-3) {
		t.Errorf("slope %v, curvature\n%v", slope, mat.Formatted(curvature))
	}

	sys := m.system(data)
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

// rows returns a dataset of blocks of four runs, whose files are small and large by turns.
func rows(n, dimensions int, cost func(x point, size fileSize) float64) dataset {
	data := dataset{blocks: n / 4}
	for i, x := range cloud(n, dimensions, func(point) bool { return false }) {
		size := fileSize(i/4%3 - 2)
		data.rows = append(data.rows, row{at: x.at, block: i / 4, size: size, cost: cost(x.at, size), weight: 1})
	}
	return data
}

func middle(dimensions int) region {
	return newRegion(slices.Repeat(point{0.5}, dimensions), 0.3)
}

func TestModelFindsThePairsThatActTogether(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	truth := func(x point) float64 { return 9*(x[3]-0.5)*(x[27]-0.5) + 30*(x[8]-0.5)*(x[8]-0.5)*(x[20]-0.5) }
	m := fit(rows(1200, 30, func(x point, _ fileSize) float64 { return truth(x) + 0.1*random.NormFloat64() }), middle(30))
	for _, x := range cloud(1220, 30, func(point) bool { return false })[1200:] {
		if got, want := m.cost(x.at), truth(x.at); math.Abs(got-want) > 0.1 {
			t.Errorf("the model predicts %.2f for a cost of %.2f", got, want)
		}
	}
}

func TestModelTakesItsSlopeAtTheSizeAimedAt(t *testing.T) {
	m := fit(rows(300, 2, func(x point, size fileSize) float64 { return (1+3*float64(size))*x[0] - x[1] }), middle(2))
	if slope, _ := m.derivatives(); !floats.EqualApprox(slope, []float64{1, -1}, 1e-3) {
		t.Errorf("slope %v, want [1 -1]", slope)
	}
}

func TestPointedness(t *testing.T) {
	of := func(power float64) float64 {
		return fit(rows(300, 1, func(x point, _ fileSize) float64 { return math.Pow(math.Abs(x[0]-0.5), power) }), middle(1)).pointedness()
	}
	if kink, parabola, flat := of(1), of(2), of(4); kink < 0.05 || parabola > 1e-4 || flat > 0 {
		t.Errorf("a kink has %v, a parabola %v and a flat floor %v", kink, parabola, flat)
	}
}

func TestNoisyRunsAreDiscounted(t *testing.T) {
	data := rows(1200, 1, func(point, fileSize) float64 { return 0 })
	residuals := make([]float64, len(data.rows))
	for i, r := range data.rows {
		residuals[i] = map[fileSize]float64{-2: 2, -1: 0.5, 0: 0.5}[r.size]
	}
	const small, large, wild = 0, 8, 9
	residuals[wild] = 20
	got := data.discounted(residuals, 1).rows
	if got[small].weight > got[large].weight/8 || got[wild].weight > got[large].weight/50 {
		t.Errorf("a small file weighs %v, a large one %v and a wild run %v", got[small].weight, got[large].weight, got[wild].weight)
	}
}

func TestOneDisasterDoesNotMoveTheAnswer(t *testing.T) {
	space := params.Space{{Name: "X", Default: 0.5, Max: 1}, {Name: "Y", Default: 0.5, Max: 1}}
	s, random := New(space, space.Defaults(), contest.Min, contest.Sum), rand.New(rand.NewPCG(9, 10))
	for i := range 60 {
		for side, v := range s.Propose(random) {
			score := 1000 + 100*(v["X"]-0.4)*(v["X"]-0.4) + 100*(v["Y"]-0.5)*(v["Y"]-0.5) + 0.1*random.NormFloat64()
			if i == 30 && side == 0 {
				score *= 5
			}
			s.Observe(Observation{Values: v, Block: Block{Seed: contest.Seed(i / 4)}, Score: score})
		}
	}
	if noise := fit(s.prepare(), s.Region).noise; noise > 2e-4 {
		t.Errorf("the disaster raised the model's noise to %v", noise)
	}
	if s.Update(); math.Abs(s.Belief.Best["X"]-0.4) > 0.01 || s.Belief.Noise < 0.1 {
		t.Errorf("got %+v, want X near 0.4, and a noise that tells the race of the disaster", s.Belief)
	}
}

// Products of three parameters are beyond the model, and look like noise to all but twins.
func TestRegionNarrowsWhereTheModelFails(t *testing.T) {
	deviation := func(roughness, noise float64) float64 {
		var space params.Space
		for _, name := range strings.Split("ABCDEF", "") {
			space = append(space, params.Param{Name: name, Default: 0.5, Max: 1})
		}
		s, random := New(space, space.Defaults(), contest.Min, contest.Sum), rand.New(rand.NewPCG(11, 12))
		for i := range 300 {
			for _, v := range s.Propose(random) {
				rough := math.Sin(45*v["A"]*v["B"]*v["C"]) * math.Abs((v["D"]-0.5)*(v["E"]-0.5))
				score := 1000 + roughness*rough + noise*random.NormFloat64()
				s.Observe(Observation{Values: v, Block: Block{Seed: contest.Seed(i / 4)}, Score: score})
			}
			if s.Due() {
				s.Update()
			}
		}
		return s.Region.deviation(5)
	}
	if rough, noisy := deviation(300, 1), deviation(0, 10); rough > 0.15 || noisy < 0.2 {
		t.Errorf("an idle parameter deviates by %.2f on a rough landscape, and by %.2f on a noisy one", rough, noisy)
	}
}

func TestMirroredSettingsStayMirroredNearABound(t *testing.T) {
	space := params.Space{{Name: "X", Default: 0.1, Max: 1}}
	s, random := New(space, space.Defaults(), contest.Min, contest.Sum), rand.New(rand.NewPCG(7, 8))
	for range 100 {
		if pair := s.Propose(random); math.Abs(pair[0]["X"]+pair[1]["X"]-0.2) > 1e-9 {
			t.Fatalf("%v do not mirror each other about 0.1", pair)
		}
	}
}

func TestAFlatFloorDoesNotSendAParameterBackToItsStart(t *testing.T) {
	space := params.Space{{Name: "Walled", Default: 0.1, Max: 1}, {Name: "Idle", Default: 0.1, Max: 1}}
	s, random := New(space, space.Defaults(), contest.Min, contest.Sum), rand.New(rand.NewPCG(13, 14))
	s.Region = middle(2)
	m := fit(rows(1200, 2, func(x point, _ fileSize) float64 {
		d := x[0] - 0.5
		return 100*d*d*d*d - d*d + 0.01*random.NormFloat64()
	}), s.Region)
	if best := s.answer(m, s.convexify(m), s.Region.Centre); math.Abs(best["Walled"]-0.5) > 0.1 || best["Idle"] != 0.1 {
		t.Errorf("got %v, want Walled near 0.5 and Idle at its start", best)
	}
}

func TestSolversWithoutNoise(t *testing.T) {
	for name, cost := range map[string]func(x float64) float64{
		"a far valley":            func(x float64) float64 { return 1 - math.Exp(-5*(x-0.75)*(x-0.75)) },
		"a step beyond a plateau": func(x float64) float64 { return 1 - math.Floor(x+0.52) },
	} {
		space := params.Space{{Name: "X", Default: 0.15, Max: 1}, {Name: "Idle", Default: 0.5, Max: 1}}
		s, random := New(space, space.Defaults(), contest.Min, contest.Sum), rand.New(rand.NewPCG(15, 16))
		for i := range 64 {
			for _, v := range s.Propose(random) {
				s.Observe(Observation{Values: v, Block: Block{Seed: contest.Seed(i / 4)}, Score: 100 + cost(v["X"])})
			}
			if s.Due() {
				s.Update()
			}
		}
		if x := s.Belief.Best["X"]; cost(x) > 0.002 {
			t.Errorf("%s: the search ends at %v, which costs %v", name, x, cost(x))
		}
	}
}
