package params

import (
	"errors"
	"go/format"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"quench/internal/files/atomicfile"
)

const space = `[Temp]
doc = "Starts hot.\n+build ignore\n*/ \u0000 go:embed x"
default = 37
min = 5
max = 300
log = true

[Count]
type = "int"
default = 3
min = -4
max = 16
`

func project(t testing.TB, files map[string]string) string {
	t.Helper()
	root := t.TempDir()
	for name, text := range files {
		if err := atomicfile.Write(filepath.Join(root, name), []byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func TestFaultsHaveLines(t *testing.T) {
	edit := func(old, with string) string { return strings.Replace(space, old, with, 1) }
	for _, tc := range []struct{ space, best, want string }{
		{edit("37", "400"), "", "tuned/space.toml:3: Temp: default 400 is above max 300"},
		{edit("default", "defualt"), "", `space.toml:3: Temp: unknown key "defualt"; did you mean default?`},
		{edit("min = 5", "min = 0"), "", "space.toml:4: Temp: a log scale cannot reach zero"},
		{edit("min = 5", "min = 500"), "", "space.toml:4: Temp: min 500 is above max 300"},
		{edit("min = 5", "min = nan"), "", "space.toml:4: Temp: min must be a finite"},
		{edit("max = 16", ""), "", "space.toml:8: Count: max is missing"},
		{edit("Count", "count"), "", `space.toml:8: "count" is not an exported`},
		{edit("Count", `"A b"`), "", `space.toml:8: "A b" is not an exported`},
		{edit("Count", "Temp"), "", "space.toml:8: "},
		{edit("= 16", "= 1.5"), "", "space.toml:12: Count: max 1.5 does not fit"},
		{"\nX = 3", "", "space.toml:2: X is not a table"},
		{"\n\nX.min = 3", "", "space.toml:3: X: default is missing"},
		{space, "{\n\"version\": 2}", "tuned/best.json:2: version 2"},
		{space, "{\"version\": 1,\n\"valeus\": {}}", `best.json:2: unknown key "valeus"`},
		{space, "{\"values\":\n{\n\"Temp\": \"7\"}}", `best.json:3: Temp: "7" is not a finite number`},
		{space, "{\"values\": {\"Temp\": 7,\n\"Temp\": 8}}", "best.json:2: Temp is given twice"},
		{space, "{\"values\": {\n\"Temp\": 7,\n}}", "best.json:3: invalid character"},
		{space, "[]", "best.json:1: the file must be an object"},
		{space, " ", "best.json:1: unexpected end"},
	} {
		files := map[string]string{SpaceFile: tc.space}
		if tc.best != "" {
			files[BestFile] = tc.best
		}
		if _, err := Load(project(t, files)); err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("got %v, want %q", err, tc.want)
		}
	}
	if _, err := Load(t.TempDir()); !errors.Is(err, ErrNoSpace) {
		t.Errorf("without a space: got %v", err)
	}
}

func TestStaleValuesWarn(t *testing.T) {
	utf16 := func(ascii string) string {
		return "\xff\xfe" + strings.Join(strings.Split(strings.ReplaceAll(ascii, "\n", "\r\n"), ""), "\x00") + "\x00"
	}
	set, err := Load(project(t, map[string]string{
		SpaceFile: utf16(space),
		BestFile:  utf16("{\"version\": 1, \"gain\": 2, \"values\": {\n\"Temp\": 900,\n\"Gone\": 1}}"),
	}))
	if err != nil {
		t.Fatal(err)
	}
	if want := (Values{"Temp": 300, "Count": 3}); !maps.Equal(set.Values, want) {
		t.Errorf("got %v, want %v", set.Values, want)
	}
	if w := set.Warnings; len(w) != 2 || !strings.Contains(w[0], ":2: Temp") || !strings.Contains(w[1], ":3: Gone") {
		t.Errorf("warnings: %q", w)
	}
}

func TestConstantsAndVariablesAgree(t *testing.T) {
	tuned := Values{"Temp": 41.300000000000004, "Count": -3}
	best, err := load(t, space, "").UpdateBest(tuned, Evidence{Race: &Race{}})
	if err != nil {
		t.Fatal(err)
	}
	root := project(t, map[string]string{SpaceFile: space, BestFile: string(best), "go.mod": "module m\ngo 1.12\n",
		"main.go": `package main
import "m/tuned"
var early = tuned.Temp*0.1/3 - 1.3766666666666667
func main() { println(early*1e16, 7/tuned.Count) }`})
	set, err := Load(root)
	if err != nil {
		t.Fatal(err)
	}
	output := func(source []byte, err error) string {
		if err := errors.Join(err, os.WriteFile(filepath.Join(root, SourceFile), source, 0o644)); err != nil {
			t.Fatal(err)
		}
		if clean, _ := format.Source(source); string(clean) != string(source) {
			t.Errorf("not gofmt-clean:\n%s", source)
		}
		cmd := exec.Command("go", "run", ".")
		cmd.Dir, cmd.Env = root, append(os.Environ(), tuned.Environ()...)
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s\n%s", err, out, source)
		}
		return string(out)
	}
	constants := output(set.Source(nil))
	set.Values = set.Space.Defaults()
	if variables := output(set.Source(set.Space)); variables != constants {
		t.Errorf("constants give %s, variables %s", constants, variables)
	}
}

func TestSelect(t *testing.T) {
	s := Space{{Name: "ElasticA"}, {Name: "Other"}, {Name: "ElasticB"}}
	if got, err := s.Select([]string{"Elastic*", "ElasticA"}); err != nil || !slices.Equal(got.Names(), []string{"ElasticA", "ElasticB"}) {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := s.Select([]string{"Othre"}); err == nil || !strings.Contains(err.Error(), "did you mean Other?") {
		t.Errorf("got %v", err)
	}
}

func TestAtUndoesPosition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := Param{Int: rapid.Bool().Draw(t, "int"), Log: rapid.Bool().Draw(t, "log")}
		p.Min = float64(rapid.IntRange(1, 1000).Draw(t, "min"))
		p.Max = p.Min + float64(rapid.IntRange(0, 1000).Draw(t, "width"))
		x := p.Nearest(rapid.Float64Range(p.Min, p.Max).Draw(t, "x"))
		if got := p.At(p.Position(x)); math.Abs(got-x) > 1e-9*x {
			t.Errorf("%+v: %v came back as %v", p, x, got)
		}
	})
}
