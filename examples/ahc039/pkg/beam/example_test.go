package beam_test

import (
	"fmt"
	"math"
	"time"

	"contest/pkg/anneal"
	"contest/pkg/beam"
)

// The shortest way from the first of some cities through all the others.
func Example() {
	cities := [][2]float64{{0, 0}, {1, 0}, {-2, 0}, {5, 0}, {5, 1}, {-2, 1}}
	leg := func(a, b int) float64 { return math.Hypot(cities[a][0]-cities[b][0], cities[a][1]-cities[b][1]) }

	type walk struct {
		visited uint64
		at      int
	}
	turns := len(cities) - 1
	search := beam.New(walk{visited: 1}, 100, turns, func(next, from *walk, city int) {
		*next = walk{from.visited | 1<<city, city}
	})
	budget := anneal.WallClock().Until(time.Hour) // in a solver, anneal.Within(tuned.TimeLimit)
	for turn := range turns {
		search.Pace(budget.Left(), turns-turn)
		for i, w := range search.States() {
			for city := range cities {
				if w.visited>>city&1 == 0 {
					// Walks that end in one city, having seen the same ones, are duplicates.
					search.Offer(i, city, search.Cost(i)+leg(w.at, city), (w.visited|1<<city)<<8|uint64(city))
				}
			}
		}
		search.Advance()
	}
	fmt.Printf("%v %.2f\n", search.Path(0), search.Cost(0))
	// Output: [2 5 1 3 4] 11.16
}
