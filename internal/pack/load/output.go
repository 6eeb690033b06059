package load

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/pack/program"
)

// projectFiles say how a program is built, so none of them can be the output.
var projectFiles = []string{"go.mod", "go.sum", "go.work", "go.work.sum"}

// checkOutput refuses an output that would replace a file of the program.
func (l *loader) checkOutput() error {
	if l.Output == "" {
		return nil
	}
	isOutput := func(name string) bool { return isSame(name, l.Output) }
	overwrites := isOutput(l.Output) && slices.Contains(projectFiles, filepath.Base(l.Output))
	for _, listed := range l.listed {
		if i := slices.IndexFunc(listed.GoFiles, isOutput); i >= 0 && len(listed.GoFiles) > 1 && isPacked(l.Output) {
			listed.GoFiles = slices.Delete(listed.GoFiles, i, i+1) // an earlier result, written beside its source
		}
		overwrites = overwrites || slices.ContainsFunc(slices.Concat(listed.GoFiles, listed.EmbedFiles), isOutput)
	}
	if overwrites && !l.Force {
		return fmt.Errorf("%s is part of the program, and packing would overwrite it; choose another output, or pass --force", program.ShortPath(l.Output))
	}
	return nil
}

// Joins reports whether the go command would take output for a file of the package in dir.
func Joins(output, dir string) bool {
	name := filepath.Base(output)
	return filepath.Ext(name) == ".go" && !strings.ContainsAny(name[:1], "._") && isSame(filepath.Dir(output), dir)
}

// isSame reports whether two paths lead to one file, which exists.
func isSame(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

func isPacked(name string) bool {
	return strings.HasPrefix(string(textfile.Opening(name)), program.Mark)
}
