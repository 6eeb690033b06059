package pack

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"quench/internal/files/atomicfile"
	"quench/internal/files/outfile"
	"quench/internal/pack/load"
	"quench/internal/pack/program"
	"quench/internal/settings/contest"
)

// A File is a generated file and what it should hold.
type File struct {
	Path  string // absolute
	Data  []byte
	Stale bool // the disk holds other text, or nothing; CRLF line ends, as Git for Windows writes them, do not count

	exact bool // the disk holds these very bytes
}

// String returns the file's path for people, which is relative to the current folder if that is shorter.
func (f File) String() string { return program.ShortPath(f.Path) }

// A Plan is what packing a project would write. Making one changes nothing.
type Plan struct {
	*Result
	// Files are the project's generated sources, such as tuned/tuned.go, and then the submission,
	// if it has a path.
	Files  []File
	Output string // the submission's path, if it has one

	force bool
}

// NewPlan packs pattern as [Pack] does, but with the project's tuned constants generated afresh.
// The project may be nil.
func NewPlan(ctx context.Context, project *contest.Config, pattern string, opt Options) (*Plan, error) {
	planner, err := NewPlanner(ctx, project, pattern, opt)
	if err != nil {
		return nil, err
	}
	main, err := planner.Only()
	if err != nil {
		return nil, err
	}
	return planner.Plan(ctx, main)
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
		if pkg.Path != load.LoneFile && len(pkg.Files) > 0 { // a lone file has no neighbours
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

// compare returns the file that should hold data, with what the disk holds now.
func compare(path string, data []byte) (File, error) {
	var old []byte
	// Reading a device or a pipe, such as /dev/stdout, could wait for ever, and a far larger file could be huge.
	info, err := os.Stat(path)
	if err == nil && info.Mode().IsRegular() && info.Size() <= 2*int64(len(data)) {
		old, err = os.ReadFile(path)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return File{}, err
	}
	exact := bytes.Equal(old, data)
	return File{Path: path, Data: data, Stale: !exact && !bytes.Equal(load.Normalise(old), data), exact: exact}, nil
}

// Stale returns the files that are out of date.
func (p *Plan) Stale() []File {
	return slices.DeleteFunc(slices.Clone(p.Files), func(file File) bool { return !file.Stale })
}

// Write replaces the files that are out of date, each whole or not at all. It writes none if the
// submission would replace one of the project's own files.
func (p *Plan) Write() error {
	if p.Output != "" && !p.force {
		if err := outfile.Check(p.Output); err != nil {
			return err
		}
	}
	for _, file := range p.Files {
		if file.exact {
			continue
		}
		if err := atomicfile.Write(file.Path, file.Data); err != nil {
			return err
		}
	}
	return nil
}
