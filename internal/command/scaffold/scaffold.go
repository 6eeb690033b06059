// Package scaffold starts a contest project: around a contest's own kit, blank, or else with a toy problem,
// its solver, generator and scorer.
//
// The projects' source lies in internal/starter and internal/skeleton as packages of this module, so that it is built
// and linted with the rest. Writing it out only changes its import paths, and adds a go.mod.
// The starters of other languages lie in internal/single.
package scaffold

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"fmt"
	"go/version"
	"regexp"
	"time"

	"quench"
	"quench/internal/command/scaffold/internal/kit"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

//go:embed all:internal/starter internal/skeleton internal/single
var templates embed.FS

const (
	starterDir  = "internal/starter"
	skeletonDir = "internal/skeleton"
	module      = "contest"
	// oldestGo is the language that the library is written in.
	oldestGo = "1.22"
)

// Options describe a contest. Blank needs the Goal and the TimeLimit, and a Kit Notef too; all else may be left out.
type Options struct {
	Kit       string // an AtCoder kit as a zip or a folder, or Topcoder's tester.jar; empty for the toy problem
	Goal      contest.Goal
	TimeLimit time.Duration
	Judge     string // a preset, in place of the one that the kit suggests
	Blank     bool   // there is neither a kit nor the toy problem
	Lang      string // one of Langs; Go if empty

	Notef func(format string, args ...any) // gets the progress of the kit's build
}

// A Project tells what Start has made.
type Project struct {
	Kept        []string // files that were there, with other content
	Judge       string   // the preset; empty if none fits
	Interactive bool     // the kit's tester runs the solver
	Warnings    []string // what could not be found out about the kit, and what to do about it
}

// Start writes a project into dir, which it makes if need be. It overwrites nothing: it keeps a README.md or
// .gitignore that is there. If any other file is in the way, or the kit cannot be built, it leaves none of its own.
// Until [Finish] is called, Start with the same options goes on where it was interrupted.
func Start(ctx context.Context, dir string, o Options) (Project, error) {
	if o.Kit != "" {
		return startWithKit(ctx, dir, o)
	}
	var files tree
	var judge string
	var err error
	if o.Blank {
		files, judge, err = skeleton(o, kit.Usage{})
	} else {
		files, judge, err = toy(o)
	}
	if err != nil {
		return Project{}, err
	}
	kept, err := files.write(dir, o)
	return Project{Kept: kept, Judge: judge}, err
}

// toy returns the files of the toy problem's project, and the name of its judge.
func toy(o Options) (files tree, judge string, err error) {
	o.Judge, o.TimeLimit = cmp.Or(o.Judge, "codeforces"), cmp.Or(o.TimeLimit, 2*time.Second)
	if singles[o.Lang] != nil {
		return singleToy(o)
	}
	files, judge, err = commonFiles(o)
	if err != nil {
		return nil, "", err
	}
	if err := files.addTree(templates, starterDir, "."); err != nil {
		return nil, "", err
	}
	files[params.LimitFile] = params.LimitSource(o.TimeLimit)
	for key, value := range map[string]string{"judge": judge, "time_limit": o.TimeLimit.String()} {
		line := regexp.MustCompile(`(?m)^` + key + ` = .*`)
		files[contest.File] = line.ReplaceAllLiteral(files[contest.File], fmt.Appendf(nil, "%s = %q", key, value))
	}
	return files, judge, nil
}

// commonFiles returns the module and the library if the project is in Go, and the preset's own spelling of the judge.
func commonFiles(o Options) (files tree, judge string, err error) {
	preset, err := (*contest.Config)(nil).Judge(contest.JudgeSettings{Preset: o.Judge})
	if singles[o.Lang] != nil {
		return tree{}, preset.Name, err
	}
	language := oldestGo
	if version.Compare("go"+preset.Go, "go"+language) > 0 {
		language = preset.Go
	}
	files = tree{"go.mod": fmt.Appendf(nil, "module %s\n\ngo %s\n", module, language)}
	return files, preset.Name, errors.Join(err, files.addTree(quench.Library, "pkg", "pkg"))
}
