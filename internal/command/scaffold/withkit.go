package scaffold

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"path"
	"text/template"

	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

const solverFile = "cmd/solver/main.go"

func startWithKit(ctx context.Context, dir string, o Options) (_ Project, err error) {
	k, err := kit.Open(o.Kit)
	if err != nil {
		return Project{}, err
	}
	defer k.Close()
	o.Judge = cmp.Or(o.Judge, k.Judge())

	// Whatever can be refused is refused before the minute that a build may take.
	files, _, err := skeleton(o, kit.Usage{})
	if err != nil {
		return Project{}, err
	}
	if _, _, err := files.room(dir, o); err != nil {
		return Project{}, err
	}
	if err := k.Needs(); err != nil {
		return Project{}, err
	}

	undo, err := k.Install(ctx, dir)
	defer func() {
		if err != nil {
			undo()
		}
	}()
	if err != nil {
		return Project{}, err
	}
	usage, err := k.Learn(ctx, dir, o.Notef)
	if err != nil {
		return Project{}, err
	}
	files, judge, err := skeleton(o, usage)
	if err != nil {
		return Project{}, err
	}
	kept, err := files.write(dir, o)
	return Project{Kept: kept, Judge: judge, Interactive: usage.Tester != nil, Warnings: usage.Doubts}, err
}

// skeleton returns the files of a project around a kit, and the name of its judge.
func skeleton(o Options, usage kit.Usage) (files tree, judge string, err error) {
	if files, o.Judge, err = commonFiles(o); err != nil {
		return nil, "", err
	}
	solver := "batch/main.go"
	if usage.Tester != nil {
		solver = "interactive/main.go"
	}
	for name, to := range map[string]string{solver: solverFile, "space.toml": params.SpaceFile, "README.md": "README.md", "gitignore": ".gitignore"} {
		if err := files.add(templates, path.Join(skeletonDir, name), to); err != nil {
			return nil, "", err
		}
	}
	files[params.LimitFile] = params.LimitSource(o.TimeLimit)
	var text bytes.Buffer
	err = settings.Execute(&text, struct {
		Options
		kit.Usage
	}{o, usage})
	files[contest.File] = text.Bytes()
	return files, o.Judge, err
}

var settings = template.Must(template.New("contest.toml.tmpl").Funcs(template.FuncMap{"toml": tomlValue}).ParseFS(templates, skeletonDir+"/*.tmpl"))

// tomlValue writes a string, or a list of strings or numbers, which look in TOML as they do in JSON.
func tomlValue(value any) (string, error) {
	lines, err := json.MarshalIndent(value, "", "")
	return string(bytes.ReplaceAll(bytes.ReplaceAll(lines, []byte(",\n"), []byte(", ")), []byte("\n"), nil)), err
}
