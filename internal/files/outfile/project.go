package outfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"quench/internal/files/atomicfile"
	"quench/internal/files/textfile"
	"quench/internal/files/tomlfile"
)

const settingsFile = "contest.toml"

var (
	// These are protected before they exist, since a stray go.mod or database journal breaks as much as a lost one.
	ownFiles   = []string{settingsFile, "go.mod", "go.sum"}
	ownFolders = []string{"tuned", ".quench"}

	// The keys of contest.toml that name the solver's file, tools and tests.
	namingKeys = []string{"source", "samples", "inputs", "tool_files", "generate", "score", "tester"}
)

// roleInProject says why a write to typed would replace a project's own file, or returns "" if it would not.
func roleInProject(typed string) (string, error) {
	path := atomicfile.Resolve(typed)
	if name := strings.ToLower(filepath.Base(path)); slices.Contains(ownFiles, name) { // macOS and Windows ignore case
		return "the project's " + name, nil
	}
	// The project around the current folder may name files that lie outside it.
	for _, start := range []string{".", filepath.Dir(typed), path} {
		for _, root := range ancestors(atomicfile.Resolve(start)) {
			if role, err := roleUnder(root, path); role != "" || err != nil {
				return role, err
			}
		}
	}
	source, err := writtenSource(path)
	if source == nil {
		return "", err
	}
	return "a Go file that is not marked as generated", nil
}

// roleUnder is [roleInProject] for the project at root, if there is one.
func roleUnder(root, path string) (string, error) {
	settings := filepath.Join(root, settingsFile)
	if !isRegular(settings) {
		return "", nil
	}
	for _, name := range slices.Concat(ownFiles, ownFolders) {
		if covers(filepath.Join(root, name), path) {
			return "among the project's own files, in " + name, nil
		}
	}
	if !isRegular(path) {
		return "", nil // a new test may join a folder of them
	}
	// Only the syntax has to be right: a fault in another key must not switch the protection off.
	data, err := textfile.ReadFile(settings, textfile.MaxSettings)
	if err != nil {
		return "", err
	}
	table, err := tomlfile.Parse(settings, data)
	if err != nil {
		return "", err
	}
	for _, key := range namingKeys {
		for _, named := range namedBy(table, key, root) {
			// A "." or a "/" in a command would otherwise protect every file.
			if !within(root, named) && covers(named, path) {
				return fmt.Sprintf("part of %s in %s", key, settingsFile), nil
			}
		}
	}
	return "", nil
}

// literal makes a path match only itself in a pattern.
var literal = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]")

// namedBy returns the files and folders that a key of root's contest.toml names: as a path, as a pattern,
// or as a word of an argument, such as the script in "sh -c" and the file in "--weights=w.txt".
func namedBy(table *tomlfile.Table, key, root string) (paths []string) {
	values, _ := table.Strings(key)
	if value, ok := table.String(key); ok {
		values = append(values, value)
	}
	for _, value := range values {
		patterns := []string{literal.Replace(value), value}
		if key == "generate" || key == "score" || key == "tester" { // no shell expands a command's "*"
			patterns = append(word.FindAllString(patterns[0], -1), patterns[0])
		}
		for _, pattern := range patterns {
			if pattern = filepath.FromSlash(pattern); !filepath.IsAbs(pattern) {
				pattern = filepath.Join(literal.Replace(root), pattern)
			}
			matches, _ := filepath.Glob(pattern) // a malformed pattern matches nothing
			paths = append(paths, matches...)
		}
	}
	return paths
}

var word = regexp.MustCompile(`[^\s"'=<>|;&()]+`)

// covers reports whether path is the file or folder top, lies below it, or is the target of a link below it.
func covers(top, path string) bool {
	found := within(path, top)
	// The function passes over what cannot be read, so the walk returns no error.
	_ = fs.WalkDir(os.DirFS(top), ".", func(name string, entry fs.DirEntry, err error) error {
		if found {
			return fs.SkipAll
		}
		found = err == nil && entry.Type() == fs.ModeSymlink && sameFile(filepath.Join(top, name), path)
		return nil
	})
	return found
}

// within reports whether path is the file or folder top, or lies below it.
func within(path, top string) bool {
	return slices.ContainsFunc(ancestors(path), func(dir string) bool { return dir == top || sameFile(dir, top) })
}

// ancestors returns path and each folder above it.
func ancestors(path string) []string {
	if dir := filepath.Dir(path); dir != path {
		return append([]string{path}, ancestors(dir)...)
	}
	return []string{path}
}
