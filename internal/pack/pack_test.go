package pack

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/tools/txtar"

	"quench/internal/settings/contest"
)

const greeter = `
-- go.mod --
module example.com/m

go 1.24
-- main.go --
package main

import (
	"fmt"

	"example.com/m/words"
)

// main greets, and this comment takes some room.
func main() {
	longLocalName := words.Greeting("héllo, wörld")
	fmt.Println(longLocalName, longLocalName)
}
-- words/words.go --
package words

type Text string

func (t Text) String() string { return decorate(string(t)) }

func Greeting(s string) Text { return Text(s) }

func decorate(s string) string { return "<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<<" + s }

func Unused() {}
`

func module(t *testing.T, archive string) (dir string) {
	return unpack(t, txtar.Parse([]byte(archive))).dir
}

func mustPack(t *testing.T, pattern string, opt Options) *Result {
	t.Helper()
	result, err := Pack(t.Context(), pattern, opt)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestFitStopsAtTheFirstStepThatFits(t *testing.T) {
	t.Parallel()
	result := mustPack(t, ".", Options{Dir: module(t, greeter)})
	for step := Readable; step <= OneLine; step++ {
		size := len(result.Source)
		pasted := len(bytes.ReplaceAll(result.Source, []byte("\n"), []byte("\r\n")))
		if err := result.takeSteps(contest.Limit{Max: pasted}, Auto); err != nil || result.Step != step || result.Warnings != nil {
			t.Fatalf("a limit of exactly %d bytes: %s, %v, %q; want %s", pasted, result.Step, err, result.Warnings, step)
		}
		total := 0
		for _, part := range result.Sizes() {
			total += part.Bytes
		}
		if total != size {
			t.Errorf("%s: the sizes add up to %d, want %d", step, total, size)
		}
		if err := result.takeSteps(contest.Limit{Max: pasted - 1}, Auto); err != nil {
			t.Fatalf("a byte less than %s takes when it is pasted: %v", step, err)
		}
	}
	wantAll(t, "the warnings", fmt.Sprint(result.Warnings), []string{"upload it as a file"}, true)
	if got, want := runAlone(t, "go", result.Source, ""), "héllo, wörld\n"; !strings.HasSuffix(got, want) {
		t.Errorf("on one line, the program prints %q", got)
	}
	limit := len(result.Source) - 1
	err := result.takeSteps(contest.Limit{Max: limit, Unit: contest.Bytes}, Auto)
	if _, tooLarge := errors.AsType[*TooLargeError](err); !tooLarge {
		t.Fatalf("a byte less than the last step takes: %v", err)
	}
	wantAll(t, "the error", err.Error(), []string{fmt.Sprint("1 over the limit of ", limit), "words.decorate", "words.go:9:6"}, true)
}

func TestLimitInCharacters(t *testing.T) {
	t.Parallel()
	result := mustPack(t, ".", Options{Dir: module(t, greeter)})
	characters := utf8.RuneCount(result.Source)
	if err := result.takeSteps(contest.Limit{Max: characters, Unit: contest.Characters}, Off); err != nil {
		t.Error(err)
	}
	if err := result.takeSteps(contest.Limit{Max: characters, Unit: contest.Bytes}, Off); err == nil {
		t.Errorf("%d bytes fit in %d without minifying", len(result.Source), characters)
	}
}

func TestSameBytesFromAnyFolder(t *testing.T) {
	t.Parallel()
	archive, err := txtar.ParseFile("testdata/hazards/names-across-packages.txtar")
	if err != nil {
		t.Fatal(err)
	}
	one, other := unpack(t, archive).dir, unpack(t, archive).dir
	for _, mode := range []Minify{Off, Max} {
		want := mustPack(t, ".", Options{Dir: one, Minify: mode}).Source
		for pattern, dir := range map[string]string{other: "", "..": filepath.Join(other, "a"), "example.com/m": other, "main.go": other} {
			if got := mustPack(t, pattern, Options{Dir: dir, Minify: mode}).Source; !bytes.Equal(got, want) {
				t.Errorf("packing %s from %s gives\n%s\nwant\n%s", pattern, dir, got, want)
			}
		}
		if file, err := parser.ParseFile(token.NewFileSet(), "", want, parser.ParseComments); err != nil || !ast.IsGenerated(file) {
			t.Errorf("the file is not marked as generated (%v):\n%s", err, want)
		}
	}
}

func TestWhy(t *testing.T) {
	t.Parallel()
	result := mustPack(t, ".", Options{Dir: module(t, greeter)})
	for name, want := range map[string][]string{
		"decorate":                 {"words.decorate is used by words.Text.String at", "by the standard library", "main.go:12:14", "main.main is where"},
		"(Text).String":            {"words.Text.String (", "is kept"},
		"example.com/m/words.Text": {"words.Text (", "is kept"},
		"words.Unused":             {"is dropped"},
	} {
		why, err := result.Why(name)
		if err != nil {
			t.Error(err)
		}
		wantAll(t, "the answer for "+name, why, want, true)
	}
	if why, err := result.Why("corate"); err == nil {
		t.Errorf("the end of a name has an answer: %s", why)
	}
}

func TestWarnsOfARenamedTypeThatIsPrinted(t *testing.T) {
	t.Parallel()
	source := strings.Replace(greeter, "fmt.Println(longLocalName, longLocalName)", `type Text int; fmt.Printf("%T %T", longLocalName, Text(0))`, 1)
	if warnings := mustPack(t, ".", Options{Dir: module(t, source)}).Warnings; len(warnings) != 0 {
		t.Errorf("no type has lost its name, yet: %q", warnings)
	}
	source = strings.Replace(source, "type Text int; ", "", 1) + "-- text.go --\npackage main\n\ntype Text int\n"
	warnings := mustPack(t, ".", Options{Dir: module(t, source)}).Warnings
	wantAll(t, "the warnings", strings.Join(warnings, "\n"), []string{"words.go:3:6: words.Text becomes WordsText"}, true)
}

func Test32Bit(t *testing.T) {
	t.Parallel()
	dir := module(t, "-- go.mod --\nmodule m\n\ngo 1.24\n-- main.go --\npackage main\n\nfunc main() { println(1 << 40) }\n")
	mustPack(t, ".", Options{Dir: dir})
	_, err := Pack(t.Context(), ".", Options{Dir: dir, Also32Bit: true})
	wantAll(t, "the refusal", fmt.Sprint(err), []string{"main.go:3:23", "32-bit", "overflows"}, true)
}

func TestCgoIsNamedWhenItIsSwitchedOff(t *testing.T) {
	t.Setenv("CGO_ENABLED", "0")
	archive, err := txtar.ParseFile("testdata/packcases/refuse-cgo.txtar")
	if err != nil {
		t.Fatal(err)
	}
	_, err = Pack(t.Context(), ".", Options{Dir: unpack(t, archive).dir})
	wantAll(t, "the refusal", fmt.Sprint(err), []string{"native.go:4:8: cgo"}, true)
}

// The compiler's own account shows that rewritten code is as fast as it was.
func TestLoweredCodeIsInlinedAndUnchecked(t *testing.T) {
	t.Parallel()
	source := mustPack(t, ".", Options{Go: "1.12", Dir: module(t, `
-- go.mod --
module m

go 1.24
-- main.go --
package main

//go:noinline
func hot(xs []int, ys []float64, n int) (x int, y float64) {
	for i := range len(xs) {
		x = max(x, xs[i]<<n, 3)
	}
	for i := 0; i < len(ys); i++ {
		y = min(y, func() float64 { return ys[i] }())
	}
	return
}

func main() { hot(nil, nil, 0) }
`)}).Source
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "main.go"), source)
	cmd := exec.Command("go", "build", "-trimpath", "-gcflags=-m -d=ssa/check_bce", "main.go")
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	wantAll(t, "the account", string(out), []string{"inlining call to maxInt", "inlining call to minFloat64", "inlining call to shiftCount"}, true)
	wantAll(t, "the account", string(out), []string{"Found IsInBounds", "moved to heap"}, false)
}

// This module's own TOML library comes from the module cache, and leans on reflection.
func TestLibraryFromTheModuleCache(t *testing.T) {
	t.Parallel()
	const dir = "testdata/settings"
	result := mustPack(t, dir, Options{Minify: Max})
	if got, want := runAlone(t, "go", result.Source, ""), goRun(t, "go", dir, ".", ""); got != want {
		t.Errorf("the packed program prints\n%s\nwant\n%s", got, want)
	}
	wantAll(t, "the packed file", string(result.Source), []string{"// The licence of github.com/BurntSushi/toml:", "// Permission is hereby granted"}, true)
}

func TestOutputIsNoInput(t *testing.T) {
	t.Parallel()
	dir := module(t, greeter+`-- words/embed.go --
package words

import _ "embed"

//go:embed list.txt
var List string
-- words/list.txt --
word
`)
	for _, name := range []string{"go.mod", "words/list.txt"} {
		_, err := Pack(t.Context(), ".", Options{Dir: dir, Output: filepath.Join(dir, name)})
		if err == nil || !strings.Contains(err.Error(), "would overwrite it") {
			t.Errorf("packing into %s: %v, want a refusal", name, err)
		}
	}
}

func TestMissingFileIsNoModule(t *testing.T) {
	t.Parallel()
	_, err := Pack(t.Context(), "mian.go", Options{Dir: module(t, greeter)})
	if err == nil || !strings.Contains(err.Error(), "there is no file mian.go") {
		t.Errorf("got %v, want a refusal that names the file", err)
	}
}
