package check

import (
	"context"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// compiles builds the submission for this machine, as program.
func (s *submission) compiles(ctx context.Context) (string, error) {
	language, err := s.build(ctx, runtime.GOOS, runtime.GOARCH, s.program())
	if err != nil {
		return "", fmt.Errorf("%s does not compile alone: %w", s.config.Output, err)
	}
	return "alone, as Go " + language, nil
}

func (s *submission) compiles32(ctx context.Context) (string, error) {
	if _, err := s.build(ctx, "linux", "386", os.DevNull); err != nil {
		return "", fmt.Errorf("%s does not compile for 32-bit machines: %w", s.config.Output, err)
	}
	return "compiles for linux/386", nil
}

// program is the path of the compiled submission. Only Windows needs the extension, and none minds it.
func (s *submission) program() string {
	return filepath.Join(s.dir, "submission.exe")
}

// build compiles the submission as a module of its own, which can import only the standard library.
// It returns the version of the language that the compiler kept to.
func (s *submission) build(ctx context.Context, goos, goarch, output string) (language string, err error) {
	// The project's go.mod may choose another toolchain than the one that would run outside it.
	env, err := goCommand(ctx, "go", s.config.Root, nil, "env", "GOROOT", "GOVERSION")
	if err != nil {
		return "", err
	}
	root, release, _ := strings.Cut(env, "\n")
	language = languageFor(s.judge.Go, release)
	err = errors.Join(
		os.WriteFile(filepath.Join(s.dir, "go.mod"), []byte("module submission\n\ngo "+language+"\n"), 0o644),
		os.WriteFile(filepath.Join(s.dir, "main.go"), s.source, 0o644))
	if err != nil {
		return "", err
	}
	// GOFLAGS must be set to something, or what `go env -w` stored would count.
	alone := []string{"GOOS=" + goos, "GOARCH=" + goarch, "CGO_ENABLED=0", "GO111MODULE=on",
		"GOFLAGS=-buildvcs=false", "GOWORK=off", "GOPROXY=off", "GOTOOLCHAIN=local"}
	// Given a file rather than a package, Go would ignore the version in go.mod.
	if _, err := goCommand(ctx, filepath.Join(root, "bin", "go"), s.dir, alone, "build", "-o", output, "."); err != nil {
		return "", errors.New(inProject(err.Error(), s.config.Output))
	}
	return language, nil
}

// languageFor returns the judge's version of the language, or the toolchain's if that is older or
// the judge has none. The toolchain's release is as GOVERSION gives it: "go1.26.8 X:something".
func languageFor(judge, release string) string {
	language := "go" + judge
	for word := range strings.FieldsSeq(release) {
		if own := version.Lang(word); own != "" && (judge == "" || version.Compare(own, language) < 0) {
			language = own
		}
	}
	return strings.TrimPrefix(language, "go")
}

// inProject makes the compiler's complaints point at the project's file rather than at its copy.
func inProject(complaints, output string) string {
	var lines []string
	for line := range strings.SplitSeq(complaints, "\n") {
		if rest, ok := strings.CutPrefix(strings.TrimLeft(line, `./\`), "main.go:"); ok {
			line = output + ":" + rest
		}
		if !strings.HasPrefix(line, "# ") {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "\n")
}

func goCommand(ctx context.Context, program, dir string, env []string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	out, err := cmd.Output()
	if refusal, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("go %s says:\n%s", args[0], strings.TrimSpace(string(refusal.Stderr)))
	} else if err != nil {
		return "", fmt.Errorf("%w; install Go from https://go.dev/dl", err)
	}
	return strings.TrimSpace(string(out)), nil
}
