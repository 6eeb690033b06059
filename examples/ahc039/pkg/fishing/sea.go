// Package fishing is the problem of AHC039, Purse Seine Fishing: its tests, its answers and their score.
package fishing

import (
	"math"
	"math/rand"

	"contest/pkg/fastio"
)

// Side is the largest coordinate of the square sea. The smallest is 0.
const Side = 100_000

// A Point is x and y. It is an array, so that code can serve either axis.
type Point [2]int

// A Sea is one test. No two fish share a point.
type Sea struct{ Mackerel, Sardines []Point }

// ReadSea reads a test.
func ReadSea(stream *fastio.Stream) Sea {
	n := stream.Int()
	fish := make([]Point, 2*n)
	for i := range fish {
		fish[i] = Point{stream.Int(), stream.Int()}
	}
	return Sea{fish[:n:n], fish[n:]}
}

// Write writes the test as ReadSea reads it.
func (s Sea) Write(stream *fastio.Stream) {
	stream.WriteLine(len(s.Mackerel))
	writePoints(stream, s.Mackerel)
	writePoints(stream, s.Sardines)
}

func writePoints(stream *fastio.Stream, points []Point) {
	for _, p := range points {
		stream.WriteLine(p[:]...)
	}
}

// Generate draws a test with n fish of each kind, by the contest's law. The contest's own have 5,000.
func Generate(seed int64, n int) Sea {
	random, taken := rand.New(rand.NewSource(seed)), map[Point]bool{}
	return Sea{drawKind(random, n, taken), drawKind(random, n, taken)}
}

// drawKind draws n fish from a mixture of 10 to 25 normal distributions, on points that are not yet taken.
func drawKind(random *rand.Rand, n int, taken map[Point]bool) []Point {
	between := func(low, high int) float64 { return float64(low + random.Intn(high-low+1)) }
	type shoal struct{ weight, x, y, spread float64 }
	shoals := make([]shoal, int(between(10, 25)))
	for i := range shoals {
		shoals[i] = shoal{random.Float64(), between(20_000, 80_000), between(20_000, 80_000), between(1000, 5000)}
	}
	var fish []Point
	for len(fish) < n {
		s := shoals[random.Intn(len(shoals))]
		if random.Float64() >= s.weight {
			continue // rejection sampling, so that each shoal is drawn in proportion to its weight
		}
		around := func(centre float64) int { return int(math.Round(centre + s.spread*random.NormFloat64())) }
		if p := (Point{around(s.x), around(s.y)}); p.inSea() && !taken[p] {
			fish, taken[p] = append(fish, p), true
		}
	}
	return fish
}

func (p Point) inSea() bool { return min(p[0], p[1]) >= 0 && max(p[0], p[1]) <= Side }
