package localcli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"quench/internal/command/batch"
	"quench/internal/runner/probe"
)

// shownFunctions is how many of a profile's functions are printed.
const shownFunctions = 15

func hottest(p *batch.Profile) []probe.Function {
	return p.Functions[:min(len(p.Functions), shownFunctions)]
}

// printProfile prints the hottest functions, if there is a profile.
func printProfile(w io.Writer, p *batch.Profile) {
	if p == nil {
		return
	}
	fmt.Fprintf(w, "\nthe hottest functions, in %.2fs of samples:\n", p.Total.Seconds())
	percent := func(d time.Duration) float64 { return 100 * d.Seconds() / p.Total.Seconds() }
	table := newTable(w)
	fmt.Fprintln(table, "  flat\t   cum\tfunction\twhere")
	for _, f := range hottest(p) {
		fmt.Fprintf(table, "%5.1f%%\t%5.1f%%\t%s\t%s:%d\n", percent(f.Flat), percent(f.Cumulative), oneLine(f.Name), oneLine(f.File), f.Line)
	}
	table.Flush()
	file := p.File
	if here, err := os.Getwd(); err == nil {
		if short, err := filepath.Rel(here, file); err == nil {
			file = short
		}
	}
	fmt.Fprintf(w, "\nfor more: go tool pprof %s\n", file)
}

type profileJSON struct {
	File      string         `json:"file"`
	Seconds   float64        `json:"sampled_seconds"`
	Functions []functionJSON `json:"functions"`
}

type functionJSON struct {
	Name       string  `json:"name"`
	Flat       float64 `json:"flat_seconds"`
	Cumulative float64 `json:"cumulative_seconds"`
}

func newProfileJSON(p *batch.Profile) *profileJSON {
	if p == nil {
		return nil
	}
	doc := &profileJSON{File: p.File, Seconds: p.Total.Seconds()}
	for _, f := range hottest(p) {
		doc.Functions = append(doc.Functions, functionJSON{f.Name, f.Flat.Seconds(), f.Cumulative.Seconds()})
	}
	return doc
}
