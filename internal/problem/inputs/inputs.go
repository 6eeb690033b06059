// Package inputs finds the ready tests that contest.toml's inputs names, and gives each its seed.
//
// A file's seed is the last number in its name, so adding a file renumbers no other. A folder in which that
// does not say what is meant is refused, with the names of the files; a pattern such as "tsp/*.tsp" says it.
package inputs

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// MaxFile is the size limit of a test, in bytes.
const MaxFile = 256 << 20

// A Set is the ready tests of a project.
type Set struct {
	config *contest.Config
	dir    string
	names  map[contest.Seed]string // from dir, with slashes
	seeds  []contest.Seed          // in order
}

// Open finds the tests that c.Inputs names.
func Open(c *contest.Config) (*Set, error) {
	dir, pattern := c.InputsPattern()
	s := &Set{config: c, dir: c.Path(dir)}
	var err error
	if pattern == "" {
		s.names, err = inFolder(os.DirFS(s.dir), dir)
	} else {
		s.names, err = matching(os.DirFS(s.dir), pattern)
	}
	switch {
	case err != nil:
		return nil, c.Fault("inputs", "%v", err)
	case len(s.names) == 0:
		return nil, c.Fault("inputs", "there are no tests in %s", c.Inputs)
	}
	s.seeds = slices.Sorted(maps.Keys(s.names))
	return s, nil
}

// inFolder returns the tests of the folder that the user calls dir.
func inFolder(folder fs.FS, dir string) (map[contest.Seed]string, error) {
	var names []string
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return fmt.Errorf("cannot read the folder %s: %v", path.Join(dir, name), pathErr.Err)
		}
		switch {
		case name != "." && entry.IsDir() && notATest.MatchString(entry.Name()):
			return fs.SkipDir
		case !isTest(folder, name):
		case path.Dir(name) != ".":
			everyFolder := strings.Repeat("*/", strings.Count(name, "/"))
			return fmt.Errorf("%s is in a subfolder of %s; say which files are the tests with a pattern, such as inputs = %q or %q",
				path.Join(dir, name), dir, path.Join(dir, everyFolder+"*"+path.Ext(name)), path.Join(dir, "*"+path.Ext(name)))
		default:
			names = append(names, name)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	tests, clash := byNumber(names)
	if clash != nil {
		like := lastNumber.ReplaceAllString(clash[0], "$1*$3")
		return nil, fmt.Errorf("in %s, %s and %s have the same number, which would be their seed; "+
			"remove one, or say which files are the tests with a pattern, such as inputs = %q, or %q if both are",
			dir, clash[0], clash[1], path.Join(dir, like), path.Join(dir, "*"+path.Ext(like)))
	}
	seen := make(map[string]string)
	for _, name := range names {
		stem := direction.ReplaceAllString(strings.TrimSuffix(name, path.Ext(name)), "")
		if other, ok := seen[stem]; ok && !strings.ContainsAny(path.Ext(name), "0123456789") {
			return nil, fmt.Errorf("in %s, one of %s and %s may be the other's answer; remove it, or say which files are the tests with a pattern, such as inputs = %q if both are",
				dir, other, name, path.Join(dir, "*"))
		}
		seen[stem] = name
	}
	return tests, nil
}

// direction matches the words by which the names of a test and its answer differ.
var direction = regexp.MustCompile(`(?i)input|output|answer|solution|expected`)

// matching returns the tests that match a pattern. If two have one number, as kroA100 and
// kroB100 do, numbers do not tell them apart, and all are counted from 0 in the order of their names.
func matching(folder fs.FS, pattern string) (map[contest.Seed]string, error) {
	names, err := fs.Glob(folder, pattern)
	if err != nil {
		return nil, fmt.Errorf("%s: %v; a pattern may have *, ? and [a-z]", pattern, err)
	}
	names = slices.DeleteFunc(names, func(name string) bool { return !isTest(folder, name) })
	tests, clash := byNumber(names)
	if clash != nil {
		tests = withFreeSeeds(make(map[contest.Seed]string), names)
	}
	return tests, nil
}

// notATest matches the names of files and folders that lie among tests and are none.
var notATest = regexp.MustCompile(`(?i)` + strings.Join([]string{
	`^\.`, // hidden
	`zone\.identifier$|[:\x{f03a}](encryptable|smartscreen|mshield|\$data|com\.[\w.]+)$`,                           // NTFS streams, copied as files
	`^((eh)?thumbs\.db|desktop\.ini|icon\r|__macosx|@eadir|\$recycle\.bin|system volume information|lost\+found)$`, // from other systems
	`~$|^~\$|^#.*#$|\.bak$`,        // from editors
	`^readme\b|^seeds\.txt$|\.md$`, // notes
	`\.(out|ans)$`,                 // model answers
}, "|"))

func isTest(folder fs.FS, name string) bool {
	info, err := fs.Stat(folder, name)
	return err == nil && info.Mode().IsRegular() && !slices.ContainsFunc(strings.Split(name, "/"), notATest.MatchString)
}

// lastNumber parts a name into what is before its last number, that number, and the rest.
var lastNumber = regexp.MustCompile(`^(.*?)(\d+)(\D*|\.[A-Za-z]\w*)$`)

// byNumber gives each file the number in its name as its seed, or returns the first two that have the same.
func byNumber(names []string) (tests map[contest.Seed]string, clash []string) {
	tests = make(map[contest.Seed]string)
	var unnumbered []string
	for _, name := range names {
		parts := lastNumber.FindStringSubmatch(name)
		if parts == nil {
			unnumbered = append(unnumbered, name)
			continue
		}
		n, err := strconv.ParseUint(parts[2], 10, 64)
		if err != nil { // too large for a seed
			unnumbered = append(unnumbered, name)
			continue
		}
		if other, taken := tests[contest.Seed(n)]; taken {
			return nil, []string{other, name}
		}
		tests[contest.Seed(n)] = name
	}
	return withFreeSeeds(tests, unnumbered), nil
}

// withFreeSeeds adds files to tests under the lowest seeds that are free.
func withFreeSeeds(tests map[contest.Seed]string, names []string) map[contest.Seed]string {
	var seed contest.Seed
	for _, name := range names {
		for tests[seed] != "" {
			seed++
		}
		tests[seed] = name
	}
	return tests
}

// Seeds returns the seeds that have tests, in order.
func (s *Set) Seeds() []contest.Seed { return slices.Clone(s.seeds) }

// Name returns the name of a seed's file, from the folder of the tests.
func (s *Set) Name(seed contest.Seed) string { return s.names[seed] }

// Check returns an error if a seed has no test.
func (s *Set) Check(seed contest.Seed) error {
	if s.names[seed] == "" {
		return s.config.Fault("inputs", "%s has no test for seed %d; its seeds are %.200s", s.config.Inputs, seed, contest.FormatSeeds(s.seeds))
	}
	return nil
}

// Read returns the test of a seed.
func (s *Set) Read(seed contest.Seed) ([]byte, error) {
	if err := s.Check(seed); err != nil {
		return nil, err
	}
	test, err := textfile.ReadFile(filepath.Join(s.dir, filepath.FromSlash(s.names[seed])), MaxFile)
	if err != nil {
		return nil, s.config.Fault("inputs", "%v", err)
	}
	return textfile.DecodeMarked(test), nil
}

// Digest stands for all the tests and their seeds.
func (s *Set) Digest() (result.Digest, error) {
	var all []byte
	for _, seed := range s.seeds {
		test, err := s.Read(seed)
		if err != nil {
			return "", err
		}
		all = fmt.Appendln(all, seed, result.DigestOf(test))
	}
	return result.DigestOf(all), nil
}
