package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"quench/pkg/scluster"
)

func TestReportDividesTotalsByDensity(t *testing.T) {
	table := filepath.Join(t.TempDir(), "best.tsv")
	rows := "seed\tcase\tN\tK\tmean\tbest\n1\t1\t60\t2\t0\t40\n1\t2\t2\t4\t0\t60\n2\t1\t60\t2\t0\t120\n2\t2\t2\t4\t0\t180\n"
	if err := os.WriteFile(table, []byte(rows), 0o644); err != nil {
		t.Fatal(err)
	}
	known, err := readBestKnown(table)
	if err != nil {
		t.Fatal(err)
	}
	cases := []scluster.Case{scluster.Scatter(60, 2, 1), scluster.Scatter(2, 4, 1)}
	var out strings.Builder
	if err := report(&out, []match{
		{cases, entry{costs: []float64{50, 100}}, entry{costs: []float64{100, 100}}, known[1]},
		{cases, entry{costs: []float64{150, 300}}, entry{costs: []float64{300, 300}}, known[2]},
	}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"below 0.05 0.5000 (0.5000 to 0.5000) 1.2500 (1.2500 to 1.2500)",
		"all 0.7500 (0.7500 to 0.7500) 1.5000 (1.5000 to 1.5000)",
	} {
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
			t.Errorf("the report lacks %q:\n%s", want, &out)
		}
	}
}
