package pack

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"quench/internal/pack/goversion"
)

var compilers []string

func init() {
	flag.Func("old-go", "an old go command for TestOldCompilers; may be repeated", func(path string) error {
		compilers = append(compilers, path)
		return nil
	})
}

// An oldCompiler is a real go command of a judge's release.
type oldCompiler struct {
	path    string
	release goversion.Go
	arch    string // empty for this machine's
}

// run runs the go command with none of the settings of the current Go, which would confuse it.
func (c oldCompiler) run(t *testing.T, dir, stdin string, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), c.path, args...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, strings.NewReader(stdin), &stdout, &stderr
	cmd.Env = append(os.Environ(), "GOROOT=", "GOFLAGS=", "GOEXPERIMENT=", "GOENV=off", "GOTOOLCHAIN=local",
		"GO111MODULE=off", "CGO_ENABLED=0", "GOARCH="+c.arch)
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s %s: %v\n%s", c.path, args[0], err, &stderr)
	}
	return stdout.String()
}

// TestOldCompilers packs each case for each compiler's release, from the oldest that the case names on,
// and has that compiler run it. A type check as an old Go knows neither its bugs nor its library's ways.
func TestOldCompilers(t *testing.T) {
	if len(compilers) == 0 {
		t.Skip("it needs old compilers; make test-old-go runs it")
	}
	paths, err := filepath.Glob("testdata/*/*.txtar")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range compilers {
		compiler := oldCompiler{path: path}
		if compiler.release, err = goversion.Parse(strings.Fields(compiler.run(t, "", "", "version"))[2]); err != nil {
			t.Fatal(err)
		}
		for _, size := range denseSizes {
			t.Run(compiler.release.String()+"/dense-"+size.judge, func(t *testing.T) {
				t.Parallel()
				compiler, dir := compiler, t.TempDir()
				source, want := size.pack(t, compiler.release.String())
				writeFile(t, filepath.Join(dir, "main.go"), source)
				for _, compiler.arch = range []string{"386", ""} {
					if got := compiler.run(t, dir, "", "run", "main.go"); got != want {
						t.Errorf("with GOARCH=%s, the data does not come back whole", compiler.arch)
					}
				}
			})
		}
		for _, path := range paths {
			if strings.Contains(path, "modules") && !*download {
				continue
			}
			t.Run(compiler.release.String()+"/"+strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
				t.Parallel()
				archive, err := txtar.ParseFile(path)
				if err != nil {
					t.Fatal(err)
				}
				unpack(t, archive).checkOn(t, compiler)
			})
		}
	}
}

func (c testCase) checkOn(t *testing.T, compiler oldCompiler) {
	versions := c.lines("go")
	if c.notes["refuse"] != "" || versions != nil && !slices.ContainsFunc(versions, func(version string) bool {
		oldest, err := goversion.Parse(version)
		return err == nil && oldest <= compiler.release
	}) {
		t.Skip("it is not meant to pack for this release")
	}
	readable := mustPack(t, ".", Options{Dir: c.dir, Go: compiler.release.String()})
	shortest := mustPack(t, ".", Options{Dir: c.dir, Go: compiler.release.String(), Minify: Max})
	oneLine, err := shortest.shrink(OneLine)
	if err != nil {
		t.Fatal(err)
	}
	for _, source := range [][]byte{readable.Source, shortest.Source, oneLine.Source} {
		dir := t.TempDir()
		writeFile(t, filepath.Join(dir, "main.go"), source)
		for _, compiler.arch = range append(c.lines("arch"), "") {
			if got := compiler.run(t, dir, c.notes["stdin"], "run", "main.go"); got != c.notes["want"] {
				t.Fatalf("with GOARCH=%s, the program prints\n%s\nwant\n%s\nfrom\n%s", compiler.arch, got, c.notes["want"], source)
			}
		}
	}
}
