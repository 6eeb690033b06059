// Package contest describes a contest: the project's contest.toml, the judges' presets,
// and the interface through which the tools see a problem.
package contest

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"quench/internal/files/textfile"
	"quench/internal/files/tomlfile"
)

// File is the name of the file that marks a contest project's root.
const File = "contest.toml"

// DefaultTimeLimit holds where the file states none, so that nothing can hang for ever.
const DefaultTimeLimit = 10 * time.Second

const defaultDiskLimit = 500e6

// ErrNotFound is returned by Find outside any contest project.
var ErrNotFound = errors.New("there is no " + File + " in this folder or above it; go to a contest project, or start one with `quench init DIR`")

// A Config is a project's contest.toml. Its paths are as written there; see Path.
type Config struct {
	Root      string // the absolute path of the file's folder
	Problem   string // a built-in problem, or empty if Generate and Score describe one
	Solver    string // the main package, as `go build` takes it in Root; "." unless stated
	Output    string // the submission; empty unless stated
	Tags      []string
	TimeLimit time.Duration // of the solver
	Samples   []string
	Goal      Goal // empty unless stated
	Scoring   Scoring
	Keep      []string // modules that the judge has, which stay imports
	DiskLimit int64    // of the answers and logs that runs keep, in bytes; 0 keeps none

	Source  string   // the solver's one file, if it is not in Go
	Build   []string // the command that compiles Source; nil for a script
	Command []string // the command that runs it

	Generate      []string       // a command; "{seed}" stands for the seed, and "{seedfile}" for a file that holds it
	Generated     string         // the file that Generate writes; empty if it prints the test
	Inputs        string         // a folder of ready tests or a pattern for their files, in place of Generate
	Features      []string       // names for the first numbers of a test
	Score         []string       // a command; "{in}" and "{out}" stand for the files
	Tester        []string       // a command that runs "{solver}" itself and scores it; it may take "{in}" and "{seed}"
	ScorePattern  *regexp.Regexp // its one group is the score; nil unless stated
	InvalidScores []float64      // scores that mean a failed answer; nil unless stated
	Picture       string         // the file that Score draws, or else Tester
	Visualiser    string         // a saved copy of the contest's web page
	ToolFiles     []string       // files and folders that the tools read, beyond those among their arguments
	ToolTimeLimit time.Duration  // of Generate and Score, and of Tester beyond the solver's

	judge JudgeSettings
	file  *tomlfile.Table
}

// Find loads the contest.toml in dir or in the nearest folder above it.
func Find(dir string) (*Config, error) {
	start, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	for root := start; ; root = filepath.Dir(root) {
		if _, err := os.Stat(filepath.Join(root, File)); err == nil {
			return Load(root)
		}
		if root == filepath.Dir(root) {
			return nil, ErrNotFound
		}
	}
}

// Load reads the contest.toml in root. Its error lists every fault with its line.
// Keys that only some commands need may be missing.
func Load(root string) (*Config, error) {
	root, err := filepath.Abs(root)
	if err != nil {
		return nil, err
	}
	data, err := textfile.ReadFile(filepath.Join(root, File), textfile.MaxSettings)
	if err != nil {
		return nil, err
	}
	t, err := tomlfile.Parse(File, data)
	if err != nil {
		return nil, err
	}
	t.Allow("problem", "judge", "solver", "output", "go", "system", "limit", "tags", "time_limit", "memory_limit", "output_limit",
		"source", "build", "command", "samples", "keep", "goal", "scoring", "generate", "generated", "inputs", "features",
		"score", "tester", "score_pattern", "invalid_scores", "picture", "visualiser", "tool_files", "tool_time_limit", "disk_limit")
	c := &Config{Root: root, file: t}
	c.readSubmission()
	c.readSource()
	c.readJudge()
	c.readProblem()
	c.readDiskLimit()
	if err := t.Err(); err != nil {
		return nil, err
	}
	return c, nil
}

// Path makes a path from the file absolute.
func (c *Config) Path(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.Root, filepath.FromSlash(path))
}

// Fault returns an error that names the line of key, for faults that only a command can see.
func (c *Config) Fault(key, format string, args ...any) error {
	if c.file == nil || !c.file.Has(key) {
		return fmt.Errorf("%s: %s", File, fmt.Sprintf(format, args...))
	}
	return fmt.Errorf("%s:%d: %s", File, c.file.Line(key), fmt.Sprintf(format, args...))
}

func (c *Config) readSubmission() {
	c.Solver, _ = c.file.String("solver")
	switch info, err := os.Stat(c.Path(c.Solver)); {
	case c.Solver == "":
		c.Solver = "."
	case strings.HasPrefix(c.Solver, "-"):
		c.file.Fault("solver", "solver %q is not a package such as \"./cmd/solver\"", c.Solver)
	case err == nil && info.IsDir() && !filepath.IsAbs(c.Solver) && !strings.HasPrefix(c.Solver, "."):
		c.Solver = "./" + c.Solver // or Go would look for it in the standard library
	}
	if c.Output, _ = c.file.String("output"); strings.Contains(c.Output, "{path}") {
		c.file.Fault("output", "output is the one file of solver; to pack many packages, give {path} to pack's -o")
	}
	c.Tags, _ = c.file.Strings("tags")
	c.Keep, _ = c.file.Strings("keep")
	c.Samples, _ = c.file.Strings("samples")
}

func (c *Config) readJudge() {
	t := c.file
	c.judge.Preset = readValid(t, "judge", preset)
	c.judge.Go = readValid(t, "go", goVersion)
	c.judge.System = readValid(t, "system", system)
	if limit, ok := t.Int("limit"); ok {
		if limit < 0 {
			t.Fault("limit", "limit %d is negative; 0 means no limit", limit)
		}
		c.judge.Limit = &limit
	}
	c.TimeLimit = c.readTime("time_limit")
	c.judge.Memory = c.readSize("memory_limit", "for no limit")
	c.judge.Output = c.readSize("output_limit", "to leave out the judge's")
}

// readValid returns the text of key, and reports a fault if parse does not accept it.
func readValid[T any](t *tomlfile.Table, key string, parse func(string) (T, error)) string {
	text, stated := t.String(key)
	if _, err := parse(text); stated && err != nil {
		t.Fault(key, "%v", err)
	}
	return text
}

// MaxTimeLimit leaves room in a time.Duration for the sum of two limits and their margins.
const MaxTimeLimit = 100 * 365 * 24 * time.Hour

var wellFormedTime = regexp.MustCompile(`^(\d+(\.\d*)?(h|m|[nuµm]?s))+$`)

func (c *Config) readTime(key string) time.Duration {
	text, ok := c.file.String(key)
	if !ok {
		return DefaultTimeLimit
	}
	compact := strings.ReplaceAll(text, " ", "")
	limit, err := time.ParseDuration(compact)
	if limit > MaxTimeLimit || err != nil && wellFormedTime.MatchString(compact) {
		c.file.Fault(key, "%s %q is too long; the most is 100 years", key, text)
	} else if err != nil || limit <= 0 {
		c.file.Fault(key, `%s %q is not a positive time with a unit, such as "2s" or "500ms"`, key, text)
	}
	return limit
}

// readSize returns nil if key is not stated. Zero says what "0" means.
func (c *Config) readSize(key, zero string) *Size {
	text, stated := c.file.String(key)
	if !stated {
		return nil
	}
	size, err := ParseSize(text)
	if err != nil {
		c.file.Fault(key, `%s %v, or "0" %s`, key, err, zero)
	}
	return &size
}

func (c *Config) readDiskLimit() {
	c.DiskLimit = defaultDiskLimit
	if size := c.readSize("disk_limit", "to keep nothing"); size != nil {
		c.DiskLimit = int64(*size)
	}
}
