// Score prints an answer's score, or says why the answer is invalid and exits with 1.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"quench/internal/command/scaffold/internal/starter/pkg/tour"
	"quench/pkg/fastio"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: score IN OUT")
	}
	cities := tour.ReadCities(fastio.New(open(os.Args[1]), os.Stdout))
	answer, err := tour.Read(open(os.Args[2]), len(cities))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", answer.Length(cities))
}

func open(path string) *bytes.Reader {
	data, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	return bytes.NewReader(data)
}
