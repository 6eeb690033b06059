// Package scaffold starts a contest project: a toy problem with its solver, generator and scorer.
//
// The project's source lies in internal/starter as packages of this module, so that it is built
// and linted with the rest. Writing it out only changes its import paths, and adds a go.mod.
package scaffold

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/atomicfile"
	"quench/pkg"
)

//go:embed all:internal/starter
var starter embed.FS

const (
	starterDir    = "internal/starter"
	starterModule = "quench/pkg/scaffold/" + starterDir
	module        = "contest"
	goMod         = "module " + module + "\n\ngo 1.22\n"
)

var (
	// optional files often stand in a new repository already, and the project works without ours.
	optional = []string{".gitignore", "README.md"}
	// reserved files are not written here, but would be replaced as soon as the project is used.
	reserved = []string{"submit/main.go", "tuned/best.json"}
)

// Write writes the project into dir, which it makes if need be. It overwrites nothing: it keeps a
// README.md or .gitignore that is there and returns its name, and if any other file is in the way,
// it writes none.
func Write(dir string) (kept []string, err error) {
	files, err := projectFiles()
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(files))
	var free, taken []string
	for _, name := range slices.Concat(names, reserved) {
		switch _, err := os.Lstat(filepath.Join(dir, name)); {
		case errors.Is(err, fs.ErrNotExist):
			if !slices.Contains(reserved, name) {
				free = append(free, name)
			}
		case err != nil:
			return nil, fmt.Errorf("cannot start a project in %s: %w", dir, err)
		case slices.Contains(optional, name):
			kept = append(kept, name)
		default:
			taken = append(taken, name)
		}
	}
	if len(taken) > 0 {
		return nil, inTheWay(dir, taken)
	}
	for i, name := range free {
		if err := atomicfile.Write(filepath.Join(dir, name), files[name]); err != nil {
			for _, written := range free[:i] { // or they would be in the way of the next try
				err = errors.Join(err, os.Remove(filepath.Join(dir, written)))
			}
			return nil, err
		}
	}
	return kept, nil
}

func inTheWay(dir string, names []string) error {
	const listed = 3
	list := strings.Join(names[:min(listed, len(names))], ", ")
	if len(names) > listed {
		list += fmt.Sprintf(" and %d more of the project's files", len(names)-listed)
	}
	return fmt.Errorf("%s already holds %s; nothing was written, so choose another folder or move them away", dir, list)
}

// projectFiles returns the project's files by their slashed paths.
func projectFiles() (map[string][]byte, error) {
	files := map[string][]byte{"go.mod": []byte(goMod)}
	imports := strings.NewReplacer(`"`+starterModule, `"`+module, `"quench/pkg/`, `"`+module+"/pkg/")
	add := func(from fs.FS, root, to string) error {
		return fs.WalkDir(from, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") && entry.Name() != "example_test.go" {
				return err
			}
			data, err := fs.ReadFile(from, name)
			files[path.Join(to, strings.TrimPrefix(name, root+"/"))] = []byte(imports.Replace(string(data)))
			return err
		})
	}
	return files, errors.Join(add(pkg.Library, ".", "pkg"), add(starter, starterDir, "."))
}
