package pack

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

// BenchmarkLowered has one compiler build a program as it is written and as packed for Go 1.12, and runs
// the two by turns. It reports the median ratio of their processor times. Where the linker happens
// to put a tight loop changes its speed by several percent, so each is linked in several layouts.
func BenchmarkLowered(b *testing.B) {
	const source, layouts = "./testdata/lowered", 8
	result, err := Pack(b.Context(), source, Options{Go: "1.12"})
	if err != nil {
		b.Fatal(err)
	}
	dir := b.TempDir()
	writeFile(b, filepath.Join(dir, "main.go"), result.Source)
	var written, lowered [layouts]string
	for i := range layouts {
		written[i], lowered[i] = filepath.Join(dir, fmt.Sprintf("written%d.exe", i)), filepath.Join(dir, fmt.Sprintf("lowered%d.exe", i))
		layout := fmt.Sprintf("-ldflags=-randlayout=%d", i+1)
		measure(b, ".", "go", "build", layout, "-o", written[i], source)
		measure(b, dir, "go", "build", layout, "-o", lowered[i], "main.go")
	}

	for _, loop := range []string{"segment-tree", "heap", "sort", "iterator"} {
		b.Run(loop, func(b *testing.B) {
			var ratios []float64
			for b.Loop() {
				layout := len(ratios) % layouts
				want, before := runLoop(b, written[layout], loop)
				got, after := runLoop(b, lowered[layout], loop)
				if got != want {
					b.Fatalf("lowered, it prints %q, want %q", got, want)
				}
				ratios = append(ratios, after.Seconds()/before.Seconds())
			}
			slices.Sort(ratios)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(stat.Quantile(0.5, stat.Empirical, ratios, nil), "lowered/written")
		})
	}
}

func runLoop(b *testing.B, program, loop string) (sum string, cpu time.Duration) {
	cmd := exec.Command(program, loop)
	out, err := cmd.Output()
	if err != nil {
		b.Fatal(err)
	}
	return string(out), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}
