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

// BenchmarkFormulas reports the regret that `tune --runs 2000` leaves in the projects whose cost is a formula.
func BenchmarkFormulas(b *testing.B) {
	for _, name := range []string{"tunecase", "mixedcase"} {
		b.Run(name, func(b *testing.B) {
			var regrets []float64
			for b.Loop() {
				regrets = append(regrets, regretAfterStudy(b, name))
			}
			slices.Sort(regrets)
			b.ReportMetric(regrets[len(regrets)/2], "median")
			b.ReportMetric(regrets[len(regrets)-1], "worst")
		})
	}
}

func regretAfterStudy(b *testing.B, name string) float64 {
	p := copyProject(b, "../../../testdata/"+name)
	tune := p.start("tune", "--runs", "2000")
	<-tune.ended // however long that takes
	tune.exits(0)
	cmd := exec.Command("go", "run", ".", "regret")
	cmd.Dir = p.dir
	out, _ := cmd.CombinedOutput()
	regret, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil {
		b.Fatalf("%s", out)
	}
	return regret
}

// BenchmarkWorkers reports the share of linear speed-up that 32 workers reach with a solver that sleeps:
// the time that one worker takes for its share of the runs, against the time that 32 take for all.
func BenchmarkWorkers(b *testing.B) {
	const workers = 32
	for b.Loop() {
		alone := timeWorkers(b, 1, "run", "--seeds", "1-%d")
		b.ReportMetric(100*alone/timeWorkers(b, workers, "run", "--seeds", "1-%d"), "%linear-run")
		b.ReportMetric(100*alone/timeWorkers(b, workers, "tune", "--runs", "%d"), "%linear-tune")
		b.ReportMetric(alone, "s-alone")
	}
}

// timeWorkers returns the seconds from when a coordinator listens until it exits, with 20 runs of 2 s
// for each worker. That covers the waiting workers' joining, and their fetching of the solver.
func timeWorkers(b *testing.B, workers int, command, flag, format string) float64 {
	runs := 20 * workers
	p := copyProject(b, "testdata/bowl").with("BOWL_SLEEP=2s")
	first := p.coordinate(anyPort, "run")
	address := first.address()
	first.kill()
	for range workers {
		worker := p.worker("--join", address)
		worker.says("is waiting")
		defer worker.kill()
	}
	coordinator := p.coordinate(address, command, flag, fmt.Sprintf(format, runs))
	coordinator.address()
	began := time.Now()
	if coordinator.exits(0); p.starts() != runs {
		b.Fatalf("the solver started %d times, want %d", p.starts(), runs)
	}
	return time.Since(began).Seconds()
}
