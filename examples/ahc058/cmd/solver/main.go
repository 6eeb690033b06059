// Solver reads a test from standard input and writes its answer to standard output.
package main

import (
	"contest/pkg/anneal"
	"contest/pkg/fastio"
	"contest/pkg/game"
	"contest/pkg/solver"
	"contest/tuned"
)

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	plan := solver.Solve(game.ReadTest(stream), anneal.Within(tuned.TimeLimit), anneal.Rand(tuned.Seed))
	plan.Write(stream)
}
