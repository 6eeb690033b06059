//go:build unix

package endtoend

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// patientSolver takes 100 ms, and then loads no crate but the first.
const patientSolver = `package main

import (
	"time"

	"contest/pkg/fastio"
)

func main() {
	time.Sleep(100 * time.Millisecond)
	stream := fastio.Std()
	defer stream.Flush()
	n, _ := stream.Int(), stream.Int()
	for i := range n {
		stream.Int()
		stream.WriteLine(max(1-i, 0))
	}
}
`

// BenchmarkKit reports how much longer `run` takes than a shell loop over a kit's own tools, one seed at a time.
// They take turns, and the fastest round of each counts, since other load only adds time.
// The time of `run` includes its build of the solver, and that of the loop does not. It needs cargo.
func BenchmarkKit(b *testing.B) {
	const seeds = 100
	for form, step := range map[string]string{
		"batch":       `./solver < $test > out.txt; $tools/vis $test out.txt`,
		"interactive": `$tools/tester ./solver < $test > out.txt`,
	} {
		b.Run(form, func(b *testing.B) {
			p := kitProject(b, form == "interactive")
			loop := fmt.Sprintf(`tools=tools/target/release; seq %d > seeds.txt; $tools/gen seeds.txt
				for test in in/*; do %s; done; rm -r in`, seeds, step)
			var byHand, byQuench []time.Duration
			for b.Loop() {
				began := time.Now()
				if scores := strings.Count(p.shell(loop), "Score = "); scores != seeds {
					b.Fatalf("the loop gave %d scores", scores)
				}
				byHand, began = append(byHand, time.Since(began)), time.Now()
				p.start("run", "--jobs", "1", "--seeds", fmt.Sprint("1-", seeds)).exits(0).says(fmt.Sprintf(": %d ok", seeds))
				byQuench = append(byQuench, time.Since(began))
			}
			b.ReportMetric(100*(slices.Min(byQuench).Seconds()/slices.Min(byHand).Seconds()-1), "%added")
			b.ReportMetric(1000*slices.Min(byHand).Seconds()/seeds, "ms/seed-by-hand")
		})
	}
}

// kitProject starts a project from a kit, with patientSolver in it and built as ./solver.
func kitProject(b *testing.B, interactive bool) project {
	kit := copyProject(b, "../../../internal/command/scaffold/testdata/kits/tools")
	if !interactive {
		kit.shell("rm src/bin/tester.rs")
	}
	p := kit
	p.dir = b.TempDir()
	p.start("init", ".", "--kit", kit.dir, "--goal", "max", "--time-limit", "10s").exits(0)
	if err := os.WriteFile(filepath.Join(p.dir, "cmd/solver/main.go"), []byte(patientSolver), 0o644); err != nil {
		b.Fatal(err)
	}
	p.shell("go build -o solver ./cmd/solver")
	return p
}

func (p project) shell(script string) string {
	p.t.Helper()
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = p.dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		p.t.Fatalf("%s: %v\n%s", script, err, out)
	}
	return string(out)
}
