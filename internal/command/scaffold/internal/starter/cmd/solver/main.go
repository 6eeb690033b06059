// Solver reads a test from standard input and writes its answer to standard output.
package main

import (
	"quench/internal/command/scaffold/internal/starter/pkg/solver"
	"quench/internal/command/scaffold/internal/starter/pkg/tour"
	"quench/internal/command/scaffold/internal/starter/tuned"
	"quench/pkg/anneal"
	"quench/pkg/fastio"
)

// moves ends the toy long before its time is up, so that it tunes in seconds. For a real problem, make it 0.
const moves = 300000

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	cities := tour.ReadCities(stream)
	// The budget counts from the start of the process, and ends a little before contest.toml's time_limit.
	budget := anneal.Within(tuned.TimeLimit)
	stream.WriteLine(solver.Solve(cities, budget, moves)...)
}
