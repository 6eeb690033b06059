package language

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/files/outfile"
	"quench/internal/files/snapshot"
	"quench/internal/pack"
	"quench/internal/pack/load"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A Checkout is an earlier solver in today's contest: a [Snapshot], written out in a folder of its own.
type Checkout struct {
	Name string // of the run that had the solver
	// Project is today's, with the keys that built that solver, and its output if that was in another language.
	Project *contest.Config
	// Config is Project with the copy as its Root, for packing. Its Output is absolute, and its tools and tests are not there.
	Config *contest.Config

	originals []string // the places of the same files in the project
}

// CheckOut writes a snapshot of the project c into the folder dir, where it stays so that messages can refer to its files.
func CheckOut(ctx context.Context, c *contest.Config, name string, files snapshot.Files, dir string) (*Checkout, error) {
	var r recipe
	if err := json.Unmarshal(files[recipeFile], &r); err != nil {
		return nil, err
	}
	if err := files.Write(dir, r.Folder); err != nil {
		return nil, err
	}
	then := new(*c)
	then.Solver, then.Tags = r.Keys.Solver, r.Keys.Tags
	then.Source, then.Build, then.Command = r.Keys.Source, r.Keys.Build, r.Keys.Command
	out := &Checkout{Name: name, Project: then, Config: new(*then)}
	out.Config.Root = filepath.Join(dir, r.Folder)
	out.Config.Build, out.Config.Command = todaysProgram(c, then.Build), todaysProgram(c, then.Command)
	if len(then.Build) > 0 && files[path.Clean(filepath.ToSlash(then.Build[0]))] != nil { // a script, which was kept without its mode
		out.Config.Build = then.Build
		if err := os.Chmod(out.Config.Path(then.Build[0]), 0o755); err != nil {
			return nil, err
		}
	}
	if c.Output != "" && c.Output != "-" {
		if ext := path.Ext(r.Output); ext != "" && ext != path.Ext(c.Output) {
			then.Output = r.Output
		}
		out.Config.Output = c.Path(then.Output)
	}
	for file := range files {
		out.originals = append(out.originals, c.Path(file))
	}
	if err := out.verify(ctx, files, dir); err != nil {
		return nil, errors.Join(fmt.Errorf("the sources of %s cannot be restored: %w", name, err), os.RemoveAll(dir))
	}
	return out, nil
}

// todaysProgram returns a command that finds its compiler or interpreter in the project c, if it lies there.
func todaysProgram(c *contest.Config, command []string) []string {
	if len(command) == 0 || filepath.Base(command[0]) == command[0] || strings.Contains(command[0], "{") {
		return command
	}
	return slices.Concat([]string{c.Path(command[0])}, command[1:])
}

// verify makes sure that a build of the checkout takes nothing but the snapshot's files.
func (c *Checkout) verify(ctx context.Context, files snapshot.Files, dir string) error {
	constants, err := params.FromFiles(files)
	if err != nil && !errors.Is(err, params.ErrNoSpace) {
		return err
	} else if constants != nil && constants.Warnings != nil {
		return errors.New(constants.Warnings[0])
	}
	used, err := Of(c.Config).Sources(ctx, Variant{Params: constants, TimeLimit: c.Config.TimeLimit}, dir)
	for _, name := range slices.Sorted(maps.Keys(used)) {
		if kept, ok := files[name]; !ok || !bytes.Equal(kept, used[name]) {
			return fmt.Errorf("their build would take today's %s; name no source by an absolute path in %s or in GOWORK", c.Config.Path(name), contest.File)
		}
	}
	return err
}

// Pack is [Language.Pack] for the earlier solver. Its plan writes only the submission.
func (c *Checkout) Pack(ctx context.Context, opt pack.Options) (*pack.Plan, error) {
	if opt.Output != "" && !opt.Force {
		if err := outfile.Check(opt.Output, c.originals...); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(c.originals, func(file string) bool {
		return filepath.Ext(file) == ".go" && load.Joins(opt.Output, filepath.Dir(file))
	}) {
		return nil, fmt.Errorf("%s is in the folder of one of the solver's packages, which would not build with it; choose another output", pack.File{Path: opt.Output})
	}
	plan, err := Of(c.Config).Pack(ctx, opt)
	if err == nil {
		plan.Files = slices.DeleteFunc(plan.Files, func(file pack.File) bool { return file.Path != plan.Output })
	}
	return plan, err
}
