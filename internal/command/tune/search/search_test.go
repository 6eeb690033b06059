package search

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

func cloud(n, dimensions int, fails func(point) bool) []outcome {
	random := rand.New(rand.NewPCG(1, 2))
	samples := make([]outcome, n)
	for i := range samples {
		for range dimensions {
			samples[i].at = append(samples[i].at, random.Float64())
		}
		samples[i].failed = fails(samples[i].at)
	}
	return samples
}

func TestLearnedConstraintsEncloseTheSuccesses(t *testing.T) {
	fails := func(x point) bool { return x[0] > x[1]+0.3 || x[2] < 0.1 || x[2] > 0.8 }
	learned, wrong := learnConstraints(cloud(1000, 6, fails)), 0
	for _, x := range cloud(3000, 6, fails)[1000:] {
		if satisfies(learned, x.at) == x.failed {
			wrong++
		}
	}
	if wrong > 100 {
		t.Errorf("%d of 2000 fresh points are on the wrong side of %v", wrong, learned)
	}
	random := rand.New(rand.NewPCG(3, 4))
	if learned := learnConstraints(cloud(1000, 6, func(point) bool { return random.Float64() < 0.2 })); len(learned) > 0 {
		t.Errorf("failures at random got %v", learned)
	}
}

// Whatever the space and however extreme the scores, settings are allowed and the state can be stored.
func TestAnyScoresGiveValidSettings(t *testing.T) {
	tables := []string{
		`A = { default = 1, min = 1, max = 1e9, log = true, below = "B" }
		B = { default = 2, min = 0, max = 3, type = "int" }`,
		`C = { default = 1, min = 1, max = 2, type = "int" }`,
		`D = { default = 0, min = -1, max = 1, when = { E = ["b", "c"] } }
		E = { type = "choice", choices = ["a", "b", "c"], default = "a", when = { F = true } }
		F = { type = "bool", default = false }`,
		`G = { default = 2, min = 1, max = 9, along = { feature = "size", at = [1, 2, 4] }, below = "H" }
		H = { default = 3, min = 1, max = 9, along = { feature = "size", at = [1, 2, 4] } }`,
	}
	rapid.Check(t, func(t *rapid.T) {
		var text []byte
		for _, table := range rapid.SliceOfNDistinct(rapid.SampledFrom(tables), 1, 3, rapid.ID).Draw(t, "tables") {
			text = fmt.Appendln(text, table)
		}
		space, err := params.ParseSpace("space", text)
		if err != nil {
			t.Fatal(err)
		}
		free := space[:rapid.IntRange(1, len(space)).Draw(t, "searched")]
		scoring := rapid.SampledFrom([]contest.Scoring{contest.Sum, contest.Relative, contest.Rank}).Draw(t, "scoring")
		figures := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -1, 2, 1e-300, 1e18, 1e150, -math.MaxFloat64, math.NaN()}), 1, 4).Draw(t, "figures")
		s, random := New(free, space, space.Defaults(), contest.Max, scoring), rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for i := range 20 {
			pair := s.Propose(random)
			for _, values := range []params.Values{pair[0], pair[1], s.Belief.Best} {
				checkAllowed(t, space, values)
				score, size := figures[random.IntN(len(figures))], figures[i/3%len(figures)]
				s.Observe(Observation{
					Values: values, Block: Block{Seed: contest.Seed(i / 3)}, Score: score,
					Features: map[string]float64{"size": size}, Failed: math.IsNaN(score),
				})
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

func checkAllowed(t *rapid.T, space params.Space, values params.Values) {
	all := space.Defaults()
	for _, p := range space {
		if x, ok := values[p.Name]; ok && x != p.Nearest(x) {
			t.Fatalf("%+v got %v", p, x)
		} else if ok {
			all[p.Name] = x
		}
	}
	for _, o := range space.Orders() {
		if !o.Holds(all) {
			t.Fatalf("%v break %v", all, o)
		}
	}
}

// study searches a space with so many runs, eight to a seed.
func study(t *testing.T, text string, runs int, solve func(params.Values, contest.Seed) Observation) *Search {
	space, err := params.ParseSpace("space", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return extend(New(space, space, space.Defaults(), contest.Min, contest.Sum), runs, solve)
}

// extend goes on with a search until it has seen so many runs.
func extend(s *Search, runs int, solve func(params.Values, contest.Seed) Observation) *Search {
	random := rand.New(rand.NewPCG(1, 2))
	for s.seen < runs {
		for _, v := range s.Propose(random) {
			seed := contest.Seed(s.seen / 8)
			o := solve(v, seed)
			o.Values, o.Block.Seed = v, seed
			s.Observe(o)
		}
		if s.Due() {
			s.Update()
		}
	}
	s.Update()
	return s
}

const twoNumbers = `
X = { default = 0.15, min = 0, max = 1 }
Y = { default = 0.5, min = 0, max = 1 }`

func squared(x float64) float64 { return x * x }

func TestOneOutlierDoesNotMoveTheAnswer(t *testing.T) {
	random, runs := rand.New(rand.NewPCG(9, 10)), 0
	s := study(t, twoNumbers, 200, func(v params.Values, _ contest.Seed) Observation {
		score := 1000 + 100*squared(v["X"]-0.4) + 0.1*random.NormFloat64()
		if runs++; runs%60 == 0 {
			score *= 5
		}
		return Observation{Score: score}
	})
	if best := s.Belief.Best; math.Abs(best["X"]-0.4) > 0.01 || best["Y"] != 0.5 {
		t.Errorf("got %v, want X near 0.4 and Y at its start", best)
	}
}

func TestSolversWithoutNoise(t *testing.T) {
	for name, cost := range map[string]func(x float64) float64{
		"a distant minimum":       func(x float64) float64 { return 1 - math.Exp(-5*squared(x-0.75)) },
		"a step beyond a plateau": func(x float64) float64 { return 1 - math.Floor(x+0.52) },
		"a flat minimum":          func(x float64) float64 { return squared(max(math.Abs(x-0.6)-0.2, 0)) },
	} {
		s := study(t, twoNumbers, 128, func(v params.Values, _ contest.Seed) Observation { return Observation{Score: 100 + cost(v["X"])} })
		if x := s.Belief.Best["X"]; cost(x) > 0.002 {
			t.Errorf("%s: the search ends at %v, which costs %v", name, x, cost(x))
		}
	}
}

func TestCurvesFollowTheirFeature(t *testing.T) {
	const curve = `W = { default = 0.5, min = 0, max = 1, along = { feature = "size", at = [0, 1, 2] } }`
	random := rand.New(rand.NewPCG(3, 4))
	solve := func(v params.Values, size int) contest.Case {
		score := 100 + 20*squared(v[fmt.Sprint("W@", size)]-[]float64{0.2, 0.8, 0.4}[size]) + 0.1*random.NormFloat64()
		return contest.Case{Score: score, Features: map[string]float64{"size": float64(size)}}
	}
	for name, observe := range map[string]func(params.Values, contest.Seed) Observation{
		"of the file": func(v params.Values, seed contest.Seed) Observation {
			c := solve(v, int(seed%3))
			return Observation{Score: c.Score, Features: c.Features}
		},
		"of each case": func(v params.Values, _ contest.Seed) (o Observation) {
			for size := range 3 {
				o.Cases = append(o.Cases, solve(v, size))
				o.Score += o.Cases[size].Score
			}
			return o
		},
		"unreported": func(v params.Values, seed contest.Seed) Observation {
			return Observation{Score: solve(v, int(seed%3)).Score}
		},
	} {
		best := study(t, curve, 400, observe).Belief.Best
		if math.Abs(best["W@0"]-0.2)+math.Abs(best["W@1"]-0.8)+math.Abs(best["W@2"]-0.4) > 0.1 {
			t.Errorf("with the feature %s: got %v, want 0.2, 0.8 and 0.4", name, best)
		}
	}
}

func TestPointsOfACurveMayHaveRangesOfTheirOwn(t *testing.T) {
	const curve = `W = { default = [10, 1000, 7], min = [8, 10, 7], max = [16, 1e5, 7], log = true, along = { feature = "size", at = [0, 1, 2] } }`
	space, _ := params.ParseSpace("space", []byte(curve))
	want := params.Values{"W@0": 13, "W@1": 300, "W@2": 7}
	random := rand.New(rand.NewPCG(3, 4))
	best := study(t, curve, 400, func(v params.Values, _ contest.Seed) (o Observation) {
		for _, size := range []float64{0.05, 0.2, 0.5, 0.9, 1.5} { // none is at a point
			score := 100 + 5*squared(math.Log(space.Along(v, size)/space.Along(want, size))) + 0.05*random.NormFloat64()
			o.Cases = append(o.Cases, contest.Case{Score: score, Features: map[string]float64{"size": size}})
			o.Score += score
		}
		return o
	}).Belief.Best
	for name, x := range want {
		if math.Abs(best[name]/x-1) > 0.03 {
			t.Errorf("%s is %v, want %v", name, best[name], x)
		}
	}
}

// No single effect stands out from the noise, so the answer rests on the prior that is estimated from all of them.
func TestManyWeakEffects(t *testing.T) {
	const n = 40
	optimum := func(i int) float64 { return 0.21 + 0.58*float64(i)/n }
	for _, c := range []struct{ off, most float64 }{{0, 0.08}, {0.2, 0.45}} {
		var text string
		for i := range n {
			text += fmt.Sprintf("P%d = { default = %v, min = 0, max = 1 }\n", i, optimum(i)+c.off*float64(1-i%2*2))
		}
		regret := func(v params.Values) (sum float64) {
			for i := range n {
				sum += squared(v[fmt.Sprint("P", i)] - optimum(i))
			}
			return sum
		}
		random := rand.New(rand.NewPCG(3, 4))
		s := study(t, text, 1000, func(v params.Values, _ contest.Seed) Observation {
			return Observation{Score: 100 + regret(v) + 1.5*random.NormFloat64()}
		})
		if got := regret(s.Belief.Best); got > c.most {
			t.Errorf("from starts that are %v off, the regret is %.3f, want at most %v", c.off, got, c.most)
		}
	}
}

// Three interactions can make a saddle where no two numbers have one.
func TestInteractionsMakeNoSaddle(t *testing.T) {
	const threeNumbers = twoNumbers + "\nZ = { default = 0.5, min = 0, max = 1 }"
	s := study(t, threeNumbers, 200, func(v params.Values, _ contest.Seed) Observation { return Observation{Score: 100 + v["X"]} })
	random := rand.New(rand.NewPCG(7, 8))
	for _, interaction := range []float64{-50, -3, 3, 50} {
		m := s.newSurrogate(s.prepare())
		for i, curvature := range []float64{2, 3, 4} {
			m.effects[i].coefficients[square] = curvature
			m.add(numberPair, term{m.ofNumber(i, slope), m.ofNumber((i+1)%3, slope)}).coefficients[0] = interaction
		}
		m.removeSaddles()
		for range 1000 {
			x := slices.Clone(m.origin)
			for i := range x {
				x[i] += m.widths[i] * random.NormFloat64()
			}
			if m.cost(x) <= m.cost(m.origin) {
				t.Fatalf("with interactions of %v, the model falls away from %v to %v", interaction, m.origin, x)
			}
		}
	}
}

func TestHeavyTailsShrinkTheTrustRegion(t *testing.T) {
	for _, heavyTailed := range []bool{false, true} {
		random := rand.New(rand.NewPCG(5, 6))
		s := study(t, twoNumbers, 600, func(params.Values, contest.Seed) Observation {
			if heavyTailed && random.IntN(10) == 0 {
				return Observation{Score: 106}
			}
			return Observation{Score: 100 + random.NormFloat64()}
		})
		if width := max(s.Region.Widths[0], s.Region.Widths[1]); (width < 0.15) != heavyTailed {
			t.Errorf("heavyTailed is %t, and the region is %.2f wide", heavyTailed, width)
		}
	}
}
