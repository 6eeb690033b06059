// Command bench compares the submission with another SCLUSTER solver, side by side, a core each.
//
//	bench -yardstick PATH [-first SEED] [-files N]
//	bench -yardstick PATH -judge judge.py -best best-known.tsv
//
// PATH is a program, or the folder of its source, that takes its time as -secs.
// The second form runs on the files that the table of best known costs covers.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"quench/internal/runner/process"
	"quench/pkg/scluster"
)

var (
	submission = flag.String("submission", "submit/main.go", "the packed `file`, or a program that another compiler built from it")
	yardstick  = flag.String("yardstick", "", "the other solver's program or source `folder`")
	first      = flag.Int64("first", 7001, "the first `seed`; use ones that were never tuned on")
	files      = flag.Int64("files", 20, "how many files to run")
	judge      = flag.String("judge", "", "a Python `script` whose \"gen SEED\" makes the files of -best")
	best       = flag.String("best", "", "a `table` of the best known cost of each case")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *yardstick == "" || (*judge == "") != (*best == "") {
		log.Print("bench: give YARDSTICK=path, and JUDGE=path with BEST=path or neither")
		os.Exit(2)
	}
	if err := bench(); err != nil {
		log.Fatal("bench: ", err)
	}
}

func bench() error {
	dir, err := os.MkdirTemp("", "quench-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	ours, err1 := build(*submission, filepath.Join(dir, "ours.exe"))
	theirs, err2 := build(*yardstick, filepath.Join(dir, "theirs.exe"))
	known, err3 := readBestKnown(*best)
	if err := errors.Join(err1, err2, err3); err != nil {
		return err
	}
	if known != nil {
		*first, *files = 1, int64(len(known))
	}
	var matches []match
	for seed := *first; seed < *first+*files; seed++ {
		m, err := play(seed, []string{ours}, []string{theirs, "-secs", "4.8"})
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		if m.best = known[seed]; known != nil && len(m.best) != len(m.cases) {
			return fmt.Errorf("%s lists %d cases for seed %d, which has %d", *best, len(m.best), seed, len(m.cases))
		}
		log.Printf("seed %d: %.4f in %.2fs", seed, m.ours.total()/m.theirs.total(), m.ours.Time.Seconds())
		matches = append(matches, m)
	}
	return report(os.Stdout, matches)
}

// build returns the program at path, which it first compiles to out if that is a Go file or a folder.
func build(path, out string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	cmd := exec.Command("go", "build", "-o", out, path)
	if info.IsDir() {
		cmd = exec.Command("go", "build", "-C", path, "-o", out, ".")
	} else if filepath.Ext(path) != ".go" {
		return filepath.Abs(path)
	}
	if text, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", path, err, text)
	}
	return out, nil
}

// A match is one file, answered by both solvers.
type match struct {
	cases        []scluster.Case
	ours, theirs entry
	best         []float64 // nil if unknown
}

// An entry is one solver's run.
type entry struct {
	process.Exit
	costs []float64
}

func (e entry) total() (sum float64) {
	for _, cost := range e.costs {
		sum += cost
	}
	return sum
}

func play(seed int64, ours, theirs []string) (m match, err error) {
	input := scluster.FormatCases(scluster.Generate(seed))
	if *judge != "" {
		if input, err = exec.Command("python3", *judge, "gen", strconv.FormatInt(seed, 10)).Output(); err != nil {
			return m, fmt.Errorf("%s: %w", *judge, err)
		}
	}
	if m.cases, err = scluster.ParseCases(input); err != nil {
		return m, err
	}
	var both sync.WaitGroup
	var err1, err2 error
	both.Go(func() { m.ours, err1 = enter(ours, input, m.cases) })
	both.Go(func() { m.theirs, err2 = enter(theirs, input, m.cases) })
	both.Wait()
	return m, errors.Join(err1, err2)
}

func enter(args []string, input []byte, cases []scluster.Case) (entry, error) {
	exit, err := process.Exec(context.Background(), process.Command{Args: args, Stdin: input, Limit: 10 * time.Second})
	if err != nil {
		return entry{}, err
	}
	answers, err := scluster.ParseAnswers(cases, exit.Stdout)
	if err != nil {
		return entry{}, fmt.Errorf("%s: %w\n%s", filepath.Base(args[0]), err, exit.Stderr)
	}
	e := entry{Exit: exit}
	for i, c := range cases {
		e.costs = append(e.costs, c.Cost(answers[i]).Total())
	}
	return e, nil
}
