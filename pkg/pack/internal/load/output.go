package load

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/pkg/pack/internal/program"
)

// projectFiles say how a program is built, so none of them can be the output.
var projectFiles = []string{"go.mod", "go.sum", "go.work", "go.work.sum", "contest.toml"}

// adHoc is the path that the go command gives to a package that was named by its files.
const adHoc = "command-line-arguments"

// checkOutput refuses an output that would replace a file of the program, or become one.
func (l *loader) checkOutput() error {
	if l.Output == "" {
		return nil
	}
	overwrites := isSame(l.Output, l.Output) && slices.Contains(projectFiles, filepath.Base(l.Output))
	for _, pkg := range l.prog.Packages {
		listed := l.listed[pkg]
		if slices.ContainsFunc(slices.Concat(listed.GoFiles, listed.EmbedFiles), func(name string) bool { return isSame(name, l.Output) }) {
			if len(listed.GoFiles) > 1 && isPacked(l.Output) {
				return fmt.Errorf("%w, and delete this one", Joins(l.Output, listed.Dir))
			}
			overwrites = true
		}
	}
	if overwrites {
		return fmt.Errorf("%s is part of the program, and packing would overwrite it; choose another output", program.ShortPath(l.Output))
	}
	for _, pkg := range l.prog.Packages {
		if err := Joins(l.Output, l.listed[pkg].Dir); err != nil && pkg.Path != adHoc {
			return err
		}
	}
	return nil
}

// Joins returns an error if the go command would take output for a file of the package in dir.
// A build constraint could hide it, but also from the judges that build a folder.
func Joins(output, dir string) error {
	name := filepath.Base(output)
	if filepath.Ext(name) != ".go" || strings.ContainsAny(name[:1], "._") || !isSame(filepath.Dir(output), dir) {
		return nil
	}
	return fmt.Errorf("%s would become a file of the package in its folder, which then would not build; choose an output in a folder of its own, such as submit/main.go",
		program.ShortPath(output))
}

// isSame reports whether two paths lead to one file, which exists.
func isSame(a, b string) bool {
	first, _ := os.Stat(a)
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

func isPacked(name string) bool {
	data, _ := os.ReadFile(name)
	return strings.HasPrefix(string(data), program.Mark)
}
