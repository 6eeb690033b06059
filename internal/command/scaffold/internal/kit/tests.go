package kit

import (
	"bytes"
	"context"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"quench/internal/runner/process"
)

// readyTests is the folder in which a kit brings the tests of its seeds.txt, and where its generator writes.
const readyTests = "in"

// seedArguments are the ways in which generators take a seed. With none, they read it on standard input.
var seedArguments = [][]string{{"{seedfile}"}, {}, {"{seed}"}}

// A product is the test that a generator made.
type product struct {
	test []byte
	file string // where it wrote that; empty if it printed it
}

// learnTests finds out where the test of a seed comes from.
func (t *trial) learnTests(ctx context.Context, generators []tool) error {
	ready := t.kit.files.below(readyTests)
	why := "the kit has no generator"
	for _, generator := range generators {
		words, err := t.learnGenerator(ctx, generator)
		if err != nil || t.Generate != nil {
			return err
		}
		why = fmt.Sprintf("%s made no test of its own from a seed in a file, on standard input or as its argument%s", generator.name, words)
	}
	switch {
	case len(ready) > 0:
		t.Inputs, t.test = path.Join(Folder, readyTests), ready.start(ready.names()[0], process.MaxOutput)
		t.doubt("seeds are the numbers of the files in %s, since %s", t.Inputs, why)
	case len(generators) > 0:
		t.Generate, t.Generated = slices.Concat(generators[0].command, seedArguments[0]), readyTests+"/0000.txt"
		t.doubt("put generate right in contest.toml, since %s", why)
	default:
		t.doubt("add generate or inputs to contest.toml, since %s and no tests", why)
	}
	return nil
}

// learnGenerator looks for a call under which the test depends on the seed, and on nothing else.
// If there is none, it returns what the generator said to the likeliest.
func (t *trial) learnGenerator(ctx context.Context, generator tool) (words string, err error) {
	first, shipped := t.shippedTest()
	for _, args := range seedArguments {
		var made []product
		for _, seed := range []uint64{first, first, first ^ 1} {
			p, exit, err := t.generate(ctx, generator, args, seed)
			if err != nil {
				return "", err
			}
			if p.test == nil {
				if words == "" {
					words = said(exit.Stdout, exit.Log)
				}
				break
			}
			made = append(made, p)
		}
		if len(made) < 3 || made[0].file != made[2].file || !bytes.Equal(made[0].test, made[1].test) || bytes.Equal(made[0].test, made[2].test) {
			continue
		}
		t.Generate, t.Generated, t.test = slices.Concat(generator.command, args), made[0].file, made[0].test
		if shipped != nil && !slices.EqualFunc(bytes.Fields(shipped), bytes.Fields(t.test), bytes.Equal) {
			t.doubt("for seed %d, %s makes another test than the kit's in/0000.txt; if the kit's README gives it flags, add them to generate in contest.toml",
				first, generator.name)
		}
		return "", nil
	}
	return words, nil
}

// shippedTest returns the first of the kit's seeds and its ready test, or else any seed and nil.
func (t *trial) shippedTest() (seed uint64, test []byte) {
	line, _, _ := strings.Cut(string(t.kit.files.start("seeds.txt", 100)), "\n")
	seed, err := strconv.ParseUint(strings.TrimSpace(line), 10, 64)
	if err != nil {
		return 1, nil
	}
	return seed, t.kit.files.start(readyTests+"/0000.txt", process.MaxOutput)
}

// generate runs a generator once. The product has no test if it made none.
func (t *trial) generate(ctx context.Context, generator tool, args []string, seed uint64) (product, process.Exit, error) {
	number := strconv.FormatUint(seed, 10)
	line := []byte(number + "\n")
	var stdin []byte
	if len(args) == 0 {
		stdin = line
	} else if args[0] == "{seed}" {
		args = []string{number}
	}
	o, err := t.try(ctx, generator, args, map[string][]byte{"{seedfile}": line}, stdin)
	if err != nil || o.Failure != "" {
		return product{}, o.Exit, err
	}
	p := product{test: o.Stdout}
	if names := o.written.names(); len(names) > 0 {
		// Beside the test may lie a log, or the solution that was planted in it.
		at := slices.IndexFunc(names, func(name string) bool { return path.Dir(name) == readyTests })
		p.file = names[max(at, 0)]
		p.test = o.written.start(p.file, process.MaxOutput)
	}
	if len(p.test) == 0 {
		p.test = nil
	}
	return p, o.Exit, nil
}
