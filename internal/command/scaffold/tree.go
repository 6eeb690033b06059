package scaffold

import (
	"bytes"
	"errors"
	"fmt"
	"go/format"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/files/atomicfile"
)

var (
	// optional files often stand in a new repository already, and the project works without ours.
	optional = []string{".gitignore", "README.md"}

	imports = strings.NewReplacer(`"quench/internal/command/scaffold/`+starterDir, `"`+module, `"quench/pkg/`, `"`+module+"/pkg/")
)

// A tree is a project's files, by their slashed paths.
type tree map[string][]byte

func (t tree) add(from fs.FS, name, to string) error {
	data, err := fs.ReadFile(from, name)
	t[to] = []byte(imports.Replace(string(data)))
	if err == nil && path.Ext(to) == ".go" && !bytes.Equal(t[to], data) {
		t[to], err = format.Source(t[to]) // the new paths sort otherwise
	}
	return err
}

// addTree adds the files below root. Of tests it takes only the examples.
func (t tree) addTree(from fs.FS, root, to string) error {
	return fs.WalkDir(from, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") && entry.Name() != "example_test.go" {
			return err
		}
		return t.add(from, name, path.Join(to, strings.TrimPrefix(name, root+"/")))
	})
}

// room parts the files into those to write in dir and those that the user has. Any other in the way is an error,
// unless the same command was interrupted there. The marker of that comes first among those to write.
func (t tree) room(dir string, o Options) (free, kept []string, err error) {
	resumed := o.interruptedIn(dir)
	if !resumed {
		free = []string{markerFile}
	}
	// These would be replaced as soon as the project is used, whether or not they are written here.
	reserved := []string{"submit/" + path.Base(o.SolverFile()), "tuned/best.json", "tuned/tuned.go"}
	var taken []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(reserved, maps.Keys(t))))) {
		_, ours := t[name]
		switch _, err := os.Lstat(filepath.Join(dir, name)); {
		case errors.Is(err, fs.ErrNotExist):
			if ours {
				free = append(free, name)
			}
		case err != nil:
			return nil, nil, fmt.Errorf("cannot start a project in %s: %w", dir, err)
		case resumed && (!ours || kit.Holds(filepath.Join(dir, name), t[name])):
		case resumed || slices.Contains(optional, name):
			kept = append(kept, name)
		default:
			taken = append(taken, name)
		}
	}
	if len(taken) > 0 {
		return nil, nil, inTheWay(dir, taken)
	}
	return free, kept, nil
}

func inTheWay(dir string, names []string) error {
	const listed = 3
	list := strings.Join(names[:min(listed, len(names))], ", ")
	if len(names) > listed {
		list += fmt.Sprintf(" and %d more of the project's files", len(names)-listed)
	}
	return fmt.Errorf("%s already holds %s; nothing was written, so choose another folder or move them away", dir, list)
}

// write writes all the files or none, but for those that it keeps.
func (t tree) write(dir string, o Options) (kept []string, err error) {
	free, kept, err := t.room(dir, o)
	if err != nil {
		return nil, err
	}
	t[markerFile] = o.marker()
	for i, name := range free {
		if err := atomicfile.Write(filepath.Join(dir, name), t[name]); err != nil {
			for _, written := range slices.Backward(free[:i]) { // the marker last
				err = errors.Join(err, os.Remove(filepath.Join(dir, written)))
			}
			return nil, err
		}
	}
	return kept, nil
}
