// Solver reads a test from standard input and writes its answer to standard output.
package main

import (
	"ahc058/pkg/anneal"
	"ahc058/pkg/fastio"
	"ahc058/pkg/game"
	"ahc058/pkg/solver"
	"ahc058/tuned"
)

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	plan := solver.Solve(game.ReadTest(stream), anneal.Within(tuned.TimeLimit), anneal.Rand(tuned.Seed))
	plan.Write(stream)
}
