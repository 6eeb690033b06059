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
