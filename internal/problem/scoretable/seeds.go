package scoretable

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"quench/internal/settings/contest"
)

// seedCell matches a seed as a whole number, which may have been given decimals, or as the name of its test's file.
var seedCell = regexp.MustCompile(`^(?:.*[/\\])?(\d+)\.[A-Za-z]+$|^(\d+)[.,]00?$`)

// extension matches that of a file's name, by which a test's and its answer's may differ.
var extension = regexp.MustCompile(`\.[A-Za-z]\w*$`)

// A seedReader finds the seed that a cell names. A ready test's seed need not be the number in its name.
type seedReader struct {
	inputs map[contest.Seed]string
	byStem map[string][]contest.Seed
}

func newSeedReader(inputs map[contest.Seed]string) seedReader {
	r := seedReader{inputs, make(map[string][]contest.Seed)}
	for seed, name := range inputs {
		stem := extension.ReplaceAllString(name, "")
		r.byStem[stem] = append(r.byStem[stem], seed)
	}
	return r
}

func (r seedReader) read(cell string) (contest.Seed, error) {
	if cell == "" {
		return 0, errors.New("is missing")
	}
	seed, err := contest.ParseSeed(seedCell.ReplaceAllString(cell, "$1$2"))
	if isNumber(cell) && err == nil {
		return seed, nil
	}
	// The cell may have more folders than the test's name.
	for stem, more := extension.ReplaceAllString(strings.ReplaceAll(cell, `\`, "/"), ""), true; more; _, stem, more = strings.Cut(stem, "/") {
		if seeds := r.byStem[stem]; len(seeds) == 1 {
			return seeds[0], nil
		}
	}
	if name, taken := r.inputs[seed]; taken && err == nil {
		return 0, fmt.Errorf("%q names none of the inputs, and seed %d is that of %s", cell, seed, name)
	}
	return seed, err
}
