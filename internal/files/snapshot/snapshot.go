// Package snapshot holds files as they were at one moment, to be written out again or compared.
package snapshot

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/rogpeppe/go-internal/diff"

	"quench/internal/files/atomicfile"
)

// Files are the contents of files by their paths from some root. A path has slashes, and may start with "../".
type Files map[string][]byte

// Name returns the path from root that Files has for an absolute one.
func Name(root, path string) (string, error) {
	name, err := filepath.Rel(root, path)
	return filepath.ToSlash(name), err
}

// Add reads the file at an absolute path.
func (f Files) Add(root, path string) error {
	name, err := Name(root, path)
	if err != nil {
		return err
	}
	data, err := os.ReadFile(path)
	if err == nil {
		f[name] = data
	}
	return err
}

// Equal reports whether two snapshots have the same files with the same bytes.
func (f Files) Equal(other Files) bool {
	return maps.EqualFunc(f, other, bytes.Equal)
}

// Write puts the files around the folder root, which is a path from the folder top. It writes nothing outside top.
func (f Files) Write(top, root string) error {
	for name, data := range f {
		path := filepath.Join(root, filepath.FromSlash(name))
		if !filepath.IsLocal(path) {
			return fmt.Errorf("%s would lie outside %s", name, top)
		}
		path = filepath.Join(top, path)
		if old, err := os.ReadFile(path); err == nil && bytes.Equal(old, data) {
			continue
		}
		if err := atomicfile.Write(path, data); err != nil {
			return err
		}
	}
	return nil
}

// Diff returns a unified diff from old to new, which is empty if they are the same. Each one's paths start with its label.
func Diff(oldLabel string, old Files, newLabel string, new Files) []byte {
	both := make(Files)
	maps.Copy(both, old)
	maps.Copy(both, new)
	var text []byte
	for _, name := range slices.Sorted(maps.Keys(both)) {
		a, b := old.side(oldLabel, name), new.side(newLabel, name)
		switch {
		case a.exists == b.exists && bytes.Equal(a.data, b.data):
		case bytes.Equal(a.lines, b.lines) && a.exists == b.exists:
			text = fmt.Appendf(text, "Files %s and %s differ only in their line ends\n", a.name, b.name)
		case len(a.data)+len(b.data) == 0, bytes.Contains(a.data, []byte{0}), bytes.Contains(b.data, []byte{0}):
			text = fmt.Appendf(text, "Files %s and %s differ\n", a.name, b.name)
		default:
			text = append(text, diff.Diff(a.name, a.lines, b.name, b.lines)...)
		}
	}
	return text
}

// A side is one of the two versions of a file in a diff.
type side struct {
	name        string
	exists      bool
	data, lines []byte // as it is, and with "\n" for "\r\n"
}

func (f Files) side(label, name string) side {
	data, exists := f[name]
	if !exists {
		return side{name: "/dev/null"}
	}
	return side{label + "/" + name, true, data, bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))}
}
