package problem

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
)

// toolFiles are the files that belong to a tool, by their absolute paths, as they were when they were listed.
type toolFiles map[string]toolFile

type toolFile struct {
	fs.FileInfo
	absolute bool // it is named by its full path, so the tool reads the original and not its job slot's copy
}

// listFiles returns the files and folders among a tool's arguments, and those of tool_files.
func listFiles(c *contest.Config, program program) (toolFiles, error) {
	files := make(toolFiles)
	// The solver, the tests and what the tools write are no part of a tool, even in one of its folders.
	var others []string
	for _, name := range []string{contest.File, "tuned", c.Solver, c.Source, c.Output, c.Inputs, c.Generated, c.Picture} {
		others = append(others, filepath.Clean(c.Path(name)))
	}
	for i, arg := range program.args {
		if i == 0 && (program.hash != "" || filepath.Base(arg) == arg) || installed(arg) {
			continue
		}
		_, arg = cutFlag(arg)
		for _, name := range append(filepath.SplitList(arg), arg) { // as in a class path
			path := filepath.Clean(c.Path(name))
			if !slices.Contains(others, path) && !within(path, c.Root) && path != filepath.Clean(os.TempDir()) && filepath.Ext(path) != ".log" {
				files.add(path, filepath.IsAbs(name), others)
			}
		}
	}
	for _, name := range c.ToolFiles {
		path := filepath.Clean(c.Path(name))
		if _, err := os.Stat(path); err != nil {
			return nil, c.Fault("tool_files", "tool_files has %q, which is not there; name files and folders from the project's root", name)
		}
		files.add(path, filepath.IsAbs(name), others)
	}
	return files, nil
}

// cutFlag parts an argument such as --rules=a.txt after its "=". Any other is all value.
func cutFlag(arg string) (flag, value string) {
	if flag, value, ok := strings.Cut(arg, "="); ok && !strings.Contains(flag, " ") {
		return flag + "=", value
	}
	return "", arg
}

// installed reports whether an argument is the full path of a program on the PATH, such as /usr/bin/python3.
func installed(arg string) bool {
	if !filepath.IsAbs(arg) {
		return false
	}
	found, _ := exec.LookPath(filepath.Base(arg))
	a, errA := os.Stat(found)
	b, errB := os.Stat(arg)
	return errA == nil && errB == nil && os.SameFile(a, b)
}

// within reports whether path is dir or lies below it.
func within(dir, path string) bool {
	name, err := filepath.Rel(dir, path)
	return err == nil && filepath.IsLocal(name)
}

// add takes in a file, or the files in and below a folder. There it passes over others, hidden files, logs and caches.
func (files toolFiles) add(path string, absolute bool, others []string) {
	info, err := os.Stat(path)
	if err != nil {
		return
	} else if info.Mode().IsRegular() {
		files[path] = toolFile{info, absolute}
	}
	if !info.IsDir() {
		return
	}
	entries, _ := os.ReadDir(path) // what cannot be read, the tool cannot read either
	for _, entry := range entries {
		name, child := entry.Name(), filepath.Join(path, entry.Name())
		if name[0] == '.' || name == "__pycache__" || filepath.Ext(name) == ".log" || workdir.IsCache(child) || slices.Contains(others, child) {
			continue
		}
		if target, err := os.Stat(child); err == nil && (entry.IsDir() || !target.IsDir()) { // a link to a folder may make a cycle
			files.add(child, absolute, others)
		}
	}
}

func (files toolFiles) paths() []string { return slices.Sorted(maps.Keys(files)) }

// sum stands for the contents of the files and their names within root. Stored results depend on its form.
func (files toolFiles) sum(root string) []byte {
	var lines []string
	for path, info := range files {
		name := filepath.Base(path)
		if within(root, path) {
			name, _ = filepath.Rel(root, path)
		}
		lines = append(lines, fmt.Sprintf("%q %d %x", filepath.ToSlash(name), info.Size(), hashFile(path)))
	}
	slices.Sort(lines)
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return sum[:]
}

// hashFile covers the first MaxFile bytes. It is nil for a file that cannot be read, which the tool cannot read either.
func hashFile(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer f.Close()
	h := sha256.New()
	if _, err := io.Copy(h, io.LimitReader(f, MaxFile)); err != nil {
		return nil
	}
	return h.Sum(nil)
}

// changed returns a file that has been written or removed since it was listed, or "" if none has.
func (files toolFiles) changed() string {
	for path, then := range files {
		if now, err := os.Stat(path); err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime()) {
			return path
		}
	}
	return ""
}

func errChanged(path string) error {
	return fmt.Errorf("%s is part of the tool that scores, and has changed since this command began; "+
		"start the command again, or if the tool writes that file, give it a name that ends in .log", path)
}
