package run

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// A Platform is an operating system and a processor, in Go's names.
type Platform struct {
	OS, Arch string
}

// Host is the platform of this process.
func Host() Platform { return Platform{runtime.GOOS, runtime.GOARCH} }

func (p Platform) String() string { return p.OS + "/" + p.Arch }

// A Source says how to build a Go program.
type Source struct {
	Dir     string   // where the go command runs
	Package []string // a package, or its files
	Tags    []string
	Overlay map[string][]byte // files to compile in place of those on disk, by path from Dir

	Trimmed bool // the program holds no paths, so its hash is the same wherever Dir is
}

// A Program is an executable file.
type Program struct {
	Path string
	Hash string // the SHA-256 of its bytes, which changes only when the code does
}

// A BuildError is the compiler's refusal of a Source.
type BuildError struct {
	Package string
	Output  string
}

func (e *BuildError) Error() string {
	return fmt.Sprintf("cannot build %s:\n%s", e.Package, e.Output)
}

// Build compiles the program for a platform into the folder dir, which the caller removes.
func (s Source) Build(ctx context.Context, target Platform, dir string) (Program, error) {
	tmp, err := subfolder(dir, "build-")
	if err != nil {
		return Program{}, err
	}
	path := filepath.Join(tmp, "solver")
	if target.OS == "windows" {
		path += ".exe"
	}
	// The build ID would change the file even when only a comment has changed.
	args := []string{"build", "-ldflags=" + strings.TrimSpace(s.linkerFlags(ctx)+" -buildid="), "-o", path}
	if s.Trimmed {
		args = append(args, "-trimpath")
	}
	if _, err := s.goCommand(ctx, target, tmp, args...); err != nil {
		return Program{}, err
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return Program{}, err
	}
	if bytes.HasPrefix(data, []byte("!<arch>")) {
		return Program{}, &BuildError{strings.Join(s.Package, " "), "it is not a main package"}
	}
	return Program{path, fmt.Sprintf("%x", sha256.Sum256(data))}, nil
}

// linkerSetting finds -ldflags in GOFLAGS, where a setting with spaces stands in quotes.
var linkerSetting = regexp.MustCompile(`(?:^|\s)(?:--?ldflags=(\S*)|'--?ldflags=([^']*)'|"--?ldflags=([^"]*)")`)

// linkerFlags returns those of Go's own settings, which a flag on the command line would replace.
// If go cannot be asked, the build says why.
func (s Source) linkerFlags(ctx context.Context) string {
	cmd := exec.CommandContext(ctx, "go", "env", "GOFLAGS")
	cmd.Dir = s.Dir
	settings, _ := cmd.Output()
	flags := ""
	for _, match := range linkerSetting.FindAllSubmatch(settings, -1) {
		flags = string(bytes.Join(match[1:], nil))
	}
	return strings.TrimPrefix(flags, "all=")
}

// subfolder is os.MkdirTemp with a path that also holds where the go command runs.
func subfolder(dir, pattern string) (string, error) {
	dir, err := filepath.Abs(cmp.Or(dir, os.TempDir()))
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(dir, pattern)
}

// Compile reports whether the program compiles, without the cost of linking it. It works in dir.
func (s Source) Compile(ctx context.Context, dir string) error {
	tmp, err := subfolder(dir, "compile-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(tmp)
	_, err = s.goCommand(ctx, Host(), tmp, "list", "-export")
	return err
}

// Imports returns the folder of every package that the program is made of. It works in dir.
func (s Source) Imports(ctx context.Context, dir string) ([]string, error) {
	tmp, err := subfolder(dir, "list-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(tmp)
	out, err := s.goCommand(ctx, Host(), tmp, "list", "-deps", "-f", "{{.Dir}}")
	return strings.Split(strings.TrimSpace(string(out)), "\n"), err
}

func (s Source) goCommand(ctx context.Context, target Platform, tmp string, args ...string) ([]byte, error) {
	overlay, names, err := s.writeOverlay(tmp)
	if err != nil {
		return nil, err
	}
	args = append(args, "-buildvcs=false", "-overlay", overlay)
	if len(s.Tags) > 0 {
		args = append(args, "-tags", strings.Join(s.Tags, ","))
	}
	cmd := exec.CommandContext(ctx, "go", append(args, s.Package...)...)
	cmd.Dir = s.Dir
	cmd.Env = append(cmd.Environ(), "GOOS="+target.OS, "GOARCH="+target.Arch)
	if temp, err := filepath.Abs(os.TempDir()); err == nil {
		cmd.Env = append(cmd.Env, "TMPDIR="+temp)
	}
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if refusal, ok := errors.AsType[*exec.ExitError](err); ok {
		return nil, &BuildError{strings.Join(s.Package, " "), names.Replace(strings.TrimSpace(string(refusal.Stderr)))}
	} else if err != nil {
		return nil, fmt.Errorf("cannot build %s: %w; install Go from https://go.dev/dl", strings.Join(s.Package, " "), err)
	}
	return out, nil
}

// writeOverlay returns the file that -overlay takes, and what turns its stand-ins' paths back into the user's.
func (s Source) writeOverlay(tmp string) (string, *strings.Replacer, error) {
	replace := make(map[string]string)
	var names []string
	for name, data := range s.Overlay {
		standIn := filepath.Join(tmp, fmt.Sprintf("overlay%d.go", len(replace)))
		if err := os.WriteFile(standIn, data, 0o644); err != nil {
			return "", nil, err
		}
		// A relative path matches however the go command spells its folder, symbolic links and all.
		replace[filepath.FromSlash(name)] = standIn
		names = append(names, standIn, name)
	}
	data, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		return "", nil, err
	}
	path := filepath.Join(tmp, "overlay.json")
	return path, strings.NewReplacer(names...), os.WriteFile(path, data, 0o644)
}
