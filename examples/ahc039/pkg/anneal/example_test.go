package anneal_test

import (
	"fmt"
	"math"
	"time"

	"contest/pkg/anneal"
)

// Split some weights into two piles that weigh the same.
func Example() {
	weights := []float64{31, 7, 19, 4, 26, 13, 22, 8}
	gap := 0.0 // a weight in the second pile is negative
	for _, w := range weights {
		gap += w
	}
	best, random := gap, anneal.Rand(1)

	run := anneal.Schedule{From: 40, To: 1}.Over(anneal.Within(time.Hour)) // in a solver, tuned.TimeLimit
	run.Moves = 100_000
	for run.Next() {
		bits := random.Next()
		i := bits.Below(len(weights))
		if moved := gap - 2*weights[i]; math.Abs(moved)-math.Abs(gap) <= run.Allowance(bits>>16) {
			gap, weights[i] = moved, -weights[i]
			best = min(best, math.Abs(gap))
		}
	}
	fmt.Println(best, run.Count())
	// Output: 0 100000
}

// Phases share the time up to the judge's limit, whatever starting and reading have taken of it.
func ExampleWithin() {
	whole := anneal.Within(time.Hour)
	greedy := whole.Share(0.1)
	fmt.Println(greedy.Left() < 6*time.Minute, whole.Left() < 57*time.Minute, whole.Spent())
	// Output: true true false
}

func ExampleProcessClock() {
	time.Sleep(10 * time.Millisecond) // set-up, before anyone thought of the clock
	clock := anneal.ProcessClock()
	fmt.Println(clock() >= 10*time.Millisecond)
	// Output: true
}

// Roll 16 balls down a bumpy slope. After each round, the better half roll on.
func ExampleHalve() {
	height := func(x *float64) float64 { return *x**x/100 - math.Cos(*x) }
	roll := func(x *float64, _ anneal.Budget) { *x -= *x/50 + math.Sin(*x) }
	var balls []float64
	for i := range 16 {
		balls = append(balls, float64(4*i-31))
	}
	budget := anneal.Within(time.Hour)
	for rounds := 4; rounds > 0; rounds-- {
		balls = anneal.Halve(balls, 0.5, budget.Share(1/float64(rounds)), roll, height)
	}
	fmt.Printf("%d ball, at height %.2f\n", len(balls), height(&balls[0]))
	// Output: 1 ball, at height -1.00
}

func ExampleBest() {
	state := "start"
	best := anneal.NewBest(10, func() { fmt.Println("saving", state) })
	for _, cost := range []float64{8, 5, 7, 6} {
		best.Before(cost)
		state = fmt.Sprint("the state of cost ", cost)
	}
	best.Flush()
	// Output: saving the state of cost 5
}
