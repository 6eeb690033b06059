package contest

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The placeholders in Config.Build and Config.Command.
const (
	SourcePlaceholder  = "{source}"
	ProgramPlaceholder = "{program}"
)

// readSource reads the keys of a solver that is one file in another language than Go.
func (c *Config) readSource() {
	t := c.file
	if !t.Has("source") {
		for _, key := range []string{"build", "command"} {
			if t.Has(key) {
				t.Fault(key, `%s is for a solver that is not in Go; name its file, as in source = "main.cpp"`, key)
			}
		}
		return
	}
	for _, key := range []string{"solver", "tags", "keep"} {
		if t.Has(key) {
			t.Fault(key, "%s is for a solver in Go, and source names one that is not; remove %[1]s or source", key)
		}
	}
	var ok bool
	switch c.Source, ok = t.String("source"); {
	case !ok:
	case !filepath.IsLocal(c.Source) || filepath.Clean(c.Source) == ".":
		t.Fault("source", `source %q must be a file in or below the project's folder, such as "main.cpp"`, c.Source)
	case filepath.Ext(c.Source) == ".go":
		t.Fault("source", `source is for other languages; name a Go solver's package, as in solver = "./cmd/solver"`)
	}
	c.Build, c.Command = c.readSourceCommand("build"), c.readSourceCommand("command")
	if c.Command == nil && c.Build != nil {
		c.Command = []string{ProgramPlaceholder}
	}
	switch runsProgram := mentions(c.Command, ProgramPlaceholder); {
	case c.Command == nil:
		t.Fault("source", `source needs build = ["g++", "-O2", "-o", "{program}", "{source}"] or the like, or for a script, command = ["python3", "{source}"]`)
	case c.Build != nil && !mentions(c.Build, SourcePlaceholder):
		t.Fault("build", `build must have "{source}" in place of the file's name: that is the copy with the run's constants`)
	case runsProgram && c.Build == nil:
		t.Fault("command", `command runs "{program}", and there is no build to make it; add one, or run "{source}"`)
	case runsProgram && !mentions(c.Build, ProgramPlaceholder):
		t.Fault("build", `build must write the program to "{program}", as with "-o", "{program}"`)
	case !runsProgram && !mentions(c.Command, SourcePlaceholder):
		t.Fault("command", `command must run "{program}", or for a script, "{source}": those have the run's constants`)
	}
}

var anyPlaceholder = regexp.MustCompile(`^\{\w+\}$`)

func (c *Config) readSourceCommand(key string) []string {
	args, _ := c.file.Strings(key)
	if len(args) == 0 {
		return nil
	} else if strings.TrimSpace(args[0]) == "" {
		c.file.Fault(key, "%s names no program; list it and its arguments", key)
	}
	for _, arg := range args {
		if anyPlaceholder.MatchString(arg) && !slices.Contains([]string{SourcePlaceholder, ProgramPlaceholder}, arg) {
			c.file.Fault(key, "%s has no %s; it has %s and %s", key, arg, SourcePlaceholder, ProgramPlaceholder)
		}
	}
	return args
}
