// Ready is a kit like ../tools, in Go so that any machine can build it for Windows.
// It is gen, vis or tester, by the name of its file.
package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

func main() {
	switch strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") {
	case "gen":
		generate(read(os.Args[1]))
	case "vis":
		load := score(read(os.Args[1]), read(os.Args[2]))
		fmt.Printf("Score = %d\r\n", load)
		check(os.WriteFile("vis.html", fmt.Appendf(nil, "<html><body><p>a load of %d</p></body></html>", load), 0o644))
	case "tester":
		interact(string(must(io.ReadAll(os.Stdin))), exec.Command(os.Args[1]))
	}
}

func generate(seeds string) {
	check(os.MkdirAll("in", 0o755))
	for line, seed := range strings.Fields(seeds) {
		random := rand.New(rand.NewSource(int64(number(seed))))
		n := 20 + random.Intn(40)
		test := fmt.Appendf(nil, "%d %d\n", n, 10*n)
		for range n {
			test = fmt.Appendln(test, 1+random.Intn(100))
		}
		check(os.WriteFile(fmt.Sprintf("in/%04d.txt", line), test, 0o644))
	}
}

// score returns the load, or 0 for a wrong answer.
func score(test, answer string) (load int) {
	words, choices := strings.Fields(test), strings.Fields(answer)
	if len(choices) != number(words[0]) {
		return 0
	}
	for i, choice := range choices {
		load += number(choice) * number(words[2+i])
	}
	if load > number(words[1]) {
		return 0
	}
	return load
}

// interact shows the solver a crate only once it has chosen for the one before. It kills one that is wrong.
func interact(test string, solver *exec.Cmd) {
	questions, replies := must(solver.StdinPipe()), bufio.NewReader(must(solver.StdoutPipe()))
	check(solver.Start())
	heading, weights, _ := strings.Cut(test, "\n")
	fmt.Fprintln(questions, heading)
	var answer string
	for weight := range strings.Lines(weights) {
		fmt.Fprint(questions, weight)
		reply, _ := replies.ReadString('\n')
		answer += reply
	}
	fmt.Print(answer)
	load := score(test, answer)
	if load == 0 {
		solver.Process.Kill()
	} else if solver.Wait() != nil {
		os.Exit(1)
	}
	fmt.Fprintf(os.Stderr, "Score = %d\r\n", load)
}

func read(path string) string { return string(must(os.ReadFile(path))) }
func number(word string) int  { return must(strconv.Atoi(word)) }

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
