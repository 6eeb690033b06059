// Gen prints the test that belongs to a seed.
package main

import (
	"log"
	"os"
	"strconv"

	"contest/pkg/fastio"
	"contest/pkg/game"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: gen SEED")
	}
	seed, err := strconv.ParseUint(os.Args[1], 10, 64)
	if err != nil {
		log.Fatalf("the seed %q is no whole number from 0 up", os.Args[1])
	}
	stream := fastio.Std()
	defer stream.Flush()
	game.Generate(seed).Write(stream)
}
