//go:build linux

package endtoend

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

var studyTime = flag.Duration("study-time", 18*time.Second, "the budget of each study in BenchmarkShortSearch")

// BenchmarkShortSearch reports by how many percent a study lowers a perturbed solver's cost at the full time limit, in
// equal wall time, if it searches at that limit or at a fifth of it. The solvers count their work in proportion
// to the limit: the full one buys them 100 to 150 ms of it.
func BenchmarkShortSearch(b *testing.B) {
	searches := []struct{ name, limit string }{{"full", "900s"}, {"short", "180s"}}
	for _, solver := range []string{"anneal", "beam"} {
		for i := 4; i < 7; i++ {
			b.Run(fmt.Sprintf("%s/%d", solver, i+1), func(b *testing.B) {
				var before float64
				for _, search := range searches {
					p := tour(solver)(b)
					settings, err := os.ReadFile(filepath.Join(p.dir, "contest.toml"))
					p.check(err)
					p.write("contest.toml", strings.Replace(string(settings), `"10s"`, strconv.Quote(searches[0].limit), 1))
					p.perturb(nil, perturbations[i])
					if before == 0 {
						before = p.freshCost()
					}
					var study document
					p.check(json.Unmarshal(p.output(nil, "local", "tune", "--json", "--seed", strconv.Itoa(i+1),
						"--time", studyTime.String(), "--time-limit", search.limit), &study))
					gain := 0.0
					if study.Adopted {
						gain = 100 * (1 - p.freshCost()/before)
					}
					b.ReportMetric(gain, "%gain-"+search.name)
					b.ReportMetric(float64(study.Runs), "runs-"+search.name)
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

// freshCost returns the solver's total on seeds that no study uses.
func (p project) freshCost() float64 {
	const seeds = 80
	var run struct {
		Total    float64
		Verdicts struct{ OK int }
	}
	p.check(json.Unmarshal(p.output(nil, "local", "run", "--json", "--seeds", fmt.Sprint("1-", seeds)), &run))
	if run.Verdicts.OK != seeds {
		p.t.Fatalf("only %d of %d runs have a score", run.Verdicts.OK, seeds)
	}
	return run.Total
}
