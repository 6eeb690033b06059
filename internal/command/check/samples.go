package check

import (
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/pack/program"
	"quench/internal/problem"
)

// A sample is a test with its right answer.
type sample struct {
	name    string   // of its input, from the package's folder
	input   string   // the absolute path
	answers []string // likewise; one, or both NAME.out and NAME.ans
}

// findSamples returns each NAME.in in dir or below that has a NAME.out or NAME.ans beside it, and the names
// of those that have neither. It passes over what is hidden, and the folders of other main packages.
func findSamples(dir string) (samples []sample, unanswered []string, err error) {
	err = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		full, hidden := filepath.Join(dir, filepath.FromSlash(name)), strings.HasPrefix(entry.Name(), ".")
		if entry.IsDir() && (hidden || holdsProgram(full)) {
			return fs.SkipDir
		}
		if entry.IsDir() || hidden || path.Ext(name) != ".in" {
			return nil
		}
		found := sample{name: name, input: full}
		for _, ext := range []string{".out", ".ans"} {
			answer := strings.TrimSuffix(full, ".in") + ext
			if _, err := os.Lstat(answer); err == nil {
				found.answers = append(found.answers, answer)
			}
		}
		if found.answers == nil {
			unanswered = append(unanswered, name)
		} else {
			samples = append(samples, found)
		}
		return nil
	})
	if err != nil {
		err = fmt.Errorf("cannot look for samples in %s: %w", program.ShortPath(dir), err)
	}
	return samples, unanswered, err
}

func holdsProgram(dir string) bool {
	pkg, _ := build.ImportDir(dir, 0) // even after an error, it says what it found
	return pkg.IsCommand()
}

// read returns the sample as clean text, however it was saved.
func (s sample) read() (test, answer []byte, err error) {
	var texts [][]byte
	for _, name := range append([]string{s.input}, s.answers...) {
		data, err := textfile.ReadFile(name, problem.MaxFile)
		if err != nil {
			return nil, nil, err
		}
		texts = append(texts, textfile.Decode(data))
	}
	if len(s.answers) > 1 && firstDifference(texts[1], texts[2], Tolerance{}) != nil {
		return nil, nil, fmt.Errorf("%s and %s hold different answers; remove the one that is not the judge's",
			program.ShortPath(s.answers[0]), program.ShortPath(s.answers[1]))
	}
	return texts[0], texts[1], nil
}
