// Random does differential testing of the packer. It generates programs from seeds, runs each as it is written
// and as it is packed, readable and at --minify max, on today's Go and on each old one, and compares what they print.
// It shrinks the first failures, and prints them in the format of the packer's test cases.
//
//	go run ./internal/dev/random [flags] [old go command...]
//
// It exits with 1 if any program is wrong, or more than 1% are refused.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"quench/internal/dev/random/smith"
)

// A campaign is a run of consecutive seeds.
type campaign struct {
	tester
	forms     []form
	first     uint64
	count     int
	perBuild  int
	maxShrunk int
}

// A failure is a program that is not right.
type failure struct {
	finding
	seed    uint64
	program smith.Program
}

func main() {
	var c campaign
	flag.IntVar(&c.count, "n", 100, "how many programs to try")
	flag.Uint64Var(&c.first, "seed", 1, "the seed of the first; the others count on from it")
	flag.IntVar(&c.perBuild, "batch", 100, "how many programs go into one executable, up to 10000")
	flag.IntVar(&c.maxShrunk, "shrink", 2, "how many failures to shrink")
	quench := flag.String("packer", "", "the absolute path of a quench to test in place of this source")
	show := flag.Bool("print", false, "only print the program of the seed")
	flag.Parse()
	if c.count < 1 || c.perBuild < 1 || c.perBuild > 10000 || c.maxShrunk < 0 {
		flag.Usage()
		os.Exit(2)
	}

	debug.SetGCPercent(400) // packing makes much garbage and keeps little
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	err := c.setUp(ctx, *quench, flag.Args())
	switch {
	case err != nil:
	case *show:
		var prog smith.Program
		prog, err = smith.Generate(c.first, c.std)
		fmt.Print(prog.Archive(c.today.release.String()))
	default:
		err = c.run(ctx, os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "random:", err)
		os.Exit(1)
	}
}

func (c *campaign) setUp(ctx context.Context, quench string, oldCommands []string) (err error) {
	if c.packer = ownPacker; quench != "" {
		if _, err := os.Stat(quench); err != nil {
			return err
		}
		c.packer = otherPacker(quench)
	}
	if c.today, err = openToolchain(ctx, "go"); err != nil {
		return err
	}
	c.forms = formsFor(c.today.release, c.today)
	for _, command := range oldCommands {
		old, err := openToolchain(ctx, command, withoutSettings...)
		if err != nil {
			return err
		}
		c.forms = append(c.forms, formsFor(old.release, old)...)
	}
	c.std, err = c.today.types(ctx)
	return err
}

// run tries every seed, and writes a report.
func (c *campaign) run(ctx context.Context, out io.Writer) error {
	failures, lines, err := c.search(ctx, out)
	if err != nil {
		return err
	}
	slices.SortFunc(failures, func(a, b failure) int { return cmp.Or(cmp.Compare(b.verdict, a.verdict), cmp.Compare(a.seed, b.seed)) })
	for _, f := range failures[:min(len(failures), c.maxShrunk)] {
		small, found, err := c.shrink(ctx, f.program, f.finding)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "\nSeed %d, shrunk, is %s with %s: %s\n%s\n", f.seed, found.verdict, found.form, found.detail, small.Archive(c.today.release.String()))
	}
	count := map[verdict]int{}
	for _, f := range failures {
		count[f.verdict]++
	}
	fmt.Fprintf(out, "%d programs of %d lines on average, each packed in %d forms: %d wrong, %d refused (%.2f%%)\n",
		c.count, lines/c.count, len(c.forms), count[wrong], count[refused], 100*float64(count[refused])/float64(c.count))
	if count[wrong] > 0 || count[refused]*100 > c.count {
		return errors.New("none may be wrong, and at most 1% refused")
	}
	return nil
}

// search tries batches side by side, and tells of each failure as it is found. It also counts the programs' lines.
func (c *campaign) search(ctx context.Context, out io.Writer) (failures []failure, lines int, err error) {
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for start := 0; start < c.count; start += c.perBuild {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			first, programs := c.first+uint64(start), make([]smith.Program, min(c.perBuild, c.count-start))
			for i := range programs {
				if programs[i], err = smith.Generate(first+uint64(i), c.std); err != nil {
					return err
				}
			}
			findings, err := c.try(ctx, programs, c.forms...)
			if err != nil {
				return fmt.Errorf("in the batch from seed %d: %w", first, err)
			}
			mu.Lock()
			defer mu.Unlock()
			for i, found := range findings {
				f := failure{found, first + uint64(i), programs[i]}
				lines += f.program.Lines()
				if f.verdict == invalid {
					return fmt.Errorf("seed %d gives a program that fails as it is written: %s", f.seed, f.detail)
				} else if f.verdict != right {
					failures = append(failures, f)
					fmt.Fprintf(out, "seed %d is %s with %s: %s\n", f.seed, f.verdict, f.form, strings.ReplaceAll(f.detail, "\n", "\n\t"))
				}
			}
			fmt.Fprintf(out, "seeds %d to %d are done\n", first, first+uint64(len(programs)-1))
			return nil
		})
	}
	err = group.Wait()
	return failures, lines, err
}
