package main

import (
	"bytes"
	"context"
	"reflect"
	"strings"
	"testing"

	"quench/internal/dev/random/smith"
	"quench/internal/pack"
	"quench/internal/pack/goversion"
)

func newCampaign(t *testing.T) *campaign {
	t.Helper()
	t.Parallel()
	c := &campaign{first: 1, perBuild: 100}
	if err := c.setUp(t.Context(), "", nil); err != nil {
		t.Fatal(err)
	}
	return c
}

func TestProgramsAreValidAndFollowFromTheirSeeds(t *testing.T) {
	c := newCampaign(t)
	var all strings.Builder
	for seed := range uint64(50) {
		prog, err := smith.Generate(seed, c.std)
		if err == nil {
			_, err = prog.Check(c.std)
		}
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, prog.Archive("1.26"))
		}
		if again, _ := smith.Generate(seed, c.std); !reflect.DeepEqual(prog, again) {
			t.Fatalf("seed %d gives two programs", seed)
		}
		all.WriteString(prog.Archive("1.26"))
	}
	for _, feature := range []string{"func init()", "recover()", "goto L", "continue L", "range func(", "[T any]", "\treturn\n", "len := ", "//go:build"} {
		if !strings.Contains(all.String(), feature) {
			t.Errorf("no program has %q", feature)
		}
	}
}

// Today's compiler stands in for the oldest judge's, which make test-random has.
func TestAFewPrograms(t *testing.T) {
	c := newCampaign(t)
	c.count, c.forms = 8, append(c.forms, formsFor(12, c.today)...)
	var report bytes.Buffer
	if err := c.run(t.Context(), &report); err != nil {
		t.Fatalf("%v\n%s", err, &report)
	}
}

// spoiled returns a packer that makes replacements in what the real one gives.
func spoiled(replacer *strings.Replacer) packer {
	return func(ctx context.Context, dir string) (packFunc, error) {
		packOne, err := ownPacker(ctx, dir)
		return func(importPath string, release goversion.Go, minify pack.Minify) ([]byte, error) {
			source, err := packOne(importPath, release, minify)
			return []byte(replacer.Replace(string(source))), err
		}, err
	}
}

func mainOnly(source string) smith.Program {
	return smith.Program{{Files: []smith.File{{Name: "a.go", Text: "package main\n\n" + source + "\n"}}}}
}

func TestEachProgramOfABuildGetsItsOwnVerdict(t *testing.T) {
	c := newCampaign(t)
	c.packer = spoiled(strings.NewReplacer("println(1)", "println(0)", "println(2)", "panic(2)", "println(3)", "nonsense(3)"))
	cases := []struct {
		source string
		want   verdict
		detail string
	}{
		{"func main() { println(1) }", wrong, `line 1 is "0", and should be "1"`},
		{"func main() { println(2) }", wrong, "panic: 2"},
		{"func main() { println(4) }", right, ""},
		{"func main() { println(3) }", wrong, "undefined: nonsense"},
		{"func main() { panic(5) }", invalid, "panic: 5"},
		{"import _ \"unsafe\"\n\n//go:linkname f example.f\nfunc f() {}\n\nfunc main() {}", refused, "go:linkname"},
		{"func main() { println(6) }", right, ""},
	}
	var programs []smith.Program
	for _, tc := range cases {
		programs = append(programs, mainOnly(tc.source))
	}
	findings, err := c.try(t.Context(), programs, c.forms[0])
	if err != nil {
		t.Fatal(err)
	}
	for i, tc := range cases {
		if got := findings[i]; got.verdict != tc.want || !strings.Contains(got.detail, tc.detail) {
			t.Errorf("%s is %s (%s), want %s (%s)", tc.source, got.verdict, got.detail, tc.want, tc.detail)
		}
	}
}

func TestShrinkKeepsOnlyWhatFails(t *testing.T) {
	c := newCampaign(t)
	c.packer = spoiled(strings.NewReplacer("println(7)", "println(0)"))
	prog := append(smith.Program{{Dir: "lib", Files: []smith.File{{Name: "a.go", Text: "package lib\n\nvar N = 2\n"}}}},
		mainOnly("import \"zoo/p/lib\"\n\nfunc main() {\nx := lib.N\nprintln(x)\nprintln(7)\n}")...)
	small, found, err := c.shrink(t.Context(), prog, finding{verdict: wrong, form: c.forms[0]})
	if want := mainOnly("func main() {\n\tprintln(7)\n}"); err != nil || found.verdict != wrong || !reflect.DeepEqual(small, want) {
		t.Errorf("got %v, %v and\n%s", found, err, small.Archive("1.26"))
	}
}
