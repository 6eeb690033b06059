// Solver reads a test from standard input and writes its answer to standard output.
package main

import (
	"contest/pkg/anneal"
	"contest/pkg/fastio"
	"contest/pkg/fishing"
	"contest/pkg/solver"
	"contest/tuned"
)

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	sea := fishing.ReadSea(stream)
	solver.Solve(sea, anneal.Within(tuned.TimeLimit), anneal.Rand(tuned.Seed)).Write(stream)
}
