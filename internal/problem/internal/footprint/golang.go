package footprint

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// goFiles has go list print the files of a package, unless that is in the standard library.
const goFiles = `{{if not .Standard}}{{range .GoFiles}}{{$.Dir}}/{{.}}
{{end}}{{range .CgoFiles}}{{$.Dir}}/{{.}}
{{end}}{{range .EmbedFiles}}{{$.Dir}}/{{.}}
{{end}}{{end}}`

// goSources takes in the files of the package that "go run" or "go build" is given, and of those that it imports.
func (s *survey) goSources(dir string, args []string) {
	verb := slices.IndexFunc(args, func(arg string) bool { return arg == "run" || arg == "build" })
	if verb < 0 {
		return
	}
	var flags, packages []string
	for i := verb + 1; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "-tags" && i+1 < len(args):
			flags, i = args[i:i+2], i+1
		case slices.Contains([]string{"-o", "-C", "-mod", "-p", "-buildvcs"}, arg):
			i++
		case strings.HasPrefix(arg, "-"):
		case packages == nil || strings.HasSuffix(arg, ".go") && strings.HasSuffix(args[i-1], ".go"):
			packages = append(packages, arg)
		}
	}
	// A package with a version would be fetched, and the version in the command says all.
	key := dir + " " + strings.Join(packages, " ")
	if packages == nil || strings.Contains(packages[0], "@") || s.listed[key] {
		return
	}
	s.listed[key] = true
	cmd := exec.CommandContext(s.ctx, "go", slices.Concat([]string{"list", "-e", "-deps", "-f", goFiles}, flags, packages)...)
	cmd.Dir = dir
	files, _ := cmd.Output() // if go cannot list it, the tool fails and says why
	for file := range strings.Lines(string(files)) {
		if path := filepath.Clean(strings.TrimSpace(file)); !s.foreign[filepath.Dir(path)] || filepath.Dir(path) == s.root {
			if s.add(path) && strings.HasPrefix(path, s.root) {
				s.goData(path)
			}
		}
	}
}

var (
	// fileLiteral captures a string in Go that looks like the name of a file.
	fileLiteral = regexp.MustCompile(`"([\pL\pN_./+@-]+\.\w+)"`)
	writesFile  = regexp.MustCompile(`\b(Create|WriteFile|OpenFile)\(`)
)

// goPackage takes in the data of a program that is already built from a folder, or from a list of files.
func (s *survey) goPackage(names []string) {
	for _, name := range names {
		path := resolve(s.root, name)
		entries, err := os.ReadDir(path)
		if err != nil {
			s.goData(path)
		}
		for _, entry := range entries {
			s.goData(filepath.Join(path, entry.Name()))
		}
	}
}

// goData takes in the files that a source in Go names. One that writes any file gives only those that it plainly reads.
func (s *survey) goData(path string) {
	if filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") {
		return
	}
	source, _ := os.ReadFile(path) // one that cannot be read does not build
	text := comment.ReplaceAllString(string(source), "")
	writes := writesFile.MatchString(text)
	for _, at := range fileLiteral.FindAllStringSubmatchIndex(text, -1) {
		if before := text[:at[0]]; !writes || strings.HasSuffix(before, "ReadFile(") || strings.HasSuffix(before, "Open(") {
			s.named([]string{s.root}, text[at[2]:at[3]])
		}
	}
}
