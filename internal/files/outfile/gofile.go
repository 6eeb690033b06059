package outfile

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/textfile"
)

// maxGoFile is far above any judge's limit on a submission.
const maxGoFile = 64 << 20

// writtenSource returns the text of the Go file at path, or nil if it is missing, blank or marked as generated.
func writtenSource(path string) ([]byte, error) {
	if !strings.EqualFold(filepath.Ext(path), ".go") || !isRegular(path) {
		return nil, nil
	}
	data, err := textfile.ReadFile(path, maxGoFile)
	if data = textfile.Decode(data); err != nil || len(bytes.TrimSpace(data)) == 0 {
		return nil, err
	}
	file, _ := parser.ParseFile(token.NewFileSet(), "", data, parser.PackageClauseOnly|parser.ParseComments)
	if ast.IsGenerated(file) {
		return nil, nil
	}
	return data, nil
}

// CheckGenerated is the check for a Go file that quench keeps up to date, such as tuned/tuned.go. It returns
// an error if the file at path is not marked as generated, and declares a name that source does not.
func CheckGenerated(path string, source []byte) error {
	data, err := writtenSource(path)
	if data == nil {
		return err
	}
	made := declared(source)
	for _, name := range declared(data) {
		if !slices.Contains(made, name) {
			return fmt.Errorf("%s was written by hand, and quench would overwrite it and lose %s; move that to another file of the package", path, name)
		}
	}
	return nil
}

// declared returns the top-level names in as much of some Go source as can be parsed.
func declared(source []byte) []string {
	file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	var names []string
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			names = append(names, n.Name.Name)
		case *ast.TypeSpec:
			names = append(names, n.Name.Name)
		case *ast.ValueSpec:
			for _, name := range n.Names {
				names = append(names, name.Name)
			}
		}
		return false
	})
	return names
}
