package load

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
)

// A goTool asks the go command about one program.
type goTool struct {
	config packages.Config
	system string
	goEnv
}

// goEnv holds the go command's settings that packing uses, or on which compiled packages depend.
type goEnv struct{ GOROOT, GOVERSION, GOWORK, GOCACHE, GOFLAGS, CGO_ENABLED string }

// judgeEnv overrules the user's settings where they describe a machine or a toolchain, which are the
// judge's affair. Those that say what the program is, such as GOFLAGS and GOWORK, still count.
// An empty value would yield to `go env -w`, so the list of experiments is a lone comma.
var judgeEnv = []string{"GOARCH=amd64", "GOAMD64=v1", "GO386=sse2", "GOEXPERIMENT=,", "GOFIPS140=off", "GOPACKAGESDRIVER=off"}

// judgeFlags overrule those of GOFLAGS that instrument a build, and so choose other files of the library.
var judgeFlags = []string{"-race=false", "-msan=false", "-asan=false"}

// find returns the package that pattern names, with its files and imports, and the tool that found it.
func find(ctx context.Context, pattern string, cfg Config) (*goTool, *packages.Package, error) {
	dir, query, err := locate(cfg.Dir, pattern)
	if err != nil {
		return nil, nil, err
	}
	tool := &goTool{system: cfg.System, config: packages.Config{
		Context:    ctx,
		Dir:        dir,
		Env:        slices.Concat(os.Environ(), judgeEnv, []string{"GOOS=" + cfg.System}),
		Overlay:    cfg.Overlay,
		BuildFlags: slices.Clip(judgeFlags),
	}}
	if len(cfg.Tags) > 0 {
		tool.config.BuildFlags = append(tool.config.BuildFlags, "-tags="+strings.Join(cfg.Tags, ","))
	}
	// The settings are read while the packages are listed by a guess at them, which saves a tenth of the time.
	var group errgroup.Group
	group.Go(tool.readEnv)
	guess := os.Getenv("CGO_ENABLED") != "0"
	root, err := tool.list(pattern, query, guess)
	if err = cmp.Or(ctx.Err(), err, group.Wait()); err == nil && guess && tool.cgoIsOff() {
		root, err = tool.list(pattern, query, false)
	}
	if err == nil && cfg.Older {
		err = tool.asOf(root, cfg.Go, cfg.Tags)
	}
	return tool, root, err
}

// list returns the one package that matches query, which the user wrote as pattern.
func (t *goTool) list(pattern, query string, cgo bool) (*packages.Package, error) {
	config := t.config
	config.Mode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps |
		packages.NeedModule | packages.NeedEmbedFiles
	if cgo {
		// The same files must be chosen whether or not this machine has a C compiler.
		config.Env = append(slices.Clip(config.Env), "CGO_ENABLED=1")
	}
	switch roots, err := packages.Load(&config, query); {
	case err != nil:
		return nil, goError(err)
	case len(roots) == 0:
		return nil, fmt.Errorf("%s matches no package; name the folder of a main package in a Go module", pattern)
	case len(roots) > 1:
		return nil, fmt.Errorf("%s matches %d packages; name one main package", pattern, len(roots))
	default:
		return roots[0], nil
	}
}

// locate moves to the folder or file that pattern names, if it does, since that may lie in another module.
func locate(dir, pattern string) (newDir, query string, err error) {
	path := pattern
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	switch info, err := os.Stat(path); {
	case err == nil && info.IsDir():
		return path, ".", nil
	case err == nil && strings.HasSuffix(path, ".go"):
		return filepath.Dir(path), "./" + filepath.Base(path), nil
	case strings.HasSuffix(path, ".go") && isFolder(filepath.Dir(path)): // else an import path, which may end so
		return "", "", fmt.Errorf("there is no file %s; name a Go file or the folder of a main package", pattern)
	case strings.HasPrefix(pattern, "-"):
		return "", "", fmt.Errorf("%s is not a package", pattern)
	}
	return dir, pattern, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (t *goTool) readEnv() error {
	cmd := exec.CommandContext(t.config.Context, "go", "env", "-json",
		"GOROOT", "GOVERSION", "GOWORK", "GOCACHE", "GOFLAGS", "CGO_ENABLED")
	// For its own machine and with a C compiler named, the go command turns cgo off only if the user has.
	cmd.Dir, cmd.Env = t.config.Dir, append(slices.Clip(t.config.Env), "GOOS="+runtime.GOOS, "GOARCH="+runtime.GOARCH, "CC=cc")
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return errors.New(string(exit.Stderr))
	}
	if err != nil {
		return err
	}
	return json.Unmarshal(out, &t.goEnv)
}

// cgoIsOff reports whether the user has turned cgo off, in the environment or with `go env -w`.
func (t *goTool) cgoIsOff() bool { return t.CGO_ENABLED == "0" }

// goError returns what the go command said, without the wrapping of go/packages.
func goError(err error) error {
	if _, err := exec.LookPath("go"); err != nil {
		return fmt.Errorf("%w; install Go from https://go.dev/dl", err)
	}
	_, said, ok := strings.Cut(err.Error(), "stderr: ")
	switch {
	case !ok:
		return err
	case strings.Contains(said, "go.mod file not found"):
		return errors.New("there is no go.mod in this folder or above it; make one with `go mod init NAME`, or name a single Go file to pack")
	}
	return errors.New(strings.TrimSpace(said))
}

// isStandard goes by the folder, as a module's path need not have a dot.
func (t *goTool) isStandard(pkg *packages.Package) bool {
	return pkg.Module == nil && pkg.Dir == filepath.Join(t.GOROOT, "src", filepath.FromSlash(pkg.PkgPath))
}

// version returns the go command's own release.
func (t *goTool) version() goversion.Go {
	stated, _, _ := strings.Cut(strings.TrimPrefix(t.GOVERSION, "devel "), " ")
	return parseOrAssume(stated)
}

// language returns the version of Go in which a package is written.
func (t *goTool) language(pkg *packages.Package) goversion.Go {
	if pkg.Module == nil {
		return t.version()
	}
	return parseOrAssume(pkg.Module.GoVersion)
}

func parseOrAssume(stated string) goversion.Go {
	version, err := goversion.Parse(stated)
	if err != nil {
		return 16 // what the go command assumes of a go.mod that does not say
	}
	return version
}

// listErrors returns what the go command has against a package.
func (l *loader) listErrors(pkg *packages.Package) []error {
	var errs []error
	for _, err := range pkg.Errors {
		if cgo := l.ignoredCgo(pkg); cgo != nil {
			return []error{cgo}
		}
		if place := err.Pos; place == "" || place == "-" {
			errs = append(errs, errors.New(err.Msg))
		} else {
			if !filepath.IsAbs(place) {
				place, _ = filepath.Abs(filepath.Join(l.tool.config.Dir, place))
			}
			errs = append(errs, fmt.Errorf("%s: %s", program.ShortPath(place), err.Msg))
		}
	}
	return errs
}
