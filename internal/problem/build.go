package problem

import (
	"context"
	"slices"
	"strings"

	"quench/internal/runner/build"
	"quench/internal/runner/cargo"
	"quench/internal/runner/process"
	"quench/internal/runner/workdir"
)

// A program is a tool's command, ready to run.
type program struct {
	args   []string
	hash   string    // of args[0], if that was built from source
	source *build.Go // of args[0], if that is Go, which can be built for other platforms too
}

// build turns "go run" and "cargo run" into a program that is built once. That saves a tenth of a second
// a run, and a compiler's error cannot pass for a wrong answer. Other commands stay as they are.
func (t *tool) build(ctx context.Context) (program, error) {
	if source, args, ok := goRun(t.config.Root, t.command); ok {
		var err error
		if t.builds, err = workdir.Temp("quench-tools-"); err != nil {
			return program{}, err
		}
		built, err := source.Build(ctx, build.Host(), t.builds)
		return program{slices.Concat([]string{built.Path}, args), built.Hash, &source}, err
	}
	if target, args, ok := cargo.Run(t.config.Root, t.command); ok {
		built, err := target.Build(ctx, t.notes.notef)
		if err != nil && ctx.Err() == nil {
			err = t.config.Fault(t.key, "%v", err)
		}
		return program{args: slices.Concat([]string{built.Path}, args), hash: built.Hash}, err
	}
	if err := process.Installed(t.command[0], t.config.Root); err != nil {
		return program{}, t.config.Fault(t.key, "%v", err)
	}
	return program{args: t.command}, nil
}

// goRun parts "go run PACKAGE ARGUMENTS".
func goRun(root string, command []string) (source build.Go, args []string, ok bool) {
	if len(command) < 3 || command[0] != "go" || command[1] != "run" || strings.HasPrefix(command[2], "-") || strings.Contains(command[2], "@") {
		return source, nil, false
	}
	end := 3
	for end < len(command) && strings.HasSuffix(command[2], ".go") && strings.HasSuffix(command[end], ".go") {
		end++
	}
	return build.Go{Dir: root, Package: command[2:end]}, command[end:], true
}
