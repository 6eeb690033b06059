package pack

import (
	"bytes"
	"flag"
	"go/format"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"
)

var download = flag.Bool("download", false, "also run the cases that download modules")

// A testCase is a module unpacked from an archive. Beside the files that testdata/packcases/README.md
// describes, an archive may have these, with an entry on each line:
//
//	go       the versions to pack for, where "" or no file stands for the module's own
//	arch     the other values of GOARCH with which TestOldCompilers runs it
//	refuse   what the message must say
//	has      what the file must hold, readable and minified
//	lacks    what the readable file must not hold
//	shortens what the readable file must hold, and the minified file must not
type testCase struct {
	dir   string
	notes map[string]string
}

func unpack(t testing.TB, archive *txtar.Archive) testCase {
	t.Helper()
	c := testCase{t.TempDir(), map[string]string{}}
	for _, file := range archive.Files {
		c.notes[file.Name] = string(file.Data)
		writeFile(t, filepath.Join(c.dir, file.Name), file.Data)
	}
	return c
}

func writeFile(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}

func (c testCase) lines(name string) []string {
	if c.notes[name] == "" {
		return nil
	}
	return strings.Split(strings.TrimSuffix(c.notes[name], "\n"), "\n")
}

// goRun runs a program with a go command, and returns what it prints. The folder's name is kept out
// of the build, so that the build cache can serve it next time.
func goRun(t testing.TB, goCommand, dir, pattern, stdin string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), goCommand, "run", "-trimpath", pattern)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = dir, strings.NewReader(stdin), &stdout, &stderr
	cmd.Env = append(os.Environ(), "GOROOT=")
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s run: %v\n%s", goCommand, err, &stderr)
	}
	return stdout.String()
}

// runAlone runs a packed file as a judge does, without a module.
func runAlone(t testing.TB, goCommand string, source []byte, stdin string) string {
	t.Helper()
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "main.go"), source)
	return goRun(t, goCommand, dir, "main.go", stdin)
}

func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/*/*.txtar")
	if err != nil || len(paths) < 32 {
		t.Fatalf("found %d cases: %v", len(paths), err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			if strings.Contains(path, "modules") && !*download {
				t.Skip("it needs other modules; make corpus runs it")
			}
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			c := unpack(t, archive)
			if want, ok := c.notes["want"]; ok && !strings.Contains(path, "packcases") {
				if got := goRun(t, "go", c.dir, ".", c.notes["stdin"]); got != want {
					t.Fatalf("unpacked, the program prints\n%s\nwant\n%s", got, want)
				}
			}
			versions := c.lines("go")
			if versions == nil {
				versions = []string{""}
			}
			for _, version := range versions {
				c.check(t, version)
			}
		})
	}
}

func (c testCase) check(t *testing.T, version string) {
	result, err := Pack(t.Context(), ".", Options{Dir: c.dir, Go: version})
	if refusal := c.lines("refuse"); refusal != nil {
		if err == nil {
			t.Fatalf("packed, though it should be refused:\n%s", result.Source)
		}
		wantAll(t, "the refusal", err.Error(), refusal, true)
		return
	}
	if err != nil {
		t.Fatalf("for Go %q: %v", version, err)
	}
	readable := result.Source
	if formatted, err := format.Source(readable); err != nil || !bytes.Equal(formatted, readable) {
		t.Errorf("gofmt would change the file (%v):\n%s", err, readable)
	}
	// Every step is verified as the packer would, and the first and the last are also run.
	for step := NoComments; step <= OneLine; step++ {
		out, err := result.shrink(step)
		if err == nil {
			result.Source, err = out.Source, result.packed.Shrunk(out)
		}
		if err != nil {
			t.Fatalf("%s: %v", step, err)
		}
		wantAll(t, "the file with "+step.String(), string(result.Source), c.lines("has"), true)
	}
	wantAll(t, "the readable file", string(readable), append(c.lines("has"), c.lines("shortens")...), true)
	wantAll(t, "the readable file", string(readable), c.lines("lacks"), false)
	wantAll(t, "the minified file", string(result.Source), c.lines("shortens"), false)

	for _, source := range [][]byte{readable, result.Source} {
		if got := runAlone(t, "go", source, c.notes["stdin"]); got != c.notes["want"] {
			t.Errorf("packed for Go %s, the program prints\n%s\nwant\n%s\nfrom\n%s", result.Go, got, c.notes["want"], source)
		}
	}
}

func wantAll(t *testing.T, what, text string, parts []string, present bool) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) != present {
			t.Errorf("%s has %q: %t, want %t\n%s", what, part, !present, present, text)
		}
	}
}
