// Gen prints the test that belongs to a seed.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"os"
	"strconv"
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
	rng := rand.New(rand.NewSource(int64(seed)))
	n := 80 + rng.Intn(41)
	fmt.Println(n)
	for range n {
		fmt.Println(rng.Intn(1000), rng.Intn(1000))
	}
}
