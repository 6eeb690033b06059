package kit

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"quench/internal/runner/build"
	"quench/internal/runner/cargo"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/runner/workdir"
)

// patience is how long a tool may take when it is tried.
const patience = time.Minute

// A Usage is how a kit's tools are called, as the keys of contest.toml that bear the same names.
type Usage struct {
	Generate      []string
	Generated     string
	Inputs        string
	Tester        []string // nil unless the tester runs the solver
	Score         []string
	Picture       string
	ScorePattern  string
	InvalidScores []float64

	Doubts []string // what could not be found out, and what to do about it
}

// A tool is one of the kit's programs, ready to try.
type tool struct {
	name    string
	command []string // as contest.toml has it, without arguments
	program string   // the absolute path of what that runs
	source  string   // that of its main file, if it was built here
}

// A trial is the trying of a kit's tools.
type trial struct {
	Usage
	kit     *Kit
	project string // absolute
	scratch string
	test    []byte // one of the contest's; nil if none could be had
}

// Learn builds the kit that was installed in a project, and tries its tools. The progress goes to notef.
func (k *Kit) Learn(ctx context.Context, project string, notef func(format string, args ...any)) (Usage, error) {
	project, err := filepath.Abs(project)
	if err != nil {
		return Usage{}, err
	}
	scratch, err := workdir.Temp("quench-kit-")
	if err != nil {
		return Usage{}, err
	}
	defer os.RemoveAll(scratch)
	t := &trial{kit: k, project: project, scratch: scratch}
	if k.form == jar {
		err = t.learnJar(ctx)
	} else {
		err = t.learnTools(ctx, notef)
	}
	return t.Usage, err
}

func (t *trial) learnTools(ctx context.Context, notef func(format string, args ...any)) error {
	var roles [3][]tool
	for i, names := range [][]string{generators, scorers, testers} {
		for _, name := range names {
			if _, ok := t.kit.tools[name]; !ok {
				continue
			}
			tool, err := t.build(ctx, name, notef)
			if err != nil {
				return err
			}
			roles[i] = append(roles[i], tool)
		}
	}
	t.InvalidScores = []float64{0}
	if err := t.learnTests(ctx, roles[0]); err != nil {
		return err
	}
	return t.learnScoring(ctx, roles[1], roles[2])
}

// build makes a tool ready. It builds by the very command that contest.toml will have, so no later command builds again.
func (t *trial) build(ctx context.Context, name string, notef func(format string, args ...any)) (tool, error) {
	file := path.Join(Folder, t.kit.tools[name])
	if t.kit.form == programs {
		return tool{name: name, command: []string{"./" + file}, program: filepath.Join(t.project, file)}, nil
	}
	command := []string{"cargo", "run", "--release", "--manifest-path", Folder + "/Cargo.toml", "--bin", name, "--"}
	target, _, _ := cargo.Run(t.project, command)
	built, err := target.Build(ctx, notef)
	return tool{name, command, built.Path, filepath.Join(t.project, file)}, err
}

func (t *trial) doubt(format string, args ...any) {
	t.Doubts = append(t.Doubts, fmt.Sprintf(format, args...))
}

// An outcome is how a tool ended, and the files that it wrote where it ran.
type outcome struct {
	process.Exit
	written files
}

// try runs a tool in a folder of its own. Given are the contents of the files that placeholders stand for.
func (t *trial) try(ctx context.Context, tool tool, args []string, given map[string][]byte, stdin []byte) (outcome, error) {
	dir, err := os.MkdirTemp(t.scratch, "")
	if err != nil {
		return outcome{}, err
	}
	work := filepath.Join(dir, "work")
	if err := os.MkdirAll(filepath.Join(work, readyTests), 0o755); err != nil { // as in the kit's own folder
		return outcome{}, err
	}
	args = slices.Clone(args)
	for i, arg := range args {
		if data, ok := given[arg]; ok {
			args[i] = filepath.Join(dir, strings.Trim(arg, "{}")+".txt")
			if err := os.WriteFile(args[i], data, 0o644); err != nil {
				return outcome{}, err
			}
		}
	}
	exit, err := process.Exec(ctx, process.Command{Args: slices.Concat([]string{tool.program}, args), Dir: work, Stdin: stdin, Limit: patience})
	if err != nil {
		return outcome{}, err
	}
	written, err := listFolder(work)
	return outcome{exit, written}, err
}

// tryTester has a tester run a solver that fails at once. Go, called with no arguments, is one that is at hand.
func (t *trial) tryTester(ctx context.Context, command []string, picture string) (tester.Outcome, error) {
	if err := process.Installed("go", t.project); err != nil {
		return tester.Outcome{}, err
	}
	solver, err := exec.LookPath("go")
	if err != nil {
		return tester.Outcome{}, err
	}
	worker := dispatch.Local{
		Program: build.Program{Path: solver}, Dir: t.scratch,
		Tester: &tester.Tester{Args: command, Folders: workdir.NewPool(t.project, t.scratch, picture), Limit: patience, Picture: picture},
	}
	return worker.Solve(ctx, dispatch.Job{Test: t.test, Limit: patience})
}

// said ends a message with the last of what a tool printed.
func said(streams ...[]byte) string {
	const kept = 500
	var text string
	for _, stream := range streams {
		text = strings.TrimSpace(text + "\n" + string(stream[max(len(stream)-kept, 0):]))
	}
	if text == "" {
		return ""
	}
	return ". It said:\n" + strings.ToValidUTF8(text, "")
}
