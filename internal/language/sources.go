package language

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/snapshot"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// recipeFile is where a snapshot holds its recipe.
const recipeFile = ".quench/recipe.json"

// A recipe is what a snapshot needs to know of its project.
type recipe struct {
	Keys   buildKeys `json:"keys"`
	Output string    `json:"output"`
	// Folder is the end of the project's path, from the folder that holds all the sources. It is empty if that is the project's own.
	Folder string `json:"folder"`
}

// buildKeys are those of contest.toml that say what the solver is, rather than what the contest is.
type buildKeys struct {
	Solver string   `json:"solver,omitempty"`
	Tags   []string `json:"tags,omitempty"`

	Source  string   `json:"source,omitempty"`
	Build   []string `json:"build,omitempty"`
	Command []string `json:"command,omitempty"`
}

// Snapshot returns all that it takes to build a project's solver again with these constants, which may be nil. It works in dir.
func Snapshot(ctx context.Context, c *contest.Config, constants *params.Set, dir string) (snapshot.Files, error) {
	files, err := Of(c).Sources(ctx, Variant{Params: constants, TimeLimit: c.TimeLimit}, dir)
	if err != nil {
		return nil, err
	}
	if constants != nil {
		if _, embedded := files[params.BestFile]; embedded {
			return nil, fmt.Errorf("the solver embeds %s; have it import the package in %s/", params.BestFile, params.Dir)
		}
		maps.Copy(files, constants.Files())
	}
	depth := 0
	for name := range files {
		for strings.HasPrefix(name, strings.Repeat("../", depth+1)) {
			depth++
		}
	}
	folders := strings.Split(filepath.ToSlash(c.Root), "/")
	r := recipe{Keys: buildKeys{c.Solver, c.Tags, c.Source, c.Build, c.Command}, Output: c.Output, Folder: path.Join(folders[len(folders)-depth:]...)}
	files[recipeFile], err = json.Marshal(r)
	return files, err
}

// Diff says how one [Snapshot] differs from another: a line for each constant and key, and then a unified diff of the files.
// It is empty if they are the same.
func Diff(oldLabel string, old snapshot.Files, newLabel string, new snapshot.Files) ([]byte, error) {
	a, errA := settingsOf(old)
	b, errB := settingsOf(new)
	if err := errors.Join(errA, errB); err != nil {
		return nil, err
	}
	var text []byte
	for _, file := range []string{contest.File, params.BestFile} {
		both := maps.Clone(a[file])
		maps.Copy(both, b[file])
		for _, name := range slices.Sorted(maps.Keys(both)) {
			if x, y := a[file][name], b[file][name]; !bytes.Equal(x, y) {
				text = fmt.Appendf(text, "%s: %s in %s, %s in %s\n", name, cmp.Or(string(x), "none"), oldLabel, cmp.Or(string(y), "none"), newLabel)
			}
		}
	}
	return append(text, snapshot.Diff(oldLabel, code(old), newLabel, code(new))...), nil
}

// settingsOf returns a snapshot's keys and constants, by their file and then by name.
func settingsOf(files snapshot.Files) (map[string]map[string]json.RawMessage, error) {
	held := struct{ Keys, Values map[string]json.RawMessage }{Values: make(map[string]json.RawMessage)}
	err := json.Unmarshal(files[recipeFile], &held)
	if best := files[params.BestFile]; err == nil && best != nil {
		err = json.Unmarshal(best, &held)
	}
	return map[string]map[string]json.RawMessage{contest.File: held.Keys, params.BestFile: held.Values}, err
}

// code returns a snapshot without the files that [Snapshot] made up.
func code(files snapshot.Files) snapshot.Files {
	files = maps.Clone(files)
	delete(files, recipeFile)
	delete(files, params.BestFile)
	return files
}
