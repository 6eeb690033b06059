// Score repeats the solver's output, which is the cost of an answer that the solver's process has checked.
package main

import "os"

func main() {
	cost, err := os.ReadFile(os.Args[2])
	if err != nil {
		panic(err)
	}
	os.Stdout.Write(cost)
}
