package main

import (
	"bytes"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"quench/internal/files/atomicfile"
)

// A test is a program of the distribution's test folder.
type test struct {
	name string // within that folder, without ".go"
	kind string
	path string // in full, without ".go"

	triesGenerics bool // or iterators, and in a way that does not depend on the names of types or functions
}

// seesNames matches what lets a test see the names that the instances of generic code lack.
var seesNames = regexp.MustCompile(`%T|%#v|"reflect"|runtime\.Caller|runtime\.FuncForPC`)

func findTests() ([]test, error) {
	goroot, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		return nil, err
	}
	root := filepath.Join(strings.TrimSpace(string(goroot)), "test")
	var tests []test
	err = filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		path, isGo := strings.CutSuffix(name, ".go")
		if err != nil || !isGo || entry.IsDir() || strings.Contains(path, ".dir"+string(filepath.Separator)) {
			return err
		}
		src, err := os.ReadFile(name)
		first, _, _ := bytes.Cut(src, []byte("\n"))
		if words := strings.Fields(string(first)); len(words) >= 2 && words[0] == "//" && (words[1] == "run" || words[1] == "rundir") {
			t := test{name: filepath.ToSlash(path[len(root)+1:]), kind: words[1], path: path}
			t.triesGenerics = t.kind == "run" && (strings.HasPrefix(t.name, "typeparam/") || t.name == "range4") && !seesNames.Match(src)
			tests = append(tests, t)
		}
		return err
	})
	return tests, err
}

// want returns what the test must print.
func (t test) want() []byte {
	out, _ := os.ReadFile(t.path + ".out") // most print nothing
	return out
}

// makeModule writes the test into dir as the module "test", with its main package at the root.
func (t test) makeModule(dir string) error {
	cmd := exec.Command("go", "mod", "init", "test")
	if cmd.Dir = dir; t.kind == "run" {
		src, err := os.ReadFile(t.path + ".go")
		if err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, filepath.Base(t.path)+".go"), src); err != nil {
			return err
		}
		return cmd.Run()
	}
	names, err := filepath.Glob(filepath.Join(t.path+".dir", "*.go"))
	if err != nil {
		return err
	}
	folders := map[string]string{"main": "."} // by package name
	for _, name := range names {
		src, err := os.ReadFile(name)
		if err != nil {
			return err
		}
		file, _ := parser.ParseFile(token.NewFileSet(), name, src, parser.ImportsOnly)
		if folders[file.Name.Name] == "" {
			folders[file.Name.Name] = strings.TrimSuffix(filepath.Base(name), ".go")
		}
		for _, spec := range file.Imports {
			if local, ok := strings.CutPrefix(spec.Path.Value, `"./`); ok {
				src = bytes.ReplaceAll(src, []byte(spec.Path.Value), []byte(`"test/`+local))
			}
		}
		if err := atomicfile.Write(filepath.Join(dir, folders[file.Name.Name], filepath.Base(name)), src); err != nil {
			return err
		}
	}
	return cmd.Run()
}
