package landscape

import (
	"fmt"
	"math"
	"math/rand/v2"

	"quench/pkg/contest"
	"quench/pkg/params"
	"quench/pkg/run"
)

// A constant is one of a rugged solver's. A case's density runs from -1 to 1.
type constant struct {
	points           params.Space // one, or two of a curve along the density
	best, shift      float64      // the best position is best + shift·density
	steepness, touch float64      // the valley is steepness·(1 + touch·density) steep
	lean             float64
}

func (c constant) miss(v params.Values, density float64) float64 {
	return c.points.Along(v, density) - c.best - c.shift*density
}

func (c constant) cost(miss, density float64) float64 {
	m := c.lean * miss
	return c.steepness * (1 + c.touch*density) * 2 * (math.Exp(m) - m - 1) / square(c.lean)
}

type solver []constant

func (s solver) excess(v params.Values, density float64) (sum float64) {
	for _, c := range s {
		sum += c.cost(c.miss(v, density), density)
	}
	return sum
}

// Spoiled imitates testdata/realcase, in one of its spoilings. Its figures were fitted to 5,940 runs of that solver: 56
// shallow and lopsided valleys, that differ with the test's density, under 2% of noise with heavy tails and rare disasters.
func Spoiled(spoiling uint64) Landscape {
	return rugged("spoiled", spoiling, 56, 0, 1, 2000, 0.2)
}

// NearlyTuned is the same kind of solver near its best, with 60 cases in a file, curves along their density and a small budget.
func NearlyTuned(spoiling uint64) Landscape {
	return rugged("nearly tuned", spoiling, 36, 14, 60, 400, 0)
}

func rugged(name string, spoiling uint64, constants, curves, cases, runs int, spoil float64) Landscape {
	random := rand.New(rand.NewPCG(spoiling, 2))
	l := Landscape{Name: name, Goal: contest.Min, Runs: runs}
	s := make(solver, constants)
	for i := range s {
		c := constant{
			best: 0.25 + 0.55*random.Float64(), shift: 0.08 * random.NormFloat64(),
			steepness: 0.75 * math.Exp(random.NormFloat64()), touch: float64(random.IntN(3) - 1), lean: 12*random.Float64() - 6,
			points: params.Space{{Name: fmt.Sprintf("P%d", i), Max: 1}},
		}
		if i < curves {
			c.points = params.Space{
				{Name: fmt.Sprintf("P%d@-1", i), Max: 1, Point: params.Point{Feature: "density", At: -1, Before: -1, After: 1}},
				{Name: fmt.Sprintf("P%d@1", i), Max: 1, Point: params.Point{Feature: "density", At: 1, Before: -1, After: 1}},
			}
		}
		for k, p := range c.points {
			start, step := c.best+c.shift*p.Point.At+0.07*random.NormFloat64(), spoil*float64(2*random.IntN(2)-1)
			if start+step < 0 || start+step > 1 {
				step = -step
			}
			c.points[k].Default = p.Nearest(start + step)
		}
		s[i], l.Space = c, append(l.Space, c.points...)
	}
	densities := []float64{-0.775, 0, 0.775} // with these weights they average a smooth function well
	mean := func(v params.Values) float64 {
		return (5*s.excess(v, densities[0]) + 8*s.excess(v, densities[1]) + 5*s.excess(v, densities[2])) / 18
	}
	least := make(params.Values)
	for _, c := range s {
		for _, p := range c.points {
			least[p.Name] = c.best + c.shift*(p.Point.At+float64(2-len(c.points))*c.touch/3)
		}
	}
	l.Regret = func(v params.Values) float64 { return mean(v) - mean(least) }
	l.Run = func(v params.Values, seed contest.Seed, random *rand.Rand) run.Result {
		result, file := run.Result{Verdict: run.OK}, ofSeed(seed)
		for range cases {
			c := s.solve(v, file, random)
			result.Score, result.Cases = result.Score+c.Score, append(result.Cases, c)
		}
		return result
	}
	return l
}

// solve simulates the next case of a file.
func (s solver) solve(v params.Values, file, random *rand.Rand) contest.Case {
	density := 2*file.Float64() - 1
	size, noise := 4e4*math.Exp(0.35*file.NormFloat64()), 1.6*math.Exp(-0.35*density+0.35*file.NormFloat64())
	excess := s.excess(v, density)
	excess += math.Hypot(noise, 0.45*excess*noise/1.7) * random.NormFloat64() * math.Exp(0.3*random.NormFloat64())
	if risk := s[0].miss(v, 0) + s[1].miss(v, 0) - s[2].miss(v, 0); random.Float64() < 0.3/(1+math.Exp(7-10*risk)) {
		excess += 300
	}
	return contest.Case{Score: size * (1 + excess/100), Features: map[string]float64{"density": density}}
}
