// Package outfile keeps a command's output from replacing a file that cannot be made again.
//
// Three things are refused, however the path is spelled and whatever links it goes through:
// the files and folders that git, Go and quench keep for themselves; whatever the contest.toml above
// the path names, such as samples, tests and tools; and a file that holds something other than
// the command writes. So a command's own earlier output is replaced, and a source file is not.
package outfile

import (
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Check returns an error that says what would be lost if an output of that kind were written to path.
// The inputs are the files that the command reads. It changes nothing.
func Check(path string, kind Kind, inputs ...string) error {
	target, err := os.Stat(path)
	if err == nil && !isRegular(path) {
		return nil // a device or a pipe loses nothing, and a folder cannot be written to
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("%s is an input, and the output would overwrite it; name another file", input)
		}
	}
	for _, name := range spellings(path) {
		if what := claim(name, target != nil, kind); what != "" {
			return fmt.Errorf("%s is %s, and the output would overwrite it; name another file", path, what)
		}
	}
	if target == nil || target.Size() == 0 {
		return nil
	}
	real := resolve(path, maxLinks)
	head, err := readHead(real)
	if err != nil {
		return fmt.Errorf("cannot tell what the output would overwrite: %w", err)
	}
	if !kind.resembles(real, target.Mode(), head) {
		return unlike(path, kind)
	}
	return nil
}

func unlike(path string, kind Kind) error {
	return fmt.Errorf("%s is not %s, and the output would overwrite it; name another file, or delete this one first", path, kind)
}

var (
	keptFolders = map[string]string{".git": "git's", ".hg": "Mercurial's", ".jj": "Jujutsu's", ".quench": "quench's"}
	keptFiles   = []string{"go.mod", "go.sum", "go.work", "go.work.sum", settingsFile, "space.toml", "best.json"}
)

// claim says what the absolute path is to a project, or returns "" if it is nothing.
// A path can be claimed before a file is there, since a wrong go.mod or journal breaks as much as a lost one.
func claim(path string, exists bool, kind Kind) string {
	if name := plain(filepath.Base(path)); slices.Contains(keptFiles, name) {
		return "the project's " + name
	} else if filepath.Ext(name) == ".go" && kind != Submission {
		return "named as Go source"
	}
	for dir := range upFrom(path) {
		name := plain(filepath.Base(dir))
		// Git ignores .quench, which makes it a fair place for a page.
		spare := name == ".quench" && dir == filepath.Dir(path) && namedAsPicture(path)
		if owner, ok := keptFolders[name]; ok && !spare {
			return fmt.Sprintf("among %s own files in %s", owner, name)
		}
		if !exists {
			continue // a new test may join a folder of them
		}
		if key := keyNaming(dir, path); key != "" {
			return fmt.Sprintf("part of %s in %s", key, settingsFile)
		}
	}
	return ""
}

// plain undoes the spellings that macOS and Windows take for the same name.
func plain(name string) string {
	return strings.ToLower(strings.TrimRight(name, ". "))
}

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
