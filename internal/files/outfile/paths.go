package outfile

import (
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/atomicfile"
)

// upFrom yields path and each folder above it.
func upFrom(path string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for yield(path) && path != filepath.Dir(path) {
			path = filepath.Dir(path)
		}
	}
}

// spellings returns path made absolute: as it was typed, and with its links followed.
func spellings(path string) []string {
	typed, _ := filepath.Abs(path)
	return slices.Compact([]string{typed, resolve(path, maxLinks)})
}

// maxLinks ends a circle of links.
const maxLinks = 40

// resolve returns the absolute path at which a write to path would land, though the file or
// its folders may be missing. Nothing is cleaned early, since "link/.." is not ".".
func resolve(path string, links int) string {
	const separator = string(filepath.Separator)
	if cwd, err := os.Getwd(); err == nil && !filepath.IsAbs(path) && filepath.VolumeName(path) == "" && !strings.HasPrefix(path, separator) {
		path = cwd + separator + path
	}
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	dir, name := filepath.Split(strings.TrimRight(filepath.FromSlash(path), separator))
	if name == "" {
		return path
	}
	dir = resolve(dir, links)
	path = filepath.Join(dir, name)
	next, err := os.Readlink(path)
	if err != nil || links == 0 {
		return path
	}
	if !filepath.IsAbs(next) {
		next = dir + separator + next
	}
	return resolve(next, links-1)
}

// sameFile reports whether two paths lead to one file or folder, which exists.
func sameFile(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

// within reports whether path is the file or folder top, or lies below it.
func within(path, top string) bool {
	for dir := range upFrom(path) {
		if dir == top || sameFile(dir, top) {
			return true
		}
	}
	return false
}

// isRegular reports whether path is an existing file that a write would replace.
func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && !atomicfile.IsStream(path)
}
