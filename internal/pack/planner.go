package pack

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/outfile"
	"quench/internal/pack/load"
	"quench/internal/pack/program"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Planner makes a plan for each main package that a pattern names.
type Planner struct {
	*Batch
	project  *contest.Config
	opt      Options
	sources  []File   // that the project generates
	warnings []string // about those
}

// NewPlanner is [Open], but with the project's tuned constants generated afresh. The project may be nil.
func NewPlanner(ctx context.Context, project *contest.Config, pattern string, opt Options) (*Planner, error) {
	p := &Planner{project: project, opt: opt}
	err := p.generateSources()
	if err != nil {
		return nil, err
	}
	opt.overlay = map[string][]byte{}
	for _, file := range p.sources {
		if file.Stale {
			opt.overlay[file.Path] = file.Data
		}
	}
	// A project without the folder tuned can use tuned.TimeLimit too, but gets no folder that it did not ask for.
	p.sources = slices.DeleteFunc(p.sources, func(file File) bool {
		_, err := os.Stat(filepath.Dir(file.Path))
		return errors.Is(err, fs.ErrNotExist)
	})
	if p.Batch, err = Open(ctx, pattern, opt); err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return p, nil
}

// PathPlaceholder, in an output's name, stands for the package's folder from its module's root.
const PathPlaceholder = "{path}"

// Output returns the absolute path that a package is packed for, or "" if there is none.
func (p *Planner) Output(main *load.Main) string {
	folder := main.InModule
	if folder == "." {
		folder = "main"
	}
	return strings.ReplaceAll(p.opt.Output, PathPlaceholder, filepath.FromSlash(folder))
}

// CheckOutputs returns an error unless each package has an output of its own, also where names ignore case.
func (p *Planner) CheckOutputs() error {
	if _, err := p.Only(); err != nil && !strings.Contains(p.opt.Output, PathPlaceholder) {
		return fmt.Errorf("%w, or give each a file of its own, as with -o 'submit/%s.go'", err, PathPlaceholder)
	}
	owners := map[string]*load.Main{}
	for _, main := range p.Mains {
		output := p.Output(main)
		if other := owners[strings.ToLower(output)]; other != nil {
			return fmt.Errorf("%s and %s would both go to %s; pack them one at a time", other.Path, main.Path, program.ShortPath(output))
		}
		owners[strings.ToLower(output)] = main
	}
	return nil
}

// Plan packs one of the planner's packages.
func (p *Planner) Plan(ctx context.Context, main *load.Main) (*Plan, error) {
	opt := p.opt
	opt.Output = p.Output(main)
	result, err := p.Pack(ctx, main, opt)
	if err != nil {
		return nil, err
	}
	result.Warnings = slices.Concat(p.warnings, result.Warnings)
	plan := &Plan{Result: result, Files: slices.Clone(p.sources), Output: opt.Output, force: opt.Force}
	if opt.Output == "" {
		return plan, nil
	}
	if err := plan.checkOutputFolder(p.project, opt.Output); err != nil {
		return nil, err
	}
	file, err := compare(opt.Output, plan.Source)
	plan.Files = append(plan.Files, file)
	return plan, err
}

// generateSources makes the Go files that come from the project's settings.
func (p *Planner) generateSources() error {
	project := p.project
	if project == nil {
		return nil
	}
	set, err := params.Load(project.Root)
	if err == nil {
		p.warnings = set.Warnings
	} else if !errors.Is(err, params.ErrNoSpace) {
		return err
	}
	sources, err := params.Generate(project.Root, set, nil, params.Builtins{TimeLimit: project.TimeLimit})
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		if err := outfile.CheckGenerated(project.Path(name), sources[name]); err != nil && !p.opt.Force {
			return err
		}
		file, err := compare(project.Path(name), sources[name])
		if err != nil {
			return err
		}
		p.sources = append(p.sources, file)
	}
	return nil
}
