package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"quench/internal/pack"
	"quench/internal/runner/workdir"
)

// compile makes the checks that compile the submission, in a new folder that the caller removes,
// and reports whether there is a program to run.
func (s *submission) compile(ctx context.Context) (runs bool, err error) {
	if s.dir, err = workdir.Temp("quench-check-"); err != nil {
		return false, err
	}
	if s.builder != nil {
		s.check(ctx, "compiles", s.builds)
	} else if s.check(ctx, "compiles", s.compiles) && s.judge.MayBe32Bit() {
		s.check(ctx, "32-bit", s.compiles32)
	}
	return s.runsHere && ctx.Err() == nil, ctx.Err()
}

// compiles builds the submission for the judge's system, which decides the verdict, and for this
// machine, as program.
func (s *submission) compiles(ctx context.Context) (Finding, error) {
	target := s.judge.Go
	if s.plan != nil {
		target = s.plan.Go // the module's, if the judge states none
	}
	language := s.compiler.language(target)
	if err := s.writeModule(language); err != nil {
		return Finding{}, err
	}
	how := fmt.Sprintf("alone, as Go %s for %s, by %s", language, s.judge.System, s.compiler.release)
	f := Finding{Detail: how + ", " + s.compiler.whose}
	if s.compiler.chosen && s.judge.Go != "" && version.Lang(s.compiler.release) != "go"+s.judge.Go {
		f.Warning = fmt.Sprintf("the compiler is %s, and the judge has Go %s", s.compiler.release, s.judge.Go)
	}
	here := s.build(ctx, runtime.GOOS, runtime.GOARCH, s.program())
	there := here
	if s.judge.System != runtime.GOOS || runtime.GOARCH != "amd64" {
		there = s.build(ctx, s.judge.System, "amd64", s.unrun())
	}
	if there != nil {
		return Finding{}, fmt.Errorf("%s does not compile %s: %w", s.name, how, there)
	}
	s.built.Path = s.program()
	if s.runsHere = here == nil; !s.runsHere {
		f.Warning = fmt.Sprintf("no answers are checked, since it does not compile for this machine: %v", here)
	}
	return f, nil
}

func (s *submission) compiles32(ctx context.Context) (Finding, error) {
	if err := s.build(ctx, s.judge.System, "386", s.unrun()); err != nil {
		return Finding{}, fmt.Errorf("%s does not compile for 32-bit machines: %w", s.name, err)
	}
	return Finding{Detail: "compiles for " + s.judge.System + "/386"}, nil
}

// program is the path of the compiled submission. Only Windows needs the extension, and none minds it.
func (s *submission) program() string { return filepath.Join(s.dir, "submission.exe") }

// unrun is the path of a build for another machine. Old compilers cannot write to the null device.
func (s *submission) unrun() string { return filepath.Join(s.dir, "unrun.exe") }

func (s *submission) build(ctx context.Context, goos, goarch, output string) error {
	if err := s.compiler.build(ctx, s.dir, goos, goarch, output); err != nil {
		return errors.New(s.traced(inProject(err.Error(), s.name)))
	}
	return nil
}

// writeModule makes the submission a module of its own, which can import only what the judge has: the
// standard library and the kept modules.
func (s *submission) writeModule(language string) error {
	goMod := "module submission\n\ngo " + language + "\n"
	if s.plan != nil {
		for i, kept := range s.plan.Kept() {
			dir, err := asModule(kept, filepath.Join(s.dir, fmt.Sprint("kept", i)), language)
			if err != nil {
				return err
			}
			_, major, _ := module.SplitPathVersion(kept.Path)
			goMod += fmt.Sprintf("require %s %s\nreplace %[1]s => %[3]s\n", modfile.AutoQuote(kept.Path),
				cmp.Or(kept.Version, cmp.Or(module.PathMajorPrefix(major), "v0")+".0.0"), modfile.AutoQuote(dir))
		}
	}
	return errors.Join(
		os.WriteFile(filepath.Join(s.dir, "go.mod"), []byte(goMod), 0o644),
		os.WriteFile(filepath.Join(s.dir, "main.go"), s.source, 0o644))
}

// asModule returns a folder with a kept module and its go.mod. One that is vendored, or older than
// modules, has no such file, so it is copied to spare.
func asModule(kept pack.Module, spare, language string) (string, error) {
	if _, err := os.Stat(filepath.Join(kept.Dir, "go.mod")); !errors.Is(err, fs.ErrNotExist) {
		return kept.Dir, err
	}
	if err := os.CopyFS(spare, os.DirFS(kept.Dir)); err != nil {
		return "", err
	}
	return spare, os.WriteFile(filepath.Join(spare, "go.mod"), fmt.Appendf(nil, "module %s\n\ngo %s\n", modfile.AutoQuote(kept.Path), language), 0o644)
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
