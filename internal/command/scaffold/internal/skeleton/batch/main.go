// Solver reads a test from standard input and writes its answer to standard output.
package main

import (
	"quench/internal/command/scaffold/internal/starter/tuned"
	"quench/pkg/anneal"
	"quench/pkg/fastio"
)

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	// The budget counts from the start of the process, and ends a little before contest.toml's time_limit.
	solve(stream, anneal.Within(tuned.TimeLimit))
}

func solve(stream *fastio.Stream, budget anneal.Budget) {
	// Read the test:
	//
	//	n := stream.Int()
	//	weights := stream.Ints(n)

	// Search while the budget lasts, with constants from tuned/space.toml. pkg/beam has a beam search.
	//
	//	random := anneal.Rand(tuned.Seed)
	//	run := anneal.Schedule{From: tuned.StartTemp, To: tuned.EndTemp}.Over(budget)
	//	for run.Next() {
	//		// Pick a move, and make it if it raises the cost by at most run.Allowance(random.Next()).
	//	}

	// Write the answer:
	//
	//	stream.WriteLine(answer...)
}
