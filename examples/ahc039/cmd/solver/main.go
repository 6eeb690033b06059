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

	solver.Solve(fishing.ReadSea(stream), anneal.Within(tuned.TimeLimit), 1).Write(stream)
}
