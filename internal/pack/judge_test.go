package pack

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"quench/internal/pack/goversion"
	"quench/internal/settings/contest"
)

const settingsProgram = `
-- go.mod --
module m

go 1.24
-- main.go --
package main

import "strings"

func main() { println(strings.Cut(speed, system+kind)) }
-- fast.go --
//go:build fast

package main

const speed = "is fast"
-- slow.go --
//go:build !fast && !race && !amd64.v3

package main

const speed = "is slow"
-- native.go --
//go:build cgo

package main

const kind = "with cgo"
-- pure.go --
//go:build !cgo

package main

const kind = "without cgo"
-- system_linux.go --
package main

const system = "on linux"
`

// What describes the program counts, and what describes the user's machine does not.
func TestSettingsOfGoEnv(t *testing.T) {
	dir, settings := module(t, settingsProgram), filepath.Join(t.TempDir(), "env")
	proxy, err := exec.Command("go", "env", "GOPROXY").Output()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOPROXY", strings.TrimSpace(string(proxy)))
	t.Setenv("GOENV", settings)
	t.Setenv("GOFLAGS", "")
	t.Setenv("CGO_ENABLED", "")
	packWith := func(lines string) []byte {
		writeFile(t, settings, []byte(lines))
		return mustPack(t, ".", Options{Dir: dir, Go: "1.12"}).Source
	}
	plain := packWith("")
	wantAll(t, "the file", string(plain), []string{"is slow", "with cgo", "on linux", "func Cut("}, true)
	if got := packWith("GOOS=plan9\nGOARCH=arm\nGOAMD64=v3\nGOEXPERIMENT=jsonv2\nGOFLAGS=-race\nCC=/no/compiler\n"); !bytes.Equal(got, plain) {
		t.Errorf("the user's machine changes the file to\n%s", got)
	}
	wantAll(t, "the file", string(packWith("GOFLAGS=-tags=fast\nCGO_ENABLED=0\n")), []string{"is fast", "without cgo"}, true)
}

const keepProgram = `
-- go.mod --
module m

go 1.24

require (
	example.com/heap v1.2.0
	example.com/order v1.0.0
)

replace example.com/heap => ./heap

replace example.com/order => ./order
-- main.go --
package main

import (
	"example.com/heap/binary"
	"example.com/order"
)

type job struct{ id int }

func (j job) Before(other order.Item) bool { return j.id < other.(job).id }
func (j job) Weight() int                  { return 7 }
func (j job) Unasked()                     {}

func main() { println(binary.First(job{2}, job{1}).(job).id) }
-- heap/go.mod --
module example.com/heap

go 1.24

require example.com/order v1.0.0
-- heap/binary/binary.go --
package binary

import "example.com/order"

func First(a, b order.Item) order.Item {
	if _, ok := a.(interface{ Weight() int }); ok && b.Before(a) {
		return b
	}
	return a
}
-- order/go.mod --
module example.com/order

go 1.24
-- order/order.go --
package order

type Item interface{ Before(Item) bool }
`

func TestKeep(t *testing.T) {
	t.Parallel()
	dir := module(t, keepProgram)
	result := mustPack(t, ".", Options{Dir: dir, Go: "1.12", Minify: Max, Keep: []string{"example.com/heap", "example.com/unused"}})
	// What a kept module imports is kept too, and the methods that it may ask for keep their names.
	wantAll(t, "the file", string(result.Source), []string{`"example.com/heap/binary"`, `"example.com/order"`, "Before(", "Weight("}, true)
	wantAll(t, "the file", string(result.Source), []string{"Unasked", "interface"}, false)
	wantAll(t, "the warnings", fmt.Sprint(result.Warnings), []string{"imports no module example.com/unused"}, true)
	want := []Module{{"example.com/heap", "v1.2.0", filepath.Join(dir, "heap")}, {"example.com/order", "v1.0.0", filepath.Join(dir, "order")}}
	if got := result.Kept(); fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("kept %v, want %v", got, want)
	}

	for path, want := range map[string]string{
		"m":                       "the program's own module",
		"example.com/heap/binary": "did you mean example.com/heap?",
		"example.com/heap@v1.2.0": "did you mean example.com/heap?",
		"heap":                    "did you mean example.com/heap?",
		"https://example.com":     "not the path of a module",
	} {
		_, err := Pack(t.Context(), ".", Options{Dir: dir, Keep: []string{path}})
		wantAll(t, "the refusal to keep "+path, fmt.Sprint(err), []string{want}, true)
	}
}

func TestOutputInAPackage(t *testing.T) {
	t.Parallel()
	dir := module(t, greeter+"-- contest.toml --\n")
	project, err := contest.Find(dir)
	if err != nil {
		t.Fatal(err)
	}
	plan := func(project *contest.Config, output string) (*Plan, error) {
		return NewPlan(t.Context(), project, ".", Options{Dir: dir, Output: filepath.Join(dir, output)})
	}
	for output, breaks := range map[string]bool{"submit.go": true, "words/submit.go": true, "_submit.go": false, "submit/main.go": false} {
		if _, err := plan(project, output); breaks != strings.Contains(fmt.Sprint(err), "would not build with it") || !breaks && err != nil {
			t.Errorf("packing into %s: %v", output, err)
		}
	}

	// Outside a project it is the user's choice, and packing again must pass over the earlier result.
	for range 2 {
		alone, err := plan(nil, "submit.go")
		if err != nil {
			t.Fatal(err)
		}
		wantAll(t, "the warnings", fmt.Sprint(alone.Warnings), []string{"go build fails while"}, true)
		if err := alone.Write(); err != nil {
			t.Fatal(err)
		}
	}
}

// TestNewerGo needs a go command of Go 1.27 or later, and a test that was built by an older one.
func TestNewerGo(t *testing.T) {
	user := mustPack(t, ".", Options{Dir: module(t, greeter)}).prog.Std.Version
	if user <= goversion.Own() {
		if os.Getenv("QUENCH_NEW_GO") != "" {
			t.Fatalf("the go command is Go %s, and no newer than the test", user)
		}
		t.Skip("make test-new-go runs it")
	}
	newer := func(source string) (*Result, error) {
		return Pack(t.Context(), ".", Options{Go: "1.22", Dir: module(t, "-- go.mod --\nmodule m\n\ngo "+user.String()+"\n-- main.go --\npackage main\n\n"+source)})
	}

	// A function that no table knows of yet is taken to be too new for the judge.
	result, err := newer("import (\"fmt\"; \"strings\")\n\nfunc main() { fmt.Println(strings.CutLast(`a.b.c`, `.`)) }\n")
	if err != nil {
		t.Fatal(err)
	}
	if got := runAlone(t, "go", result.Source, ""); got != "a.b c true\n" || !bytes.Contains(result.Source, []byte("func CutLast(")) {
		t.Errorf("the program prints %q, from\n%s", got, result.Source)
	}

	for _, source := range []string{
		"type T struct{}\n\nfunc (T) Show[V any](v V) {}\n\nfunc main() { T{}.Show(1) }\n",
		"import \"math/rand/v2\"\n\nfunc main() { rand.New(nil).N(3) }\n",
	} {
		_, err = newer(source)
		wantAll(t, "the refusal of a generic method", fmt.Sprint(err), []string{"main.go:5:", "rebuild it with Go " + user.String()}, true)
	}
}
