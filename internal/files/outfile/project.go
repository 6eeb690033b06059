package outfile

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/files/tomlfile"
)

const settingsFile = "contest.toml"

var (
	// These are protected before they exist, since a stray go.mod or database journal breaks as much as a lost one.
	ownFiles   = []string{settingsFile, "go.mod", "go.sum"}
	ownFolders = []string{"tuned", ".quench"}

	// The keys of contest.toml that name tools and tests: by paths or patterns, and within commands.
	pathKeys    = []string{"samples", "inputs", "tool_files"}
	commandKeys = []string{"generate", "score", "tester"}
)

// roleInProject says why the absolute path is a project's own, or returns "" if it is not.
func roleInProject(path string) (string, error) {
	name := strings.ToLower(filepath.Base(path)) // macOS and Windows ignore case
	if slices.Contains(ownFiles, name) {
		return "the project's " + name, nil
	}
	for _, root := range projectRoots(path) {
		if role, err := roleUnder(root, path); role != "" || err != nil {
			return role, err
		}
	}
	if filepath.Ext(name) != ".go" {
		return "", nil
	}
	source, err := writtenSource(path)
	if source == nil {
		return "", err
	}
	return "a Go file that is not marked as generated", nil
}

// projectRoots returns the folders with a contest.toml above path, and above the current folder, whose
// project may name files that lie outside it.
func projectRoots(path string) []string {
	var roots []string
	for _, start := range append(spellings("."), filepath.Dir(path)) {
		for dir := range upFrom(start) {
			if isRegular(filepath.Join(dir, settingsFile)) && !slices.Contains(roots, dir) {
				roots = append(roots, dir)
			}
		}
	}
	return roots
}

// roleUnder is [roleInProject] for the project at root.
func roleUnder(root, path string) (string, error) {
	for _, name := range ownFiles {
		if sameFile(filepath.Join(root, name), path) {
			return "the project's " + name, nil
		}
	}
	for _, name := range ownFolders {
		if covers(filepath.Join(root, name), path) {
			return fmt.Sprintf("among quench's own files in %s/", name), nil
		}
	}
	if !isRegular(path) {
		return "", nil // a new test may join a folder of them
	}
	// Only the syntax has to be right: a fault in another key must not switch the protection off.
	settings := filepath.Join(root, settingsFile)
	data, err := textfile.ReadFile(settings, textfile.MaxSettings)
	if err != nil {
		return "", err
	}
	table, err := tomlfile.Parse(settings, data)
	if err != nil {
		return "", err
	}
	for _, key := range slices.Concat(pathKeys, commandKeys) {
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

// namedBy returns the absolute paths that a key of root's contest.toml may name. Not all of them exist.
func namedBy(table *tomlfile.Table, key, root string) []string {
	values, _ := table.Strings(key)
	if value, ok := table.String(key); ok {
		values = append(values, value)
	}
	var paths []string
	for _, value := range values {
		paths = append(paths, under(root, value))
		if slices.Contains(pathKeys, key) {
			matches, _ := filepath.Glob(under(literal.Replace(root), value)) // a malformed pattern matches nothing
			paths = append(paths, matches...)
			continue
		}
		// An argument's words find the script in "sh -c", and the file in "--weights=w.txt".
		for word := range strings.FieldsFuncSeq(value, separatesWords) {
			paths = append(paths, under(root, word))
		}
	}
	return paths
}

func separatesWords(r rune) bool { return strings.ContainsRune(" \t\n\"'=<>|;&()", r) }

// under returns the absolute path of a name in root's contest.toml.
func under(root, name string) string {
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(root, name)
}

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
