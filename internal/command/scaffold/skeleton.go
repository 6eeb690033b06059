package scaffold

import (
	"bytes"
	"encoding/json"
	"errors"
	"text/template"

	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// skeleton returns the files of a project with an empty solver, around tools that are used so, and the name of its judge.
func skeleton(o Options, usage kit.Usage) (files tree, judge string, err error) {
	if files, o.Judge, err = commonFiles(o); err != nil {
		return nil, "", err
	}
	single := singles[o.Lang]
	if single != nil {
		err = files.addSingle(single, usage)
	} else {
		solver := "/batch/main.go"
		if usage.Tester != nil {
			solver = "/interactive/main.go"
		}
		files[params.LimitFile] = params.LimitSource(o.TimeLimit)
		err = errors.Join(files.add(templates, skeletonDir+solver, o.SolverFile()), files.add(templates, skeletonDir+"/README.md", "README.md"))
	}
	return files, o.Judge, errors.Join(err,
		files.add(templates, skeletonDir+"/space.toml", params.SpaceFile),
		files.add(templates, skeletonDir+"/gitignore", ".gitignore"),
		files.render("contest.toml.tmpl", struct {
			Options
			kit.Usage
			Single *singleKeys
		}{o, usage, single}, contest.File))
}

var forms = template.Must(template.New("").Funcs(template.FuncMap{"toml": tomlValue}).ParseFS(templates, skeletonDir+"/*.tmpl", singleDir+"/empty/*.tmpl"))

// render adds the file that a template makes of data.
func (t tree) render(name string, data any, to string) error {
	var text bytes.Buffer
	err := forms.ExecuteTemplate(&text, name, data)
	t[to] = text.Bytes()
	return err
}

// tomlValue writes a string, or a list of strings or numbers, which look in TOML as they do in JSON.
func tomlValue(value any) (string, error) {
	lines, err := json.MarshalIndent(value, "", "")
	return string(bytes.ReplaceAll(bytes.ReplaceAll(lines, []byte(",\n"), []byte(", ")), []byte("\n"), nil)), err
}
