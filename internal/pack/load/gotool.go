package load

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"quench/internal/pack/goversion"
	"quench/internal/pack/program"
	"quench/internal/pack/stdlib"
)

// A goTool asks the go command about the programs of one pattern.
type goTool struct {
	config packages.Config
	system string
	goEnv
}

// goEnv holds the go command's settings that packing uses, or on which compiled packages depend.
type goEnv struct{ GOROOT, GOVERSION, GOMOD, GOWORK, GOCACHE, GOFLAGS, CGO_ENABLED string }

// judgeEnv overrules the user's settings where they describe a machine or a toolchain, which are the
// judge's affair. Those that say what the program is, such as GOFLAGS and GOWORK, still count.
// An empty value would yield to `go env -w`, so the list of experiments is a lone comma.
var judgeEnv = []string{"GOARCH=amd64", "GOAMD64=v1", "GO386=sse2", "GOEXPERIMENT=,", "GOFIPS140=off", "GOPACKAGESDRIVER=off"}

// judgeFlags overrule those of GOFLAGS that instrument a build, and so choose other files of the library.
var judgeFlags = []string{"-race=false", "-msan=false", "-asan=false"}

// LoneFile is the import path of a main package that was named by its Go file.
const LoneFile = "command-line-arguments"

// find returns the packages that pattern names, with their files and imports, and the tool that found them.
func find(ctx context.Context, pattern string, cfg Config) (*goTool, []*packages.Package, error) {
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
	roots, err := tool.list(query, guess)
	if err = cmp.Or(ctx.Err(), err, group.Wait()); err == nil && guess && tool.cgoIsOff() {
		roots, err = tool.list(query, false)
	}
	if err != nil || len(roots) != 1 {
		return tool, roots, err
	}
	if roots[0].PkgPath == LoneFile {
		roots[0].Module, err = tool.mainModule()
	}
	if err == nil && (cfg.Older || cfg.Narrow) {
		err = tool.chooseFiles(roots[0], cfg)
	}
	return tool, roots, err
}

// list returns the packages that match query.
func (t *goTool) list(query string, cgo bool) ([]*packages.Package, error) {
	config := t.config
	config.Mode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps |
		packages.NeedModule | packages.NeedEmbedFiles
	if cgo {
		// The same files must be chosen whether or not this machine has a C compiler.
		config.Env = append(slices.Clip(config.Env), "CGO_ENABLED=1")
	}
	roots, err := packages.Load(&config, query)
	if err != nil {
		return nil, goError(err)
	}
	return roots, nil
}

// mainModule returns the module around the tool's folder, or nil. The go command lists a lone file without
// one, but builds it with that module's GODEBUG settings.
func (t *goTool) mainModule() (*packages.Module, error) {
	if t.GOMOD == "" || t.GOMOD == os.DevNull {
		return nil, nil
	}
	data, err := os.ReadFile(t.GOMOD)
	if err != nil {
		return nil, err
	}
	file, err := modfile.ParseLax(t.GOMOD, data, nil)
	if err != nil {
		return nil, err
	}
	module := &packages.Module{Path: modfile.ModulePath(data), Main: true, Dir: filepath.Dir(t.GOMOD), GoMod: t.GOMOD}
	if file.Go != nil {
		module.GoVersion = file.Go.Version
	}
	return module, nil
}

// standardLibrary returns the part of the standard library that any of roots links.
func (t *goTool) standardLibrary(fset *token.FileSet, roots []*packages.Package) *stdlib.Library {
	setup := stdlib.Setup{Root: t.GOROOT, Version: t.version(), System: t.system, Linked: map[string]*packages.Package{}, Compile: t.archives}
	for pkg := range packages.Postorder(roots) {
		if t.isStandard(pkg) {
			setup.Linked[pkg.PkgPath] = pkg
			continue
		}
		for _, dep := range pkg.Imports {
			if setup.Linked[dep.PkgPath] != nil && len(dep.Errors) == 0 && len(dep.GoFiles) > 0 {
				setup.Named = append(setup.Named, dep.PkgPath)
			}
		}
	}
	setup.Named = slices.Compact(slices.Sorted(slices.Values(setup.Named)))
	return stdlib.New(fset, setup)
}

// locate moves to the folder or file that pattern names, if it does, since that may lie in another module.
func locate(dir, pattern string) (newDir, query string, err error) {
	path := pattern
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	switch info, err := os.Stat(path); {
	case filepath.Base(pattern) == "..." && pattern != "..." && isFolder(filepath.Dir(path)):
		return filepath.Dir(path), "./...", nil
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
		"GOROOT", "GOVERSION", "GOMOD", "GOWORK", "GOCACHE", "GOFLAGS", "CGO_ENABLED")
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

// language returns the version of Go in which a package is written. For a lone file, the go command takes its own.
func (t *goTool) language(pkg *packages.Package) goversion.Go {
	if pkg.PkgPath == LoneFile {
		return t.version()
	}
	return t.moduleVersion(pkg)
}

// moduleVersion returns the version of Go that a package's module states, or outside one, the go command's own.
func (t *goTool) moduleVersion(pkg *packages.Package) goversion.Go {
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
