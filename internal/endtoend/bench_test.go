//go:build unix

package endtoend

import (
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// BenchmarkTunecase reports the regret that `tune --runs 2000` leaves in testdata/tunecase.
func BenchmarkTunecase(b *testing.B) {
	var regrets []float64
	for b.Loop() {
		p := copyProject(b, "../../testdata/tunecase")
		p.start("tune", "--runs", "2000").exits(0)
		cmd := exec.Command("go", "run", ".", "regret")
		cmd.Dir = p.dir
		out, _ := cmd.CombinedOutput()
		regret, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
		if err != nil {
			b.Fatalf("%s", out)
		}
		regrets = append(regrets, regret)
	}
	slices.Sort(regrets)
	b.ReportMetric(regrets[len(regrets)/2], "median")
	b.ReportMetric(regrets[len(regrets)-1], "worst")
}

// BenchmarkWorkers reports the share of linear speed-up that 32 workers reach with a solver that sleeps.
// Linear is the sleeping alone, shared out evenly. The clock runs from when the coordinator
// listens until it exits, so it covers the workers' joining and their fetching of the solver.
func BenchmarkWorkers(b *testing.B) {
	const workers, each, sleep = 32, 20, 2 * time.Second
	for _, args := range [][]string{{"run", "--seeds", fmt.Sprint("1-", workers*each)}, {"tune", "--runs", fmt.Sprint(workers * each)}} {
		b.Run(args[0], func(b *testing.B) {
			for b.Loop() {
				p := copyProject(b, "testdata/bowl").with("BOWL_SLEEP=" + sleep.String())
				coordinator := p.coordinate(anyPort, args...)
				address := coordinator.address()
				began := time.Now()
				for range workers {
					p.worker("--join", address)
				}
				coordinator.exits(0)
				took := time.Since(began)
				if p.starts() != workers*each {
					b.Fatalf("the solver started %d times", p.starts())
				}
				b.ReportMetric(100*float64(each*sleep)/float64(took), "%linear")
			}
		})
	}
}
