package stats

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"quench/internal/settings/contest"
)

var races = flag.Int("races", 400, "how many races each simulation runs")

// A draw returns the scores of A and B on a fresh seed; NaN stands for a crash.
type draw func(*rand.Rand) (a, b float64)

// simulate races B against A many times, with a look after every pair. It returns how many
// races ended in each way, and their median length.
func simulate(most int, next draw) (standings map[Standing]int, median int) {
	random, scale := rand.New(rand.NewPCG(1, 2)), NewScale(contest.Max, contest.Sum)
	standings = make(map[Standing]int)
	var lengths []int
	for range *races {
		var t tally
		standing := Unclear
		for standing == Unclear && t.Pairs < most {
			both := results(next(random))
			t.add(scale, Pair{both[0], both[1]})
			standing = t.sequential(contest.Max, 0.05).Standing
		}
		standings[standing]++
		lengths = append(lengths, t.Pairs)
	}
	slices.Sort(lengths)
	return standings, lengths[len(lengths)/2]
}

func equal(score func(*rand.Rand) float64) draw {
	return func(r *rand.Rand) (a, b float64) { return score(r), score(r) }
}

func TestEqualSolversSeldomGetAVerdict(t *testing.T) {
	for name, next := range map[string]draw{
		"normal":       equal(func(r *rand.Rand) float64 { return 100 + 2*r.NormFloat64() }),
		"skewed":       equal(func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) }),
		"heavy tails":  equal(func(r *rand.Rand) float64 { return r.NormFloat64() / r.NormFloat64() }),
		"mostly tied":  equal(func(r *rand.Rand) float64 { return float64(r.IntN(10) / 9) }),
		"often failed": equal(func(r *rand.Rand) float64 { return math.Sqrt(r.Float64() - 0.3) }),
		"never tied":   func(r *rand.Rand) (a, b float64) { return 0, float64(2*r.IntN(2) - 1) },
		// These differ, but not in their means.
		"only one is skewed": func(r *rand.Rand) (a, b float64) { return 1, r.ExpFloat64() },
		"opposite skews":     func(r *rand.Rand) (a, b float64) { return 2 - r.ExpFloat64(), r.ExpFloat64() },
	} {
		standings, _ := simulate(200, next)
		verdicts := *races - standings[Unclear]
		t.Logf("%s: %d verdicts in %d races", name, verdicts, *races)
		if 20*verdicts > *races {
			t.Errorf("%s: more than 1 race in 20 had a verdict", name)
		}
	}
}

func TestAGainIsFoundSoon(t *testing.T) {
	// Each run has its own noise, so that of a pair's difference is 2.8%.
	gain := func(size func(*rand.Rand) float64) draw {
		return func(r *rand.Rand) (a, b float64) {
			s := size(r)
			return s * (100 + 2*r.NormFloat64()), s * (102 + 2*r.NormFloat64())
		}
	}
	for name, next := range map[string]draw{
		"tests of one size":     gain(func(*rand.Rand) float64 { return 1 }),
		"sizes from 1 to 10":    gain(func(r *rand.Rand) float64 { return 1 + 9*r.Float64() }),
		"scores beyond squares": gain(func(*rand.Rand) float64 { return 1e300 }),
	} {
		standings, median := simulate(400, next)
		t.Logf("%s: a median of %d pairs", name, median)
		if median > 50 || standings[Better] != *races {
			t.Errorf("%s: a median of %d pairs, and %v", name, median, standings)
		}
	}
}

func TestTheSequenceHoldsTheMeanAtEveryLook(t *testing.T) {
	random, scale, misses := rand.New(rand.NewPCG(3, 4)), NewScale(contest.Max, contest.Sum), 0
	for range *races {
		var sofar tally
		for range 100 {
			both := results(0, 0.1+random.NormFloat64())
			sofar.add(scale, Pair{both[0], both[1]})
			if e := sofar.sequential(contest.Max, 0.05).Difference; e.N >= 2 && (e.Low > 0.1 || e.High < 0.1) {
				misses++
				break
			}
		}
	}
	if 20*misses > *races {
		t.Errorf("%d of %d sequences missed the mean at some look", misses, *races)
	}
}

// The margin is where the mixture of likelihood ratios, computed the slow way, reaches 1/risk.
func TestSequenceMargin(t *testing.T) {
	for _, n := range []float64{15, 30, 1000} {
		mean := sequenceMargin(int(n), 0.05)
		sum, squares := n*mean, n-1+n*mean*mean
		likelihood := func(gain float64) (total float64) { // over every deviation, each scale alike
			typical := math.Sqrt(squares / n)
			for logScale := -2.0; logScale < 2; logScale += 0.002 {
				sd := typical * math.Exp(logScale)
				total += math.Exp(n/2 - n*logScale - squares/(2*sd*sd) + gain*sum/sd - n*gain*gain/2)
			}
			return total
		}
		ratio := 0.0
		for gain := -3.0; gain < 3; gain += 0.01 {
			ratio += 0.01 * math.Sqrt(caution/(2*math.Pi)) * math.Exp(-caution*gain*gain/2) * likelihood(gain)
		}
		if ratio /= likelihood(0); math.Abs(ratio-20) > 0.01 {
			t.Errorf("at the margin of %g pairs the ratio is %g, want 20", n, ratio)
		}
	}
}

func TestSequentialStandings(t *testing.T) {
	x := math.NaN()
	repeat := func(score float64, n int, more ...float64) []float64 {
		return append(slices.Repeat([]float64{score}, n), more...)
	}
	for name, tc := range map[string]struct {
		a, b []float64
		want Standing
	}{
		"none":                   {nil, nil, Unclear},
		"too few":                {repeat(5, FewestRacePairs-1), repeat(4, FewestRacePairs-1), Unclear},
		"just enough":            {repeat(5, FewestRacePairs), repeat(4, FewestRacePairs), Better},
		"worse":                  {repeat(4, 15), repeat(5, 15), Worse},
		"all tied":               {repeat(5, 99), repeat(5, 99), Unclear},
		"one disaster":           {repeat(5, 31), repeat(4, 30, 40), Unclear},
		"always fails":           {repeat(5, 11), repeat(x, 11), Worse},
		"both always fail":       {repeat(x, 99), repeat(x, 99), Unclear},
		"leads, but fails":       {repeat(5, 31), repeat(4, 30, x), Unclear},
		"leads, and both fail":   {repeat(5, 31, x), repeat(4, 30, x, 4), Better},
		"leads, and fails often": {repeat(5, 41), repeat(4, 30, repeat(x, 11)...), Worse},
	} {
		if c := NewScale(contest.Min, contest.Sum).Sequential(Pairs(results(tc.a...), results(tc.b...)), RaceConfidence); c.Standing != tc.want {
			t.Errorf("%s: got %+v", name, c)
		}
	}
}
