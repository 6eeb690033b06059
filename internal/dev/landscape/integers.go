package landscape

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// SmallIntegers returns a random landscape of one to three ints with two to seven values each, some on a log scale and
// some joined by an order, followed by so many reals. The optimum is clear: any other ints cost at least the noise of one run.
func SmallIntegers(seed uint64, reals int) Landscape {
	const noise = 0.3 // percent
	random := rand.New(rand.NewPCG(seed, 2))
	for {
		space := randomIntegers(random)
		settings := settingsOf(space)
		if len(settings) < 2 {
			continue
		}
		best, start := settings[random.IntN(len(settings))], settings[random.IntN(len(settings))]
		loss := randomValley(random, space, best)
		if maps.Equal(start, best) || slices.ContainsFunc(settings, func(v params.Values) bool { return loss(v) < 1 && !maps.Equal(v, best) }) {
			continue
		}
		for i, p := range space {
			space[i].Default = start[p.Name]
		}
		others := numbered(reals, func(int) float64 { return random.Float64() })
		goal := []contest.Goal{contest.Min, contest.Max}[random.IntN(2)]
		l := noisy("small integers", append(space, others...), goal, 400, noise, func(v params.Values) float64 {
			sum := loss(v)
			for _, p := range others {
				sum += 20 * square(v[p.Name]-0.35)
			}
			return noise * sum
		})
		l.Best = best
		return l
	}
}

func randomIntegers(random *rand.Rand) params.Space {
	space := make(params.Space, 1+random.IntN(3))
	for i := range space {
		p := params.Param{Name: fmt.Sprint("K", i), Int: true, Min: []float64{-3, 0, 1, 1, 1, 2, 4}[random.IntN(7)]}
		if i > 0 && random.IntN(3) == 0 {
			space[i-1].Below, p.Min = p.Name, space[i-1].Min+float64(random.IntN(2))
		}
		p.Max, p.Log = p.Min+float64(1+random.IntN(6)), p.Min > 0 && random.IntN(2) == 0
		space[i] = p
	}
	return space
}

// settingsOf lists the values that a space of ints allows.
func settingsOf(space params.Space) []params.Values {
	settings := []params.Values{{}}
	for _, p := range space {
		var longer []params.Values
		for _, v := range settings {
			for v[p.Name] = p.Min; v[p.Name] <= p.Max; v[p.Name]++ {
				longer = append(longer, maps.Clone(v))
			}
		}
		settings = longer
	}
	for _, o := range space.Orders() {
		settings = slices.DeleteFunc(settings, func(v params.Values) bool { return !o.Holds(v) })
	}
	return settings
}

// randomValley returns a loss, in deviations of the noise, that is 0 at best. Each int has a shape and a steepness
// of its own, and its best value may depend on the next int.
func randomValley(random *rand.Rand, space params.Space, best params.Values) func(params.Values) float64 {
	shapes := []func(float64) float64{
		square, square, math.Abs,
		func(m float64) float64 { return math.Sqrt(math.Abs(m)) },
		func(m float64) float64 { return square(max(2*m, -0.7*m)) },
		func(m float64) float64 { return max(0.6*m, -3*m) },
	}
	var terms []func(params.Values) float64
	for i, p := range space {
		shape, steepness := shapes[random.IntN(len(shapes))], math.Pow(12, random.Float64())
		next, lean := space[(i+1)%len(space)].Name, 0.0
		if next != p.Name && random.IntN(3) == 0 {
			lean = 2*random.Float64() - 1
		}
		p.Log = p.Log && random.IntN(2) == 0 // the declared scale may not be the solver's
		terms = append(terms, func(v params.Values) float64 {
			miss := (p.Position(v[p.Name]) - p.Position(best[p.Name])) * (p.Max - p.Min)
			return steepness * shape(miss+lean*(v[next]-best[next]))
		})
	}
	return func(v params.Values) (sum float64) {
		for _, term := range terms {
			sum += term(v)
		}
		return sum
	}
}
