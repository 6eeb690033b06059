// Solve reads a seed, solves a test of half the usual size in 20 ms of counted work, and prints the score, negated.
package main

import (
	"fmt"
	"log"
	"runtime/debug"
	"time"

	"contest/pkg/anneal"
	"contest/pkg/fishing"
	"contest/pkg/solver"
)

func main() {
	debug.SetGCPercent(-1)
	var seed int64
	if _, err := fmt.Scan(&seed); err != nil {
		log.Fatal(err)
	}
	sea := fishing.Generate(seed, 2500)
	net := solver.Solve(sea, anneal.Clock(solver.Clock).Until(20*time.Millisecond), 1)
	if err := net.Validate(); err != nil {
		log.Fatal(err)
	}
	fmt.Println(-max(0, 1+caught(net, sea.Mackerel)-caught(net, sea.Sardines)))
}

// caught counts the fish in the net, by the even-odd rule. It is quicker than Net.Catch, which also looks for fish on
// an edge: the solver draws its edges clear of them.
func caught(net fishing.Net, fish []fishing.Point) (count int) {
	inside := make([]int, len(fish))
	for i, a := range net {
		b := net[(i+1)%len(net)]
		if left, width := min(a[0], b[0]), max(a[0]-b[0], b[0]-a[0]); width > 0 {
			for k, p := range fish {
				// A difference's sign bit stands for a comparison, which would be a branch that is hard to predict.
				inside[k] ^= ((left - 1 - p[0]) & (p[0] - left - width) & (p[1] - a[1])) >> 63
			}
		}
	}
	for _, mask := range inside {
		count -= mask
	}
	return count
}
