package game

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Generate returns the test of a seed. It follows the contest's distribution, but not its random numbers.
func Generate(seed uint64) *Test {
	random := rand.New(rand.NewPCG(seed, 0))
	spread := func() float64 { return math.Pow(100, random.Float64()) }

	t := &Test{Yield: [Kinds]int64{1}}
	for kind := 1; kind < Kinds; kind++ {
		t.Yield[kind] = int64(math.Round(spread()))
	}
	slices.Sort(t.Yield[:])
	for m := range Wait {
		t.Price[m] = int64(math.Round(float64(t.Yield[m.Kind()]) * math.Pow(500, float64(m.Level())) * spread()))
	}
	t.Price[0] = 1 // what the first apple buys
	return t
}
