// Package params reads a solver's parameter space and its tuned values, and makes Go source of them.
//
// A [Space] is flat, so that a search sees only numbers in ranges: a choice is an index, and each point
// of a curve a parameter of its own. [Space.Active] and [Space.Orders] give the conditions and orders between them.
//
// The source comes in two forms that compute the same. The submission gets typed constants, which
// Go rounds after each operation just as it does variables. The tuning build gets variables,
// which hold their values before any package that imports them starts to initialise.
// The forms can differ only in whether a program compiles: an array's length needs a constant,
// and int(X) refuses a constant with a fraction.
package params

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"quench/internal/files/textfile"
)

// The files of a contest project, relative to its root.
const (
	Dir        = "tuned"
	SpaceFile  = Dir + "/space.toml"
	BestFile   = Dir + "/best.json"
	SourceFile = Dir + "/tuned.go"
	LimitFile  = Dir + "/limit.go" // declares tuned.TimeLimit and tuned.Seed
)

// ErrNoSpace is returned by Load for a project that declares no parameters.
var ErrNoSpace = errors.New("there is no " + SpaceFile + "; declare the constants to tune in it")

// A Set is a project's parameters with their current values.
type Set struct {
	Space  Space
	Values Values // an allowed value for every parameter
	// Warnings name the stored values that the space no longer has or allows, each with its line.
	Warnings []string

	best     []member // of best.json
	declared []byte   // space.toml, as it was read
}

// Load reads the space and the tuned values of the project at root.
// A parameter that has no tuned value takes its default.
func Load(root string) (*Set, error) {
	return loadWith(func(name string) ([]byte, error) {
		return textfile.ReadFile(filepath.Join(root, name), textfile.MaxSettings)
	})
}

// FromFiles is Load for what [Set.Files] returned.
func FromFiles(files map[string][]byte) (*Set, error) {
	return loadWith(func(name string) ([]byte, error) {
		if data, ok := files[name]; ok {
			return data, nil
		}
		return nil, fs.ErrNotExist
	})
}

func loadWith(read func(name string) ([]byte, error)) (*Set, error) {
	data, err := read(SpaceFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, ErrNoSpace
	} else if err != nil {
		return nil, err
	}
	space, err := ParseSpace(SpaceFile, data)
	if err != nil {
		return nil, err
	}
	set := &Set{Space: space, Values: space.Defaults(), declared: data}
	data, err = read(BestFile)
	if errors.Is(err, fs.ErrNotExist) {
		return set, nil
	} else if err != nil {
		return nil, err
	}
	if set.best, err = parseBest(data); err != nil {
		return nil, err
	}
	stored, err := storedValues(set.best)
	if err != nil {
		return nil, err
	}
	if err := set.adopt(stored); err != nil {
		return nil, err
	}
	return set, nil
}

// Files returns a space.toml and a best.json, by their paths, from which Load reads this set again with its present values.
func (s *Set) Files() map[string][]byte {
	values, _ := json.Marshal(s.Space.JSON(s.Values)) // they are finite
	return map[string][]byte{SpaceFile: s.declared, BestFile: fmt.Appendf(nil, `{"version":%d,"values":%s}`, bestVersion, values)}
}
