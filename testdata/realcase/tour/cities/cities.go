// Package cities is a problem for two solvers: find a round trip whose length, with a fine
// for each city that it leaves out, is least.
package cities

import (
	"cmp"
	"log"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A City lies in a square of side 1000.
type City struct{ X, Y, Fine float64 }

// A Map is a test.
type Map []City

// Numbers returns the whole numbers of a test or an answer.
func Numbers(text []byte, err error) []int {
	var numbers []int
	for word := range strings.FieldsSeq(string(text)) {
		n, fault := strconv.Atoi(word)
		numbers, err = append(numbers, n), cmp.Or(err, fault)
	}
	if err != nil {
		log.Fatal(err)
	}
	return numbers
}

// New makes a map of three numbers for each city.
func New(numbers []int) (m Map) {
	for c := range slices.Chunk(numbers, 3) {
		m = append(m, City{float64(c[0]), float64(c[1]), float64(c[2])})
	}
	return m
}

// Leg returns the distance between two cities.
func (m Map) Leg(a, b int) float64 {
	x, y := m[a].X-m[b].X, m[a].Y-m[b].Y
	return math.Sqrt(x*x + y*y)
}

// Nearest returns each city's k nearest, in order.
func (m Map) Nearest(k int) [][]int {
	lists, legs := make([][]int, len(m)), make([]float64, len(m))
	for a := range m {
		list := make([]int, 0, k+1)
		for b := range m {
			legs[b] = m.Leg(a, b)
			at := len(list)
			for at > 0 && legs[list[at-1]] > legs[b] {
				at--
			}
			if b != a && at < k {
				list = slices.Insert(list[:min(len(list), k-1)], at, b)
			}
		}
		lists[a] = list
	}
	return lists
}

// Cost returns the cost of a tour, and ends the program if it visits a city twice.
func (m Map) Cost(tour []int) (cost float64) {
	seen := make([]bool, len(m))
	for i, a := range tour {
		if seen[a] {
			log.Fatalf("city %d comes twice", a)
		}
		seen[a], cost = true, cost+m.Leg(a, tour[(i+1)%len(tour)])
	}
	for a, city := range m {
		if !seen[a] {
			cost += city.Fine
		}
	}
	return cost
}
