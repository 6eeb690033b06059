package build

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"quench/internal/runner/process"
	"quench/internal/settings/contest"
)

// File is the Builder of a program that is one source file, by commands that the user states.
type File struct {
	Dir      string   // where the compiler runs
	Name     string   // of the source, from Dir
	Text     []byte   // what is built in its place
	Compiler []string // as contest.Config.Build; nil for a script
	Command  []string // as contest.Config.Command

	Alone bool // it is compiled away from the files beside it, as a judge would
}

func (f File) String() string { return f.Name }

// Build makes the program for a platform in the folder dir, which the caller removes. Only a script suits another platform.
func (f File) Build(ctx context.Context, target Platform, dir string) (Program, error) {
	b := bundle{Command: slices.Clone(f.Command), Name: filepath.Base(f.Name)}
	if b.mentions(contest.ProgramPlaceholder) && target != Host() {
		return Program{}, fmt.Errorf("%s is compiled for %v, which cannot run on %v; use workers of this platform", f.Name, Host(), target)
	}
	if runner := f.Command[0]; !strings.Contains(runner, "{") {
		if err := process.Installed(runner, f.Dir); err != nil {
			return Program{}, err
		} else if filepath.Base(runner) != runner && !filepath.IsAbs(runner) { // it may be run from any folder
			b.Command[0] = filepath.Join(f.Dir, runner)
		}
	}
	if b.mentions(contest.SourcePlaceholder) {
		b.Source = f.Text
	}
	if f.Compiler != nil {
		var err error
		if b.Program, err = f.compile(ctx, dir, b.mentions(contest.ProgramPlaceholder)); err != nil {
			return Program{}, err
		}
	}
	return Install(b.encode(), dir)
}

// compile runs the compiler, and returns the program if one is wanted.
func (f File) compile(ctx context.Context, dir string, wanted bool) ([]byte, error) {
	tmp, err := os.MkdirTemp(dir, "compile-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(tmp)
	folder := filepath.Join(tmp, "source")
	source := filepath.Join(folder, f.Name)
	if f.Alone {
		err = f.writeIn(folder)
	} else {
		var release func()
		if release, err = f.stage(ctx); err == nil {
			defer release()
		}
		folder, source = stageDir, filepath.Join(stageDir, f.Name)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot build %s: %w", f.Name, err)
	}
	path := Host().programPath(tmp)
	exit, err := process.Exec(ctx, process.Command{Args: fill(f.Compiler, source, path), Dir: f.Dir, Merged: true})
	if err != nil {
		return nil, fmt.Errorf("cannot build %s: %w", f.Name, err)
	} else if exit.Failure != "" {
		const longest = 6000 // the first errors tell the most, and those of templates go on for pages
		output := strings.ReplaceAll(string(bytes.TrimSpace(exit.Stdout)), folder+string(filepath.Separator), "")
		return nil, &Error{f.Name, strings.TrimSpace(fmt.Sprintf("%.*s\n%s: %s", longest, output, f.Compiler[0], exit.Failure))}
	} else if !wanted {
		return nil, nil
	}
	program, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("the build of %s wrote nothing to %s; check build in %s", f.Name, contest.ProgramPlaceholder, contest.File)
	}
	return program, err
}

// stageDir holds the text while it is compiled. Compilers write its path into the program, so it is always the same,
// or the hash would differ with each build.
var stageDir = filepath.Join(".quench", "build")

// stage waits for its turn at stageDir, and fills that with the text and with links to the project's
// other files, so that the source finds those that it includes.
func (f File) stage(ctx context.Context) (release func(), err error) {
	stage := filepath.Join(f.Dir, stageDir)
	if err := os.MkdirAll(filepath.Dir(stage), 0o755); err != nil {
		return nil, err
	}
	lock := flock.New(stage+".lock", flock.SetPermissions(0o644))
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); err != nil {
		return nil, err
	}
	release = func() {
		os.RemoveAll(stage)
		lock.Close()
	}
	// The text goes into an empty folder, since writing would follow a link to the user's file.
	if err = os.RemoveAll(stage); err == nil {
		err = f.writeIn(stage)
	}
	if err != nil {
		release()
		return nil, err
	}
	for path := filepath.Clean(f.Name); path != "."; path = filepath.Dir(path) {
		folder := filepath.Dir(path)
		entries, _ := os.ReadDir(filepath.Join(f.Dir, folder))
		for _, entry := range entries {
			if name := filepath.Join(folder, entry.Name()); name != filepath.Dir(stageDir) {
				// This fails for the text and its folders, which are there. Windows may refuse all links.
				// The compiler then names what it misses, which a flag such as -I gives it.
				os.Symlink(filepath.Join(f.Dir, name), filepath.Join(stage, name))
			}
		}
	}
	return release, nil
}

func (f File) writeIn(folder string) error {
	path := filepath.Join(folder, f.Name)
	return errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, f.Text, 0o644))
}

// fill returns a command with paths for its placeholders.
func fill(command []string, source, program string) []string {
	paths := strings.NewReplacer(contest.SourcePlaceholder, source, contest.ProgramPlaceholder, program)
	args := make([]string, len(command))
	for i, arg := range command {
		args[i] = paths.Replace(arg)
	}
	return args
}
