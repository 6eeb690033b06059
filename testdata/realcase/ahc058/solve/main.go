// Solve reads a seed, solves its test in 20 ms of counted work, and prints the score, negated.
package main

import (
	"fmt"
	"log"
	"runtime/debug"
	"time"

	"ahc058/pkg/anneal"
	"ahc058/pkg/game"
	"ahc058/pkg/solver"
)

func main() {
	debug.SetGCPercent(-1)
	var seed int64
	if _, err := fmt.Scan(&seed); err != nil {
		log.Fatal(err)
	}
	test := game.Generate(uint64(seed))
	score, err := test.Score(solver.Solve(test, anneal.Clock(solver.Clock).Until(20*time.Millisecond), 1))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(-score)
}
