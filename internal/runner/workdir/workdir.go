// Package workdir gives a contest's tool a folder of its own to run in, from which the project looks as it does
// from its root. What the tool writes there meets no other run and replaces no file of the user's.
//
// Large files, programs and most of the project's folders are links, so a write into one of those is the exception.
// The folders that are not links are that of the declared output, and small ones with names such as "out" and "tmp".
package workdir

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// maxCopied is the size up to which a file is copied and not linked, in case that the tool writes to it.
const maxCopied = 1 << 20

// maxMirrored is the most entries that a folder for output may have, and still be private without being declared.
const maxMirrored = 64

var forOutput = regexp.MustCompile(`(?i)^(out|output|tmp|temp|log|work|vis|result|err|scratch)s?$`)

// unseen are the names that no tool needs: the usual pictures, which it would overwrite, and others' own folders.
var unseen = []string{"vis.html", "out.svg", ".git", ".quench"}

// Temp is os.MkdirTemp in the default folder, with a path that holds from any other.
func Temp(pattern string) (string, error) {
	base, err := filepath.Abs(os.TempDir())
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(base, pattern)
}

// A Folder is where one call of a tool runs. Whoever made it removes it.
type Folder struct {
	Path    string
	project string
	output  string
}

// Make makes the folder path as a likeness of project. Output is the file that the tool is
// known to write, from where it runs, or empty. Its folder will be there, and it will not.
func Make(path, project, output string) (Folder, error) {
	f := Folder{path, project, filepath.Clean(filepath.FromSlash(output))}
	return f, mirror(path, project, strings.Split(f.output, string(filepath.Separator)))
}

func mirror(to, from string, output []string) error {
	if err := os.Mkdir(to, 0o755); err != nil {
		return err
	}
	entries, _ := os.ReadDir(from) // the output's folder need not be in the project
	for _, entry := range entries {
		name := entry.Name()
		if name == output[0] || slices.Contains(unseen, name) || len(output) == 1 && sameSeries(name, output[0]) {
			continue
		}
		if err := show(filepath.Join(to, name), filepath.Join(from, name), entry); err != nil {
			return err
		}
	}
	if len(output) == 1 {
		return nil
	}
	return mirror(filepath.Join(to, output[0]), filepath.Join(from, output[0]), output[1:])
}

// sameSeries reports whether two names differ only in their digits, as the many files of a generator do.
func sameSeries(a, b string) bool {
	digit := func(r rune) bool { return '0' <= r && r <= '9' }
	return strings.ContainsFunc(a, digit) && strings.ContainsFunc(b, digit) &&
		slices.Equal(strings.FieldsFunc(a, digit), strings.FieldsFunc(b, digit))
}

func show(to, from string, entry fs.DirEntry) error {
	if entry.IsDir() && forOutput.MatchString(entry.Name()) {
		if entries, err := os.ReadDir(from); err == nil && len(entries) <= maxMirrored {
			return mirror(to, from, []string{""})
		}
	}
	// A copied program could not start while a process that was forked meanwhile still held it open.
	if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && info.Size() <= maxCopied && info.Mode()&0o111 == 0 {
		if data, err := os.ReadFile(from); err == nil {
			if err := os.WriteFile(to, data, 0o644); err != nil {
				return err
			}
			return os.Chtimes(to, info.ModTime(), info.ModTime()) // for make and the like
		}
	}
	err := os.Symlink(from, to)
	if runtime.GOOS == "windows" {
		return nil // links need a privilege there, and Args makes up for them
	}
	return err
}

// Args returns a command in which each path that the folder does not show, such as "../tools/vis", leads from the project.
func (f Folder) Args(command []string) []string {
	args := make([]string, len(command))
	for i, arg := range command {
		if flag, value, ok := strings.Cut(arg, "="); ok && strings.HasPrefix(flag, "-") {
			args[i] = flag + "=" + f.find(value)
		} else {
			args[i] = f.find(arg)
		}
	}
	return args
}

func (f Folder) find(arg string) string {
	name := filepath.Clean(filepath.FromSlash(arg))
	if filepath.IsAbs(name) || name == f.output || slices.Contains(unseen, filepath.Base(name)) {
		return arg
	}
	shown := filepath.IsLocal(name) && exists(filepath.Join(f.Path, name))
	if real := filepath.Join(f.project, name); !shown && exists(real) {
		return real
	}
	return arg
}

func exists(path string) bool {
	_, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) && runtime.GOOS == "windows" {
		_, err = os.Stat(path + ".exe")
	}
	return err == nil
}

// Output returns the path of the file that the tool is known to write.
func (f Folder) Output() string {
	return filepath.Join(f.Path, f.output)
}
