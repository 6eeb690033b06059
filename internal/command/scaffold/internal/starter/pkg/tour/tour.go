// Package tour is the problem: visit every city once and return to the first, by the shortest way.
//
// A test is the number of cities, then the x and y of each.
// An answer lists the cities, numbered from 0, in the order of the visits.
package tour

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"quench/pkg/fastio"
)

// A City is a point in the plane.
type City struct{ X, Y float64 }

// Distance returns the length of the straight way from c to d.
func (c City) Distance(d City) float64 {
	dx, dy := c.X-d.X, c.Y-d.Y
	return math.Sqrt(dx*dx + dy*dy)
}

// A Tour lists the numbers of the cities in the order of the visits.
type Tour []int

// Length returns the length of the round trip, which is its score.
func (t Tour) Length(cities []City) float64 {
	length := 0.0
	for i, city := range t {
		length += cities[city].Distance(cities[t[(i+1)%len(t)]])
	}
	return length
}

// Print writes the tour as an answer.
func (t Tour) Print(w io.Writer) {
	out := fastio.New(nil, w)
	out.WriteLine(t...)
	out.Flush()
}

// ReadCities reads a test.
func ReadCities(in *fastio.Stream) []City {
	cities := make([]City, in.Int())
	for i := range cities {
		cities[i] = City{in.Float(), in.Float()}
	}
	return cities
}

// Read reads an answer, and fails unless it visits each of n cities once.
func Read(r io.Reader, n int) (Tour, error) {
	in := bufio.NewReader(r)
	t, seen := make(Tour, n), make([]bool, n)
	for i := range t {
		if _, err := fmt.Fscan(in, &t[i]); err != nil {
			return nil, fmt.Errorf("visit %d of %d: %v", i+1, n, err)
		}
		if t[i] < 0 || t[i] >= n {
			return nil, fmt.Errorf("visit %d: there is no city %d", i+1, t[i])
		}
		if seen[t[i]] {
			return nil, fmt.Errorf("visit %d: city %d was visited before", i+1, t[i])
		}
		seen[t[i]] = true
	}
	var extra string
	if _, err := fmt.Fscan(in, &extra); err == nil {
		return nil, fmt.Errorf("%q follows the last visit", extra)
	}
	return t, nil
}
