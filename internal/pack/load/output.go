package load

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"quench/internal/files/textfile"
	"quench/internal/pack/program"
)

// projectFiles say how a program is built, so none of them can be the output.
var projectFiles = []string{"go.mod", "go.sum", "go.work", "go.work.sum"}

// CheckOutput refuses an output that would replace a file of the program.
func (l *Listing) CheckOutput(main *Main, output string) error {
	isOutput := func(name string) bool { return isSame(name, output) }
	overwrites := isOutput(output) && slices.Contains(projectFiles, filepath.Base(output))
	for pkg := range packages.Postorder([]*packages.Package{main.listed}) {
		overwrites = overwrites || !l.tool.isStandard(pkg) && slices.ContainsFunc(slices.Concat(pkg.GoFiles, pkg.EmbedFiles), isOutput)
	}
	if overwrites {
		return fmt.Errorf("%s is part of the program, and packing would overwrite it; choose another output, or pass --force", program.ShortPath(output))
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
