package problem

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// MaxFile is the size limit of a test or an answer that is read from a file, in bytes.
const MaxFile = 256 << 20

// inputs is a folder of ready tests.
type inputs struct {
	config *contest.Config
	names  map[contest.Seed]string
	seeds  []contest.Seed // in order
}

func openInputs(c *contest.Config) (*inputs, error) {
	dir := c.Path(c.Inputs)
	entries, err := os.ReadDir(dir)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, c.Fault("inputs", "cannot read the folder %s: %v", c.Inputs, pathErr.Err)
	} else if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		name := entry.Name()
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil && info.Mode().IsRegular() && !notATest.MatchString(name) {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return nil, c.Fault("inputs", "the folder %s holds no tests", c.Inputs)
	}
	in := &inputs{config: c}
	if in.names, err = numberTests(names); err != nil {
		return nil, c.Fault("inputs", "in %s, %v", c.Inputs, err)
	}
	in.seeds = slices.Sorted(maps.Keys(in.names))
	return in, nil
}

var (
	// notATest matches hidden files, notes, editors' backups and model answers.
	notATest = regexp.MustCompile(`(?i)^\.|^readme\b|^(seeds\.txt|thumbs\.db|desktop\.ini)$|~$|\.(md|out|ans)$`)
	// lastDigits parts a name into what is before its last number, that number, and the rest.
	lastDigits = regexp.MustCompile(`^(.*?)(\d{1,18})(\D*|\.[A-Za-z]\w*)$`)
)

// numberTests gives each file its seed: the number in its name, or else the lowest that is free, in the order of names.
// If unlike names share a number, as kroA100 and kroB100 do, then numbers do not tell the files apart, and none counts.
func numberTests(names []string) (map[contest.Seed]string, error) {
	tests := make(map[contest.Seed]string)
	stems := make(map[contest.Seed]string)
	var unnumbered []string
	for _, name := range names {
		parts := lastDigits.FindStringSubmatch(name)
		if parts == nil {
			unnumbered = append(unnumbered, name)
			continue
		}
		n, _ := strconv.ParseInt(parts[2], 10, 64) // 18 digits fit
		seed, stem := contest.Seed(n), parts[1]+strings.TrimSuffix(parts[3], filepath.Ext(name))
		if other, taken := tests[seed]; taken && stems[seed] == stem {
			return nil, fmt.Errorf("%s and %s both have the number %d; remove or rename one", other, name, seed)
		} else if taken {
			tests, unnumbered = make(map[contest.Seed]string), names
			break
		}
		tests[seed], stems[seed] = name, stem
	}
	var seed contest.Seed
	for _, name := range unnumbered {
		for tests[seed] != "" {
			seed++
		}
		tests[seed] = name
	}
	return tests, nil
}

func (in *inputs) check(seed contest.Seed) error {
	if in.names[seed] == "" {
		return in.config.Fault("inputs", "%s has no test for seed %d; its seeds are %.200s", in.config.Inputs, seed, contest.FormatSeeds(in.seeds))
	}
	return nil
}

func (in *inputs) read(seed contest.Seed) ([]byte, error) {
	if err := in.check(seed); err != nil {
		return nil, err
	}
	test, err := textfile.ReadFile(filepath.Join(in.config.Path(in.config.Inputs), in.names[seed]), MaxFile)
	if err != nil {
		return nil, in.config.Fault("inputs", "%v", err)
	}
	return textfile.DecodeMarked(test), nil
}

func (in *inputs) digest() (result.Digest, error) {
	var all []byte
	for _, seed := range in.seeds {
		test, err := in.read(seed)
		if err != nil {
			return "", err
		}
		all = fmt.Appendln(all, seed, result.DigestOf(test))
	}
	return result.DigestOf(all), nil
}
