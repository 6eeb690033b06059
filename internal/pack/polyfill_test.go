package pack

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"quench/internal/settings/contest"
)

// lone returns the folder of a module whose main package is one file.
func lone(t *testing.T, source string) (dir string) {
	return module(t, "-- go.mod --\nmodule m\n\ngo 1.26\n-- main.go --\npackage main\n\n"+source)
}

func TestTooLargeNamesTheCheaperCall(t *testing.T) {
	t.Parallel()
	dir := lone(t, "import \"slices\"\n\nfunc main() { slices.Sort([]int{2, 1}); slices.Reverse([]int{}) }\n")
	_, err := Pack(t.Context(), ".", Options{Dir: dir, Go: "1.18", Limit: contest.Limit{Max: 3000, Unit: contest.Bytes}})
	_, costs, _ := strings.Cut(fmt.Sprint(err), "Go 1.18 lacks these")
	wantAll(t, "the costs in "+fmt.Sprint(err), costs, []string{"slices.Sort  ", "main.go:5:22  use sort.Ints or sort.Slice"}, true)
	wantAll(t, "the costs", costs, []string{"Reverse", "pdqsort"}, false)
}

func TestOnlyGosOwnSourceBringsItsLicence(t *testing.T) {
	t.Parallel()
	for source, licensed := range map[string]bool{
		"import \"strings\"\n\nfunc main() { strings.Cut(``, ``) }":            true,
		"import \"time\"\n\nfunc main() { println(time.Hour.Milliseconds()) }": false,
		"import \"strings\"\n\nfunc main() {}\nfunc f() { strings.Clone(``) }": false,
	} {
		packed := mustPack(t, ".", Options{Dir: lone(t, source), Go: "1.12", Minify: Max}).Source
		wantAll(t, "the file", string(packed), []string{"The Go Authors", "Redistribution and use"}, licensed)
	}
}

func TestAtomicIntegersNeedTheirAlignmentOn32Bits(t *testing.T) {
	t.Parallel()
	dir := lone(t, "import \"sync/atomic\"\n\nfunc main() { new(atomic.Int64).Add(1) }\n")
	mustPack(t, ".", Options{Dir: dir, Go: "1.18"})
	_, err := Pack(t.Context(), ".", Options{Dir: dir, Go: "1.18", Also32Bit: true})
	wantAll(t, "the refusal", fmt.Sprint(err), []string{"main.go:5:19: atomic.Int64 needs Go 1.19", "atomic.AddInt64"}, true)
}

func TestCallRewritesKeepLines(t *testing.T) {
	t.Parallel()
	dir := lone(t, "import (\"log\"; \"time\")\n\nfunc main() {\n\ttime.Hour.\n\t\tMilliseconds()\n\tlog.Default()\n}\n")
	_, err := Pack(t.Context(), ".", Options{Dir: dir, Go: "1.12"})
	wantAll(t, "the refusal", fmt.Sprint(err), []string{"main.go:8:2: log.Default"}, true)
}

// The submission is committed, and Go's source must not be.
func TestSubmissionHoldsNothingOfGos(t *testing.T) {
	source, err := os.ReadFile("../../submit/main.go")
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(source), "The Go Authors") {
		t.Error("the solver uses a part of the library that its judge lacks; `quench pack --sizes` shows which")
	}
}

// Each program differs from one before it in one thing that shims, or the packages checked against them, depend on.
func TestSharedPolyfillsChangeNothing(t *testing.T) {
	t.Parallel()
	archive := `-- go.mod --
module m

go 1.26
-- clock/clock.go --
package clock

import "time"

type Span struct{ time.Duration }

func (s Span) A() int64 { return s.Milliseconds() }
func (s Span) B() int64 { return s.Milliseconds() + 1 }
-- lib/lib.go --
package lib

import ("m/clock"; "sort")

var Span clock.Span

func Order(x []int) { sort.Slice(x, func(i, j int) bool { return x[i]%2 < x[j]%2 }) }
`
	for i, main := range []string{
		`import "m/lib"; func main() { lib.Span.A() }`,
		`import "m/lib"; func main() { println(lib.Span.A()) }`,
		`import ("m/clock"; "m/lib"); func main() { clock.Span.B(lib.Span) }`,
		`import "m/lib"; func main() { lib.Span.A(); lib.Order(nil) }`,
		`import ("bytes"; "strings"); func main() { bytes.Cut(nil, nil); strings.Cut("", "") }`,
		`import ("strings"; "bytes"); func main() { bytes.Cut(nil, nil); strings.Cut("", "") }`,
		`import ("strings"; "bytes"); func main() { bytes.Cut(nil, nil); strings.CutPrefix("", "") }`,
		`import "sort"; func main() { sort.Sort(sort.IntSlice{}); sort.Slice([]int{}, nil) }`,
		`import "sort"; func main() { sort.Sort(nil); sort.Slice([]int{}, nil) }`,
	} {
		archive += fmt.Sprintf("-- p%d/main.go --\npackage main; %s\n", i, main)
	}
	dir := module(t, archive)
	batch, err := Open(t.Context(), "./...", Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	for _, main := range batch.Mains {
		for _, opt := range []Options{{Dir: dir, Go: "1.12"}, {Dir: dir, Go: "1.22"}} {
			shared, err := batch.Pack(t.Context(), main, opt)
			if err != nil {
				t.Fatalf("%s for Go %s: %v", main.Path, opt.Go, err)
			}
			if alone := mustPack(t, main.Pattern, opt); string(shared.Source) != string(alone.Source) {
				t.Errorf("for Go %s, %s becomes\n%s\nbut alone\n%s", opt.Go, main.Path, shared.Source, alone.Source)
			}
		}
	}
}
