// Package anneal cools a search by the clock. It knows no problem.
package anneal

import (
	"math"
	"math/rand"
	"time"
)

// movesPerLook is how many moves share one look at the clock, which costs more than a move.
const movesPerLook = 256

// A Schedule lowers the temperature geometrically over a budget of time.
type Schedule struct {
	startTemp, endTemp, temp float64
	began                    time.Time
	budget                   time.Duration
	moves                    int
	rng                      *rand.Rand
}

// Start starts a schedule now.
func Start(startTemp, endTemp float64, budget time.Duration, rng *rand.Rand) *Schedule {
	return &Schedule{
		startTemp: startTemp, endTemp: endTemp, temp: startTemp,
		began: time.Now(), budget: budget, rng: rng,
	}
}

// Next reports whether there is time for another move.
func (s *Schedule) Next() bool {
	s.moves++
	if s.moves%movesPerLook != 0 {
		return true
	}
	progress := float64(time.Since(s.began)) / float64(s.budget)
	s.temp = s.startTemp * math.Pow(s.endTemp/s.startTemp, progress)
	return progress < 1
}

// Accept reports whether to make a move that raises the cost by delta.
func (s *Schedule) Accept(delta float64) bool {
	return delta <= 0 || delta < s.temp*s.rng.ExpFloat64()
}
