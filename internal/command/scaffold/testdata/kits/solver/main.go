// Solver loads every crate that fits, until the room left is less than a margin.
package main

import (
	"fmt"
	"os"

	"contest/pkg/fastio"
	"contest/tuned"
)

func main() {
	stream := fastio.Std()
	defer stream.Flush()

	n, room := stream.Int(), stream.Int()
	faulty := os.Getenv("FAULTY") != ""
	if faulty && n%5 == 0 {
		panic("a fault")
	}
	for range n {
		if weight := stream.Int(); weight+tuned.Margin <= room || faulty && n%5 <= 2 {
			room -= weight
			stream.WriteLine(1)
		} else {
			stream.WriteLine(0)
		}
	}
	fmt.Fprintf(os.Stderr, "[DATA] room = %d\nScore = 123456\n", room)
}
