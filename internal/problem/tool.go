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
	"sync/atomic"

	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
)

// A tool is one command of contest.toml, which is made ready at its first use.
type tool struct {
	config    *contest.Config
	notes     *notes
	folders   *workdir.Pool
	key, role string   // such as "score" and "scorer"
	command   []string // as written; nil if there is none
	output    string   // the file that it is known to write

	once   sync.Once
	ready  program
	builds string // the temporary folder of a Go tool's programs
	fault  error

	lapses  atomic.Int64         // see maxLapses
	control atomic.Pointer[call] // the last to which the scorer gave a score
	scored  atomic.Bool          // it has given a score

	// These speak for or against a scorer that has no control.
	readsAnswers atomic.Bool
	tryKept      func(context.Context) (tried bool, err error) // scores again some kept answers that had a score
}

// A call is what one run of a tool is given.
type call struct {
	seed        string
	files       map[string][]byte // by the name of their placeholder
	absent      string            // one of those, whose path is given but leads to no file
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
		folder, err := t.folders.Get(t.output)
		if err != nil {
			return process.Exit{}, err
		}
		defer t.folders.Put(folder)
		command, err := t.setUp(folder, c)
		if err != nil {
			return process.Exit{}, err
		}
		exit, err := process.Exec(ctx, command)
		if err == nil && c.wantsOutput {
			written, err = readOutput(folder.Output())
		}
		if err != nil && ctx.Err() == nil {
			err = t.config.Fault(t.key, "%v", err)
		}
		return exit, err
	})
	return exit, written, err
}

// setUp writes a call's files, and returns the command that is given them.
func (t *tool) setUp(folder *workdir.Folder, c call) (process.Command, error) {
	command := process.Command{Args: folder.Args(t.ready.args), Dir: folder.Path, Stdin: c.stdin, Limit: t.config.ToolTimeLimit, Merged: c.merged}
	command.WholeLog = t.key == "score"
	var replacements []string
	if c.seed != "" {
		replacements = []string{"{seed}", c.seed}
	}
	for name, data := range c.files {
		if placeholder := "{" + name + "}"; t.takes(placeholder) {
			path, err := folder.WriteInput("test."+name, data)
			if err == nil && name == c.absent {
				err = os.Remove(path)
			}
			if err != nil {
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

// digest stands for the tool's command, its built program and its files as they are now, which it returns too.
func (t *tool) digest(ctx context.Context) (result.Digest, toolFiles, error) {
	if err := t.prepare(ctx); err != nil || t.command == nil {
		return "", nil, err
	}
	files, err := listFiles(t.config, t.ready)
	if err != nil {
		return "", nil, err
	}
	args := slices.Clone(t.ready.args)
	if t.ready.hash != "" {
		args[0] = t.ready.hash
	}
	return result.DigestOf(fmt.Appendf(nil, "%q", args), files.sum(t.config.Root)), files, nil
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
