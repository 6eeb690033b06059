package check

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// A compiler is a go command that has none of the user's settings, but for where it keeps its files.
type compiler struct {
	path    string
	release string // such as "go1.12.17"
	chosen  bool   // by the user, to stand for the judge's
	env     []string
}

// findCompiler returns the go command at path, or if that is empty, the one that builds the project.
func findCompiler(ctx context.Context, project, path string) (compiler, error) {
	// The project's go.mod may choose another toolchain than the one that would run outside it.
	own, err := compiler{path: "go", env: os.Environ()}.run(ctx, project, "env", "GOROOT", "GOCACHE", "GOTMPDIR")
	if _, missing := errors.AsType[*exec.Error](err); missing {
		return compiler{}, fmt.Errorf("%w; install Go from https://go.dev/dl", err)
	} else if err != nil {
		return compiler{}, err
	}
	places := append(strings.Split(own, "\n"), "", "")
	c := compiler{path: path, chosen: path != "", env: slices.DeleteFunc(os.Environ(), isGoSetting)}
	c.env = append(c.env, "GOCACHE="+places[1], "GOTMPDIR="+places[2],
		"GOENV=off", "CGO_ENABLED=0", "GO111MODULE=on", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local")
	if !c.chosen {
		c.path = places[0]
	}
	if err := c.identify(ctx); err != nil && c.chosen {
		return compiler{}, fmt.Errorf("cannot compile with %s: %w; name a go command, such as go1.12.17/bin/go", path, err)
	} else if err != nil {
		return compiler{}, err
	}
	return c, nil
}

func isGoSetting(variable string) bool {
	return strings.HasPrefix(variable, "GO") || strings.HasPrefix(variable, "CGO_")
}

// identify finds the command and its release.
func (c *compiler) identify(ctx context.Context) (err error) {
	if info, err := os.Stat(c.path); err == nil && info.IsDir() {
		c.path = filepath.Join(c.path, "bin", "go")
	}
	if c.path, err = exec.LookPath(c.path); err != nil {
		return errors.Unwrap(err)
	}
	if c.path, err = filepath.Abs(c.path); err != nil {
		return err
	}
	said, err := c.run(ctx, "", "version")
	if c.release = releaseIn(said); err == nil && c.release == "" {
		err = errors.New("it does not say which Go it is")
	}
	return err
}

// releaseIn finds the release in what "go version" prints.
func releaseIn(said string) string {
	for word := range strings.FieldsSeq(said) {
		if version.IsValid(word) {
			return word
		}
	}
	return ""
}

// language returns the judge's version of the language, or the compiler's if that is older or the judge has none.
func (c compiler) language(judge string) string {
	own := version.Lang(c.release)
	if judge == "" || version.Compare(own, "go"+judge) < 0 {
		return strings.TrimPrefix(own, "go")
	}
	return judge
}

// build compiles the module in dir.
func (c compiler) build(ctx context.Context, dir, goos, goarch, output string) error {
	c.env = append(slices.Clip(c.env), "GOOS="+goos, "GOARCH="+goarch)
	if version.Compare(c.release, "go1.18") >= 0 {
		c.env = append(c.env, "GOFLAGS=-buildvcs=false") // the folder may lie within a repository
	}
	// Given a file rather than a package, Go would ignore the version in go.mod.
	_, err := c.run(ctx, dir, "build", "-o", output, ".")
	return err
}

func (c compiler) run(ctx context.Context, dir string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, c.path, args...)
	cmd.Dir, cmd.Env = dir, c.env
	out, err := cmd.Output()
	if refusal, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("go %s says:\n%s", args[0], strings.TrimSpace(string(refusal.Stderr)))
	}
	return strings.TrimSpace(string(out)), err
}
