package scaffold

import (
	"bytes"
	"errors"
	"path"
	"runtime"

	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

const singleDir = "internal/single"

// Langs are the values of Options.Lang.
var Langs = []string{"go", "cpp", "rust", "python"}

// singleKeys are those of contest.toml for a solver that is one file.
type singleKeys struct {
	Source         string
	Build, Command []string
}

// singles holds the languages other than Go.
var singles = map[string]*singleKeys{
	"cpp":    {"main.cpp", []string{"g++", "-O2", "-std=c++20", "-o", "{program}", "{source}"}, []string{"{program}"}},
	"rust":   {"main.rs", []string{"rustc", "-O", "--edition", "2021", "-o", "{program}", "{source}"}, []string{"{program}"}},
	"python": {"main.py", nil, []string{python(), "{source}"}},
}

// SolverFile returns the file in which the user writes the solver.
func (o Options) SolverFile() string {
	if single := singles[o.Lang]; single != nil {
		return single.Source
	}
	return "cmd/solver/main.go"
}

// addSingle adds an empty solver that is one file, and its README.
func (t tree) addSingle(keys *singleKeys, usage kit.Usage) error {
	err := t.add(templates, singleDir+"/README.md", "README.md")
	t["README.md"] = bytes.ReplaceAll(t["README.md"], []byte("SOURCE"), []byte(keys.Source))
	return errors.Join(err, t.render(keys.Source+".tmpl", usage, keys.Source))
}

// singleToy returns the toy problem's project in a language other than Go. Its tools are in Python, so it needs no Go.
func singleToy(o Options) (files tree, judge string, err error) {
	o.Goal = contest.Min
	files, judge, err = skeleton(o, kit.Usage{
		Generate: []string{python(), "tools/gen.py", "{seed}"},
		Score:    []string{python(), "tools/score.py", "{in}", "{out}"},
	})
	if err != nil {
		return nil, "", err
	}
	return files, judge, errors.Join(
		files.add(templates, path.Join(singleDir, "toy", o.SolverFile()), o.SolverFile()),
		files.add(templates, path.Join(starterDir, params.SpaceFile), params.SpaceFile),
		files.addTree(templates, singleDir+"/tools", "tools"))
}

func python() string {
	if runtime.GOOS == "windows" {
		return "python"
	}
	return "python3"
}
