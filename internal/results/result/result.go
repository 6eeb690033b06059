// Package result describes one run of a solver on one test: its verdict, its score and what was measured.
package result

import (
	"time"

	"quench/internal/settings/contest"
)

// A Verdict is a judge's word on one run.
type Verdict string

// The verdicts.
const (
	OK      Verdict = "ok"
	Invalid Verdict = "invalid"
	Late    Verdict = "late"
	Crashed Verdict = "crashed"

	MemoryLimit Verdict = "memory-limit"
	OutputLimit Verdict = "output-limit"
)

// Verdicts returns them all, in the order in which they are shown.
func Verdicts() []Verdict { return []Verdict{OK, Invalid, Late, Crashed, MemoryLimit, OutputLimit} }

// A Result is one run of a solver on one test file.
type Result struct {
	Seed    contest.Seed
	Repeat  int // from 1, if its run had each test several times; otherwise 0
	Verdict Verdict
	Reason  string         // why the verdict is not OK
	Score   float64        // 0 unless the verdict is OK
	Cases   []contest.Case // the parts of Score, if the problem gives them
	Time    time.Duration
	Memory  int64  // the peak, in bytes
	Stderr  string // its end; after a crash, the cause and the top frames
	Worker  string // where it ran

	CPU      time.Duration      // of all processors
	Data     map[string]float64 // from the solver's "[DATA] name = number" lines
	File     string             // the name of the test, if it is one of inputs
	Features map[string]float64 // of the test
	Test     Digest             // empty if the tester made it
	Tools    Digest             // of what scored it

	TimeLimit time.Duration
	Machine   Digest  // tells apart workers of one name
	Jobs      int     // how many solvers the worker ran at once
	Served    float64 // the share of the time in which it was ready to run that it had a processor; 0 if not measured
	Build     string  // the compiler and its settings

	// These may be large. Whoever keeps many results in memory should drop them.
	Answer  []byte
	Log     []byte // its standard error; the start and the end, if that is long
	Picture []byte // only if a tester drew it

	Dialogue Dialogue // with its tester, if that was recorded
	Probe    []byte   // the report of its Instrument
}

// A Key tells apart the results of one run.
type Key struct {
	Seed   contest.Seed
	Repeat int
}

// Key returns r's.
func (r Result) Key() Key { return Key{r.Seed, r.Repeat} }
