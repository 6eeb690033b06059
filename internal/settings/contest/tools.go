package contest

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// HasTests reports whether the file says where the test of a seed comes from.
func (c *Config) HasTests() bool {
	return c.Problem != "" || c.Generate != nil || c.Inputs != "" || mentions(c.Tester, "{seed}")
}

// TesterMakesTests reports whether tests exist only inside the tester, which is given their seeds.
func (c *Config) TesterMakesTests() bool {
	return c.Generate == nil && c.Inputs == "" && mentions(c.Tester, "{seed}")
}

// InputsPattern parts Inputs into a folder and a pattern for the files in it, as [path.Match] takes one.
// The pattern is empty if Inputs names a folder.
func (c *Config) InputsPattern() (dir, pattern string) {
	inputs := path.Clean(filepath.ToSlash(c.Inputs))
	wildcard := strings.IndexAny(inputs, "*?[")
	if _, err := os.Stat(c.Path(inputs)); err == nil || wildcard < 0 {
		return c.Inputs, ""
	}
	dir, _ = path.Split(inputs[:wildcard])
	return dir, inputs[len(dir):]
}

func mentions(command []string, placeholder string) bool {
	return slices.ContainsFunc(command, func(arg string) bool { return strings.Contains(arg, placeholder) })
}

func (c *Config) readProblem() {
	t := c.file
	c.Problem, _ = t.String("problem")
	goal, _ := t.OneOf("goal", string(Min), string(Max))
	c.Goal = Goal(goal)
	c.Scoring = Sum
	if scoring, ok := t.OneOf("scoring", string(Sum), string(Relative), string(Rank)); ok {
		c.Scoring = Scoring(scoring)
	}
	c.ToolTimeLimit = c.readTime("tool_time_limit")
	c.Visualiser, _ = t.String("visualiser")
	c.readFeatures()
	c.readInputs()
	if c.Problem == "" {
		c.readGenerator()
		c.readScorer()
		c.readToolFiles()
		return
	}
	for _, key := range []string{"generate", "generated", "score", "tester", "score_pattern", "invalid_scores", "picture", "tool_files"} {
		if t.Has(key) {
			t.Fault(key, "problem %q brings its own tools; remove %s or problem", c.Problem, key)
		}
	}
}

func (c *Config) readInputs() {
	var stated bool
	switch c.Inputs, stated = c.file.String("inputs"); {
	case !stated:
	case c.Inputs == "":
		c.file.Fault("inputs", `inputs names no folder; write one such as "in", or a pattern such as "tsp/*.tsp"`)
	case c.file.Has("generate"):
		c.file.Fault("inputs", "inputs and generate both say where the tests come from; remove one")
	}
}

func (c *Config) readGenerator() {
	c.Generate = c.readCommand("generate", "{seed}", "{seedfile}")
	c.Generated = c.readWritten("generated")
	if c.Generated != "" && !c.file.Has("generate") {
		c.file.Fault("generated", "generated is the file that generate writes, and there is no generate; for ready tests, name their folder as inputs")
	}
}

func (c *Config) readScorer() {
	t := c.file
	c.Score = c.readCommand("score", "{in}", "{out}")
	c.Tester = c.readCommand("tester", "{solver}", "{in}", "{seed}")
	c.Picture = c.readWritten("picture")
	c.readPattern()
	if scores, ok := t.Numbers("invalid_scores"); ok {
		c.InvalidScores = append([]float64{}, scores...) // an empty list too is a statement
	}
	if len(c.Tester) == 0 {
		return
	}
	if !mentions(c.Tester, "{solver}") {
		t.Fault("tester", `tester must run the solver; put "{solver}" among its arguments`)
	}
	if c.Score != nil && !t.Has("picture") {
		t.Fault("tester", "tester scores in place of score; remove one, or name the picture that score draws")
	}
	if c.TesterMakesTests() && len(c.Samples) > 0 {
		t.Fault("samples", "the tester makes its own tests from {seed}, so it cannot run samples; remove them")
	}
}

func (c *Config) readToolFiles() {
	c.ToolFiles, _ = c.file.Strings("tool_files")
	for _, name := range c.ToolFiles {
		if filepath.Clean(c.Path(name)) == c.Root {
			c.file.Fault("tool_files", "tool_files has %q, which is the whole project; name the files and folders that the tools read", name)
		}
	}
}

func (c *Config) readPattern() {
	text, ok := c.file.String("score_pattern")
	if !ok {
		return
	}
	_, err := regexp.Compile(text) // as written, for the message's sake
	if err == nil {
		c.ScorePattern, err = regexp.Compile("(?m)" + text)
	}
	if err != nil {
		c.file.Fault("score_pattern", "score_pattern: %v", err)
	} else if n := c.ScorePattern.NumSubexp(); n != 1 {
		c.file.Fault("score_pattern", `score_pattern has %d groups, and needs one, around the score, as in 'Score = (\S+)'; write any other as (?:...)`, n)
	}
}

func (c *Config) readFeatures() {
	c.Features, _ = c.file.Strings("features")
	seen := make(map[string]bool)
	for _, name := range c.Features {
		if strings.TrimSpace(name) == "" {
			c.file.Fault("features", "features has an empty name")
			return
		} else if seen[name] {
			c.file.Fault("features", "features has %q twice", name)
			return
		}
		seen[name] = true
	}
}

// readWritten reads the name of a file that a tool writes, which must lie within its private folder.
func (c *Config) readWritten(key string) string {
	name, ok := c.file.String(key)
	if path := filepath.FromSlash(name); ok && (!filepath.IsLocal(path) || filepath.Clean(path) == ".") {
		c.file.Fault(key, "%s %q must be a file in or below the folder where the tool runs, named from there", key, name)
	}
	return name
}

// placeholder matches an argument that is meant as one, and leaves alone awk's {print} and the like.
var placeholder = regexp.MustCompile(`(?i)^\{(se+ds?([-_]?file)?|(in|out)(put|file)?|solver|solution)\}$`)

func (c *Config) readCommand(key string, placeholders ...string) []string {
	args, ok := c.file.Strings(key)
	if ok && (len(args) == 0 || args[0] == "") {
		c.file.Fault(key, "%s names no program; list it and its arguments", key)
	}
	for _, arg := range args {
		if placeholder.MatchString(arg) && !slices.Contains(placeholders, arg) {
			c.file.Fault(key, "%s has no %s; it has %s", key, arg, strings.Join(placeholders, " and "))
		}
	}
	return args
}
