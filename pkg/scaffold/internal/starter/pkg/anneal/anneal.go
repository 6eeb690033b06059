// Package anneal cools a search as its budget is spent. It knows no problem.
package anneal

import (
	"math"
	"math/rand"
	"time"
)

// movesPerLook is how many moves share one look at the clock, which costs more than a move.
const movesPerLook = 256

// A Budget ends a search when its time or its moves are spent, whichever comes first.
type Budget struct {
	Time  time.Duration
	Moves int // 0 leaves it to the clock
}

// A Schedule lowers the temperature geometrically over a budget.
type Schedule struct {
	startTemp, endTemp, temp float64
	began                    time.Time
	budget                   Budget
	moves                    int
	rng                      *rand.Rand
}

// Start starts a schedule now.
func Start(startTemp, endTemp float64, budget Budget, rng *rand.Rand) *Schedule {
	return &Schedule{
		startTemp: startTemp, endTemp: endTemp, temp: startTemp,
		began: time.Now(), budget: budget, rng: rng,
	}
}

// Next reports whether the budget allows another move.
func (s *Schedule) Next() bool {
	s.moves++
	if s.moves%movesPerLook != 0 {
		return true
	}
	progress := float64(time.Since(s.began)) / float64(s.budget.Time)
	if s.budget.Moves > 0 {
		progress = math.Max(progress, float64(s.moves)/float64(s.budget.Moves))
	}
	s.temp = s.startTemp * math.Pow(s.endTemp/s.startTemp, progress)
	return progress < 1
}

// Accept reports whether to make a move that raises the cost by delta.
func (s *Schedule) Accept(delta float64) bool {
	return delta <= 0 || delta < s.temp*s.rng.ExpFloat64()
}
