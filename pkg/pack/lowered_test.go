package pack

import (
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// BenchmarkLowered has one compiler build a program as it is written and as packed for Go 1.12, and runs
// the two by turns. It reports the ratio of their shortest processor times.
func BenchmarkLowered(b *testing.B) {
	const source = "./testdata/lowered"
	result, err := Pack(b.Context(), source, Options{Go: "1.12"})
	if err != nil {
		b.Fatal(err)
	}
	dir := b.TempDir()
	written, lowered := filepath.Join(dir, "written.exe"), filepath.Join(dir, "lowered.exe")
	writeFile(b, filepath.Join(dir, "main.go"), result.Source)
	measure(b, ".", "go", "build", "-o", written, source)
	measure(b, dir, "go", "build", "-o", lowered, "main.go")

	for _, loop := range []string{"segment-tree", "heap", "sort", "iterator"} {
		b.Run(loop, func(b *testing.B) {
			times, sums := map[string][]time.Duration{}, map[string]string{}
			for b.Loop() {
				for _, program := range []string{written, lowered} {
					cmd := exec.Command(program, loop)
					sum, err := cmd.Output()
					if err != nil {
						b.Fatal(err)
					}
					sums[program] = string(sum)
					times[program] = append(times[program], cmd.ProcessState.UserTime()+cmd.ProcessState.SystemTime())
				}
			}
			if sums[lowered] != sums[written] {
				b.Fatalf("lowered, it prints %q, want %q", sums[lowered], sums[written])
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(slices.Min(times[lowered]).Seconds()/slices.Min(times[written]).Seconds(), "lowered/written")
		})
	}
}
