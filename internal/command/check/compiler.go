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
	"time"

	"quench/internal/runner/build"
)

// A compiler is a go command that has none of the user's settings, but for where it keeps its files.
type compiler struct {
	path    string
	release string // such as "go1.12.17"
	whose   string // why it is this one, to follow its release in a sentence
	chosen  bool   // by the user, to stand for the judge's
	env     []string
}

// findCompiler returns the go command that the user named; or else the judge's own release, if the
// go command can download it; or else the one that builds the code in dir.
func findCompiler(ctx context.Context, dir string, opt Options) (compiler, error) {
	// The module's go.mod may choose another toolchain than the one that would run outside it.
	own, err := compiler{path: "go", env: os.Environ()}.run(ctx, dir, "env", "GOROOT", "GOCACHE", "GOPROXY", "GOTMPDIR")
	if _, missing := errors.AsType[*exec.Error](err); missing {
		return compiler{}, fmt.Errorf("%w; install Go from https://go.dev/dl", err)
	} else if err != nil {
		return compiler{}, err
	}
	settings := append(strings.Split(own, "\n"), "", "", "")
	root, cache, proxy, temp := settings[0], settings[1], settings[2], settings[3]
	c := compiler{path: root, whose: "your own Go", env: slices.DeleteFunc(os.Environ(), isGoSetting)}
	c.env = append(c.env, "GOCACHE="+cache, "GOTMPDIR="+temp,
		"GOENV=off", "CGO_ENABLED=0", "GO111MODULE=on", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local")
	if opt.Compiler != "" {
		c.path, c.whose, c.chosen = opt.Compiler, "which you named", true
		if err := c.identify(ctx); err != nil {
			return compiler{}, fmt.Errorf("cannot compile with %s: %w; name a go command, such as go1.12.17/bin/go", opt.Compiler, err)
		}
		return c, nil
	}
	release := opt.Judge.Release
	if err := c.identify(ctx); err != nil || version.Compare(release, firstDownloadable) < 0 || release == c.release {
		return c, err
	}
	judges := c
	judges.whose = "the judge's release"
	if judges.path, err = download(ctx, release, proxy != "off", opt.Notef); err == nil {
		err = judges.identify(ctx)
	}
	if err != nil {
		c.whose += fmt.Sprintf(", since %s cannot be downloaded", release)
		return c, ctx.Err()
	}
	return judges, nil
}

// firstDownloadable is the oldest toolchain that the go command can fetch.
const firstDownloadable = "go1.21.0"

// downloadTime bounds the wait for a proxy that stalls.
const downloadTime = 5 * time.Minute

// download returns the folder of a release, which the go command keeps in the module cache. Only if
// that lacks it, and online allows, does it ask the user's module proxy.
func download(ctx context.Context, release string, online bool, notef func(string, ...any)) (string, error) {
	ctx, cancel := context.WithTimeout(ctx, downloadTime)
	defer cancel()
	// That release may not know the user's flags and experiments. An empty value would yield to `go env -w`.
	env := append(os.Environ(), "GOTOOLCHAIN="+release, "GOFLAGS=-buildvcs=false", "GOEXPERIMENT=,", "GOWORK=off", "GO111MODULE=on")
	root, err := compiler{path: "go", env: append(slices.Clip(env), "GOPROXY=off")}.run(ctx, os.TempDir(), "env", "GOROOT")
	if err == nil || !online {
		return root, err
	}
	notef("downloading %s, the judge's release; GOPROXY=off skips this", release)
	return compiler{path: "go", env: env}.run(ctx, os.TempDir(), "env", "GOROOT")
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
	args := []string{"build", "-o", output}
	if version.Compare(c.release, "go1.21") >= 0 {
		args = append(args, build.CompilerFlag(goarch))
	}
	// Given a file rather than a package, Go would ignore the version in go.mod.
	_, err := c.run(ctx, dir, append(args, ".")...)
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
