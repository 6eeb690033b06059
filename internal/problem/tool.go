package problem

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"quench/internal/files/textfile"
	"quench/internal/problem/internal/footprint"
	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
)

// A tool is one command of contest.toml, which is made ready at its first use.
type tool struct {
	config    *contest.Config
	notes     *notes
	scratch   *scratch
	key, role string   // such as "score" and "scorer"
	command   []string // as written; nil if there is none
	output    string   // the file that it is known to write

	once  sync.Once
	ready program
	fault error

	mu    sync.Mutex
	reads *footprint.Footprint
}

// A call is what one run of a tool is given.
type call struct {
	seed        string
	files       map[string][]byte // by the name of their placeholder
	stdin       []byte
	merged      bool // as in process.Command
	wantsOutput bool
}

func (t *tool) takes(placeholder string) bool {
	return slices.ContainsFunc(t.command, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func (t *tool) prepare(ctx context.Context) error {
	t.once.Do(func() {
		if t.command != nil {
			t.ready, t.fault = t.build(ctx)
		}
	})
	return t.fault
}

// run runs the tool. Written is its output file, if the call wants that and the tool wrote it.
func (t *tool) run(ctx context.Context, c call) (exit process.Exit, written []byte, err error) {
	if err := t.prepare(ctx); err != nil {
		return exit, nil, err
	}
	exit, err = process.Undisturbed(func() (process.Exit, error) {
		dir, err := t.scratch.folder()
		if err != nil {
			return process.Exit{}, err
		}
		defer t.scratch.discard(dir)
		command, err := t.setUp(dir, c)
		if err != nil {
			return process.Exit{}, err
		}
		exit, err := process.Exec(ctx, command)
		if err == nil && c.wantsOutput {
			written, err = readOutput(filepath.Join(command.Dir, filepath.FromSlash(t.output)))
		}
		if err != nil && ctx.Err() == nil {
			err = t.config.Fault(t.key, "%v", err)
		}
		return exit, err
	})
	return exit, written, err
}

// setUp puts a call's files and its private folder into dir.
func (t *tool) setUp(dir string, c call) (process.Command, error) {
	command := process.Command{Args: slices.Clone(t.ready.args), Dir: t.config.Root, Stdin: c.stdin, Limit: t.config.ToolTimeLimit, Merged: c.merged}
	if describesKit(t.config) { // the tools of other projects may rely on running in the root, to keep a log or a cache there
		folder, err := workdir.Make(filepath.Join(dir, "work"), t.config.Root, t.output)
		if err != nil {
			return command, err
		}
		command.Args, command.Dir = folder.Args(command.Args), folder.Path
	}
	var replacements []string
	if c.seed != "" {
		replacements = []string{"{seed}", c.seed}
	}
	for name, data := range c.files {
		if placeholder, path := "{"+name+"}", filepath.Join(dir, "test."+name); t.takes(placeholder) {
			if err := os.WriteFile(path, data, 0o644); err != nil {
				return command, err
			}
			replacements = append(replacements, placeholder, path)
		}
	}
	replacer := strings.NewReplacer(replacements...)
	for i, arg := range command.Args {
		command.Args[i] = replacer.Replace(arg)
	}
	return command, nil
}

// footprint returns the files that the tool reads, as they are now. It must be prepared.
func (t *tool) footprint(ctx context.Context) (*footprint.Footprint, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var touched string
	if t.reads != nil {
		if touched = t.reads.Touched(); touched == "" {
			return t.reads, nil
		}
	}
	c := t.config
	command := footprint.Command{Args: slices.Clone(t.ready.args)}
	if t.ready.hash != "" {
		command.Args[0] = ""
	}
	if t.ready.source != nil {
		command.Go = t.ready.source.Package
	}
	reads, err := footprint.Of(ctx, c.Root, command, []string{contest.File, "tuned", c.Solver, c.Output, c.Inputs, c.Generated, c.Picture})
	if err != nil {
		return nil, err
	}
	if t.reads != nil && t.reads.Sum != reads.Sum {
		t.notes.warn(t.key, fmt.Sprintf("%s has changed just now, and it counts as part of the %s, so results from before and after are kept apart; "+
			"if the %[2]s writes it, give it a name that ends in .log", touched, t.role))
	}
	t.reads = reads
	return reads, nil
}

// digest stands for the tool as built or read.
func (t *tool) digest(ctx context.Context) (result.Digest, error) {
	if err := t.prepare(ctx); err != nil || t.command == nil {
		return "", err
	}
	reads, err := t.footprint(ctx)
	if err != nil {
		return "", err
	}
	args := slices.Clone(t.ready.args)
	if t.ready.hash != "" {
		args[0] = t.ready.hash
	}
	return result.DigestOf(fmt.Appendf(nil, "%q", args), reads.Sum[:]), nil
}

// trouble says what went wrong with a run of the tool, if anything.
func (t *tool) trouble(exit process.Exit) string {
	switch {
	case exit.Flooded:
		return fmt.Sprintf("printed more than the limit of %d MiB and was stopped", process.MaxOutput>>20)
	case exit.Late:
		return fmt.Sprintf("took more than %v (tool_time_limit) and was stopped", t.config.ToolTimeLimit)
	case exit.Failure != "":
		return "failed with " + exit.Failure
	}
	return ""
}

var shell = regexp.MustCompile(`(^|/)(ba|da|z|k)?sh$`)

// advice adds to a trouble that the tool's shell script has Windows line ends, of which a shell says only nonsense.
func (t *tool) advice() string {
	for i, arg := range t.command {
		script := filepath.Ext(arg) == ".sh" || i == 1 && shell.MatchString(t.command[0])
		if script && bytes.Contains(textfile.Opening(t.config.Path(arg)), []byte("\r\n")) {
			return fmt.Sprintf(" (%s has Windows line ends, CRLF; save it with LF)", arg)
		}
	}
	return ""
}
