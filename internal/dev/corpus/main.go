// Corpus packs the programs of the Go distribution's test folder, which were written to break
// compilers, and runs them. It fails if a packed program misbehaves outside the documented exceptions,
// or if too few pass.
//
// Usage:
//
//	go run ./internal/dev/corpus [-run REGEXP] [-kind run|rundir|generics] [-go 1.N] [-compiler PATH] [-jobs J]
//	go run ./internal/dev/corpus [-run REGEXP] [-kind fixedbugs|typeparam] [-jobs J] OLD-GO...
//
// The generics are packed for Go 1.12. Only with -compiler are packed programs built by a real old Go.
//
// The second form looks for the faults of old compilers. It packs the folders fixedbugs and typeparam
// for the release of each go command, and builds them with it.
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"quench/internal/pack"
)

// A suite is one kind of test, and what is asked of it.
type suite struct {
	kind string
	goal float64 // the share that must pass, in per cent; 0 if the kind is a folder
	// excuses says that tests which fall under an exception are left out of the share.
	excuses bool
	judge   judge // unless a flag names another Go
}

var smallest = []pack.Minify{pack.Max}

var suites = []suite{
	{kind: "rundir", judge: judge{modes: []pack.Minify{pack.Off, pack.Max}}, goal: 90},
	{kind: "run", judge: judge{modes: smallest}, goal: 98, excuses: true},
	{kind: "generics", judge: judge{modes: smallest, version: "1.12"}, goal: 95},
}

// suitesFor returns the suites that look for the faults of old go commands. Only a wrong program fails them.
func suitesFor(compilers []string) (suites []suite, err error) {
	for _, compiler := range compilers {
		release, err := releaseOf(compiler)
		if err != nil {
			return nil, err
		}
		j := judge{modes: smallest, version: release.String(), compiler: compiler}
		suites = append(suites, suite{kind: "fixedbugs", judge: j}, suite{kind: "typeparam", judge: j})
	}
	return suites, nil
}

func main() {
	filter := flag.String("run", "", "run only the tests whose name matches this regular expression")
	kind := flag.String("kind", "", "run only the tests of this kind: run, rundir or generics; with old go commands, fixedbugs or typeparam")
	version := flag.String("go", "", "pack for this Go; refusals then do not count against the goals")
	compiler := flag.String("compiler", "", "build the packed generics, or with -go all packed programs, with this go command")
	jobs := flag.Int("jobs", runtime.NumCPU(), "how many tests to run at once")
	flag.Parse()
	log.SetFlags(0)
	match, err := regexp.Compile(*filter)
	if err != nil {
		log.Fatal(err)
	}
	tests, err := findTests()
	if err != nil {
		log.Fatal(err)
	}
	if flag.NArg() > 0 {
		if suites, err = suitesFor(flag.Args()); err != nil {
			log.Fatal(err)
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()

	ok, ran := true, 0
	for _, s := range suites {
		chosen := slices.DeleteFunc(slices.Clone(tests), func(t test) bool {
			return !s.has(t) || *kind != "" && s.kind != *kind || !match.MatchString(t.name)
		})
		if len(chosen) == 0 {
			continue
		}
		if s.judge.compiler == "" {
			if s.judge.version = cmp.Or(*version, s.judge.version); s.judge.version != "" {
				s.judge.compiler = *compiler
			}
		}
		counts, err := s.judge.runAll(ctx, chosen, *jobs)
		if err != nil {
			log.Fatal(err)
		}
		ok = s.report(counts, *filter == "" && *version == "") && ok
		ran += len(chosen)
	}
	if ran == 0 {
		log.Fatal("no test matches")
	}
	if !ok {
		os.Exit(1)
	}
}

func (s suite) has(t test) bool {
	return t.kind == s.kind || s.kind == "generics" && t.triesGenerics || s.goal == 0 && strings.HasPrefix(t.name, s.kind+"/")
}

// runAll prints a line for each test that does not pass, and counts the verdicts.
func (j judge) runAll(ctx context.Context, tests []test, jobs int) (map[verdict]int, error) {
	var mu sync.Mutex
	counts := map[verdict]int{}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(max(jobs, 1))
	for _, t := range tests {
		group.Go(func() error {
			v, detail, err := j.try(ctx, t)
			if err != nil || ctx.Err() != nil {
				return fmt.Errorf("%s: %w", t.name, cmp.Or(ctx.Err(), err))
			}
			mu.Lock()
			defer mu.Unlock()
			if counts[v]++; v != passed && v != skipped {
				fmt.Printf("%-9s %s: %s\n", v, t.name, detail)
			}
			return nil
		})
	}
	return counts, group.Wait()
}

// report prints the totals, and says whether they are good enough. Only a whole run is held to the goal.
func (s suite) report(counts map[verdict]int, whole bool) bool {
	total := counts[passed] + counts[refused] + counts[failed]
	if !s.excuses {
		total += counts[excepted]
	}
	share := 100 * float64(counts[passed]) / float64(max(total, 1))
	name, goal := s.kind, ""
	if s.judge.version != "" {
		name += " for Go " + s.judge.version
	}
	if s.goal > 0 {
		goal = fmt.Sprintf(", goal %.0f%%", s.goal)
	}
	fmt.Printf("%s: %d of %d pass (%.1f%%%s); %d refused, %d under an exception, %d wrong; %d more do not pass unpacked\n",
		name, counts[passed], total, share, goal, counts[refused], counts[excepted], counts[failed], counts[skipped])
	return counts[failed] == 0 && (!whole || share >= s.goal)
}
