// Command bowl is a solver whose cost is least at Depth 0.7 and the largest Width.
// Its environment makes it log its starts, sleep, or score as a slower machine would.
package main

import (
	"fmt"
	"io"
	"math/rand"
	"os"
	"strconv"
	"strings"
	"time"

	"bowl/tuned"
)

func main() {
	input, _ := io.ReadAll(os.Stdin)
	words := strings.Fields(string(input))
	seed, _ := strconv.Atoi(words[len(words)-1])
	if log, err := os.OpenFile(os.Getenv("BOWL_LOG"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644); err == nil {
		fmt.Fprintln(log, seed)
	}
	pause, _ := time.ParseDuration(os.Getenv("BOWL_SLEEP"))
	time.Sleep(pause)
	slowness, _ := strconv.ParseFloat(os.Getenv("BOWL_SLOWNESS"), 64)
	miss := tuned.Depth - 0.7
	cost := (1000 + float64(seed%100)) * (1 + miss*miss - 0.02*float64(tuned.Width))
	fmt.Printf("%s%.3f\n", input, cost*(1+slowness)*(1+0.001*rand.NormFloat64()))
}
