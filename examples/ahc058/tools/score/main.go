// Score prints an answer's score, or says why the answer is invalid and exits with 1.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"contest/pkg/fastio"
	"contest/pkg/game"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: score IN OUT")
	}
	test := game.ReadTest(fastio.New(strings.NewReader(read(os.Args[1])), os.Stdout))
	plan, err := game.ParsePlan(read(os.Args[2]))
	if err != nil {
		log.Fatal(err)
	}
	score, err := test.Score(plan)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(score)
}

// read returns a file's text, without the byte order mark that some editors put first.
func read(path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	return strings.TrimPrefix(string(data), "\ufeff")
}
