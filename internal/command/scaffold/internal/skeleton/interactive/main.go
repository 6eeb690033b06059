// Solver talks with the contest's tester over standard input and output.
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
	// Read what the tester tells of the test:
	//
	//	turns := stream.Int()

	// Play. What you write is sent as soon as you wait for a reply, so nothing needs a Flush.
	// pkg/anneal and pkg/beam have searches, and tuned/space.toml the constants to tune.
	//
	//	for turn := range turns {
	//		thinking := budget.Share(1 / float64(turns-turn))
	//		stream.WriteLine(choose(thinking)...)
	//		learn(stream.Int())
	//	}
}
