package pack

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"quench/internal/files/atomicfile"
	"quench/internal/files/outfile"
	"quench/internal/pack/load"
	"quench/internal/pack/program"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A File is a generated file and what it should hold.
type File struct {
	Path  string // absolute
	Data  []byte
	Stale bool // the disk holds something else, or nothing
}

// String returns the file's path for people, which is relative to the current folder if that is shorter.
func (f File) String() string { return program.ShortPath(f.Path) }

// A Plan is what packing a project would write. Making one changes nothing.
type Plan struct {
	*Result
	// Files are the project's generated sources, such as tuned/tuned.go, and then the submission,
	// if it has a path.
	Files []File

	output string // the submission's path, if it has one
	force  bool
}

// Generated returns what the generated files of a contest project should hold now, by its
// contest.toml alone.
func Generated(ctx context.Context, project *contest.Config) (*Plan, error) {
	judge, err := project.Judge(contest.JudgeSettings{})
	if err != nil {
		return nil, err
	}
	return NewPlan(ctx, project, project.Solver, OptionsFor(project, judge))
}

// NewPlan packs pattern as [Pack] does, but with the project's tuned constants generated afresh.
// The project may be nil.
func NewPlan(ctx context.Context, project *contest.Config, pattern string, opt Options) (*Plan, error) {
	plan := &Plan{output: opt.Output, force: opt.Force}
	warnings, err := plan.addSources(project)
	if err != nil {
		return nil, err
	}
	opt.overlay = map[string][]byte{}
	for _, file := range plan.Stale() {
		opt.overlay[file.Path] = file.Data
	}
	// A project without the folder tuned can use tuned.TimeLimit too, but gets no folder that it did not ask for.
	plan.Files = slices.DeleteFunc(plan.Files, func(file File) bool {
		_, err := os.Stat(filepath.Dir(file.Path))
		return errors.Is(err, fs.ErrNotExist)
	})
	if plan.Result, err = Pack(ctx, pattern, opt); err != nil {
		return nil, err
	}
	plan.Warnings = append(warnings, plan.Warnings...)
	if opt.Output != "" {
		if err := plan.checkOutputFolder(project, opt.Output); err != nil {
			return nil, err
		}
		if err := plan.add(opt.Output, plan.Source); err != nil {
			return nil, err
		}
	}
	return plan, nil
}

// checkOutputFolder refuses an output that would break a project's build by joining one of its packages.
// A build constraint could hide the file there, but also from the judges
// that build a folder. Outside a project, nothing else of quench builds the package, so that is a warning.
func (p *Plan) checkOutputFolder(project *contest.Config, output string) error {
	var dirs []string
	if project != nil {
		dirs = append(dirs, project.Path(project.Solver)) // which need not be what is packed
	}
	for _, pkg := range p.prog.Packages {
		if pkg.Path != "command-line-arguments" && len(pkg.Files) > 0 { // a lone file has no neighbours
			dirs = append(dirs, filepath.Dir(p.prog.Fset.File(pkg.Files[0].Syntax.Package).Name()))
		}
	}
	if slices.ContainsFunc(dirs, func(dir string) bool { return load.Joins(output, dir) }) {
		const advice = "choose an output in a folder of its own, such as submit/main.go"
		if project != nil {
			return fmt.Errorf("%s is in the folder of one of the solver's packages, which would not build with it; %s", program.ShortPath(output), advice)
		}
		p.Warnings = append(p.Warnings, fmt.Sprintf("go build fails while %s is in the package's folder; %s", program.ShortPath(output), advice))
	}
	return nil
}

// addSources adds the Go files that are generated from the project's settings.
func (p *Plan) addSources(project *contest.Config) (warnings []string, err error) {
	if project == nil {
		return nil, nil
	}
	set, err := params.Load(project.Root)
	if err == nil {
		warnings = set.Warnings
	} else if !errors.Is(err, params.ErrNoSpace) {
		return nil, err
	}
	sources, err := params.Generate(project.Root, set, nil, project.TimeLimit)
	if err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		if err := outfile.CheckGenerated(project.Path(name), sources[name]); err != nil && !p.force {
			return nil, err
		}
		if err := p.add(project.Path(name), sources[name]); err != nil {
			return nil, err
		}
	}
	return warnings, nil
}

func (p *Plan) add(path string, data []byte) error {
	var old []byte
	// Reading a device or a pipe, such as /dev/stdout, could wait for ever, and a file of another size could be huge.
	info, err := os.Stat(path)
	if err == nil && info.Mode().IsRegular() && info.Size() == int64(len(data)) {
		old, err = os.ReadFile(path)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	p.Files = append(p.Files, File{Path: path, Data: data, Stale: !bytes.Equal(old, data)})
	return nil
}

// Stale returns the files that are out of date.
func (p *Plan) Stale() []File {
	return slices.DeleteFunc(slices.Clone(p.Files), func(file File) bool { return !file.Stale })
}

// Write replaces the files that are out of date, each whole or not at all. It writes none if the
// submission would replace one of the project's own files.
func (p *Plan) Write() error {
	if p.output != "" && !p.force {
		if err := outfile.Check(p.output); err != nil {
			return err
		}
	}
	for _, file := range p.Stale() {
		if err := atomicfile.Write(file.Path, file.Data); err != nil {
			return err
		}
	}
	return nil
}
