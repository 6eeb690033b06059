package problem

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"quench/internal/textfile"
	"quench/pkg/contest"
	"quench/pkg/run"
)

// maxLapses is how often a scorer that has never given a score may hang or print no number,
// before it takes the blame from the answers.
const maxLapses = 3

// tools is a problem made of the commands in a contest.toml.
type tools struct {
	config            *contest.Config
	generator, scorer tool
	files             atomic.Int64 // numbers the files handed to the scorer
	lapses            atomic.Int64
	scored            atomic.Bool // whether the scorer has ever given a score

	mu      sync.Mutex
	scratch string // made at its first use
}

// A tool is one command, which is made ready at its first use.
type tool struct {
	key   string
	args  []string
	once  sync.Once
	fault error
}

func newTools(c *contest.Config) *tools {
	return &tools{config: c, generator: tool{key: "generate", args: c.Generate}, scorer: tool{key: "score", args: c.Score}}
}

func (t *tools) Generate(ctx context.Context, seed contest.Seed) ([]byte, error) {
	if t.config.Generate == nil {
		return nil, missingGenerate(t.config)
	}
	exit, err := t.run(ctx, &t.generator, "{seed}", fmt.Sprint(seed))
	if err != nil {
		return nil, err
	}
	if trouble := t.trouble(exit); trouble != "" {
		return nil, t.config.Fault("generate", "on seed %d the generator %s%s", seed, trouble, printed(exit))
	}
	return exit.Stdout, nil
}

func (t *tools) Score(ctx context.Context, in, out []byte) (contest.Score, error) {
	if t.config.Score == nil {
		return contest.Score{}, missingScore(t.config)
	}
	dir, err := t.folder()
	if err != nil {
		return contest.Score{}, err
	}
	base := filepath.Join(dir, fmt.Sprint(t.files.Add(1)))
	var replacements []string
	for _, file := range []struct {
		kind string
		data []byte
	}{{"in", in}, {"out", out}} {
		placeholder, path := "{"+file.kind+"}", base+"."+file.kind
		if !slices.ContainsFunc(t.config.Score, func(arg string) bool { return strings.Contains(arg, placeholder) }) {
			continue
		}
		defer os.Remove(path)
		if err := os.WriteFile(path, file.data, 0o644); err != nil {
			return contest.Score{}, err
		}
		replacements = append(replacements, placeholder, path)
	}
	exit, err := t.run(ctx, &t.scorer, replacements...)
	if err != nil {
		return contest.Score{}, err
	}
	return t.readScore(exit)
}

func (t *tools) readScore(exit run.Exit) (contest.Score, error) {
	trouble, lapse := t.trouble(exit), exit.Late
	if trouble == "" {
		total, err := lastNumber(string(textfile.Decode(exit.Stdout)))
		if err == nil {
			t.scored.Store(true)
			return contest.Score{Total: total}, nil
		}
		trouble, lapse = err.Error(), errors.Is(err, errNoNumber)
	}
	if lapse && t.lapses.Add(1) >= maxLapses && !t.scored.Load() {
		return contest.Score{}, t.config.Fault("score", "no answer has got a score; the scorer %s%s", trouble, printed(exit))
	}
	return contest.Score{}, &contest.InvalidError{Reason: "the scorer " + trouble + printed(exit)}
}

// run runs a tool with its placeholders replaced, given as old and new in turn.
func (t *tools) run(ctx context.Context, tool *tool, replacements ...string) (run.Exit, error) {
	if err := t.prepare(ctx, tool); err != nil {
		return run.Exit{}, err
	}
	args := slices.Clone(tool.args)
	replacer := strings.NewReplacer(replacements...)
	for i := range args {
		args[i] = replacer.Replace(args[i])
	}
	exit, err := run.Exec(ctx, run.Command{Args: args, Dir: t.config.Root, Limit: t.config.ToolTimeLimit})
	if err != nil && ctx.Err() == nil {
		return exit, t.config.Fault(tool.key, "%v", err)
	}
	return exit, err
}

func (t *tools) prepare(ctx context.Context, tool *tool) error {
	tool.once.Do(func() { tool.args, tool.fault = t.compile(ctx, tool.args) })
	return tool.fault
}

// compile turns "go run PACKAGE" into a program that is built once. That saves a tenth of a second
// a run, and a compiler's error cannot pass for a wrong answer. Other commands stay as they are.
func (t *tools) compile(ctx context.Context, args []string) ([]string, error) {
	if len(args) < 3 || args[0] != "go" || args[1] != "run" || strings.HasPrefix(args[2], "-") || strings.Contains(args[2], "@") {
		return args, nil
	}
	end := 3
	for end < len(args) && strings.HasSuffix(args[2], ".go") && strings.HasSuffix(args[end], ".go") {
		end++
	}
	dir, err := t.folder()
	if err != nil {
		return nil, err
	}
	program, err := run.Source{Dir: t.config.Root, Package: args[2:end]}.Build(ctx, run.Host(), dir)
	return append([]string{program.Path}, args[end:]...), err
}

// trouble says what went wrong with a tool, if anything.
func (t *tools) trouble(exit run.Exit) string {
	switch {
	case exit.Flooded:
		return "flooded its output and was stopped"
	case exit.Late:
		return fmt.Sprintf("took more than %v (tool_time_limit) and was stopped", t.config.ToolTimeLimit)
	case exit.Failure != "":
		return "failed with " + exit.Failure
	}
	return ""
}

// printed ends a message with the end of what a tool printed.
func printed(exit run.Exit) string {
	const kept = 1000
	stdout := strings.ToValidUTF8(string(exit.Stdout[max(len(exit.Stdout)-kept, 0):]), "\ufffd")
	text := strings.TrimSpace(strings.TrimSpace(stdout) + "\n" + exit.Stderr)
	if text == "" {
		return "; it printed nothing"
	}
	return ":\n" + text
}

func (t *tools) folder() (dir string, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.scratch == "" {
		t.scratch, err = os.MkdirTemp("", "quench-tools-")
	}
	return t.scratch, err
}
