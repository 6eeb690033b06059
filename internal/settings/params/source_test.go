package params

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// output runs a program as Go 1.12 with a generated package tuned, and returns the words that it prints.
func output(t *testing.T, body string, source []byte, env ...string) []string {
	t.Helper()
	cmd := exec.Command("go", "run", "-ldflags=-s -w", ".")
	cmd.Env = append(os.Environ(), env...)
	cmd.Dir = project(t, map[string]string{"go.mod": "module m\ngo 1.12\n", SourceFile: string(source),
		"main.go": "package main\nimport (\"fmt\"; \"m/tuned\")\nfunc main() {\n" + body + "}"})
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s\n%.3000s", err, out, source)
	}
	return strings.Fields(string(out))
}

func source(t *testing.T, set *Set, free Space) []byte {
	t.Helper()
	data, err := set.Source(free)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryKindComputesTheSameInBothForms(t *testing.T) {
	space := mixed
	for i, feature := range []string{"math", "no name", "float64", "func", "int"} {
		space += fmt.Sprintf("[Curve%d]\ndefault = 2\nmin = 1\nmax = 90\ntype = %q\nlog = %v\nalong = { feature = %q, at = [0.5, 20, 300], log = %v }\n",
			i, []string{"float64", "int"}[i/4], i%2 == 1, feature, i/2 == 1)
	}
	set := load(t, space, "")
	chosen := set.Space.Defaults()
	for i, p := range set.Space {
		chosen[p.Name] = p.At(math.Mod(0.9+0.37*float64(i), 1))
	}
	chosen["Reheat"] = 1

	var body string
	var want []float64
	for _, curve := range set.Space.Declarations() {
		for _, x := range []float64{-1, 0.5, 3, 20, 77.7, 300, math.MaxFloat64} {
			if curve[0].OnCurve() {
				body += fmt.Sprintf("fmt.Println(tuned.%s(%v))\n", curve[0].Declared(), x)
				want = append(want, curve.Along(chosen, x))
			}
		}
	}
	body += "fmt.Println(tuned.Cooling, tuned.Reheat)\n"

	constants := output(t, body, source(t, &Set{Space: set.Space, Values: chosen}, nil))
	for i, x := range want {
		if got, _ := strconv.ParseFloat(constants[i], 64); math.Abs(got/x-1) > 1e-12 {
			t.Errorf("%s prints %v, want %v", strings.Split(body, "\n")[i], constants[i], x)
		}
	}
	if got := strings.Join(constants[len(want):], " "); got != `a "b" */ true` {
		t.Errorf("the choice and the switch are %s", got)
	}
	held := len(set.Space) - 1 // one point of a curve whose others are free
	set.Values[set.Space[held].Name] = chosen[set.Space[held].Name]
	if variables := output(t, body, source(t, set, set.Space[:held]), chosen.Environ()...); fmt.Sprint(variables) != fmt.Sprint(constants) {
		t.Errorf("constants give\n%v\nand variables\n%v", constants, variables)
	}
}

func TestCurveByHand(t *testing.T) {
	set := load(t, mixed, "")
	width := set.Space.byName()["Width"]
	for size, want := range map[float64]float64{1: 4, 20: 4, 200: math.Sqrt(4 * 40), 2000: 40, 1e9: 40} {
		if got := width.Along(set.Values, size); math.Abs(got-want) > 1e-9 {
			t.Errorf("Width(%v) is %v, want %v", size, got, want)
		}
	}
}

func TestManyValuesReachTheTuningBuild(t *testing.T) {
	space, best := numbered(1500)
	set := load(t, space, best)
	env, want := set.Values.Environ(), fmt.Sprint([]float64{set.Values["P0"], set.Values["P999"]})
	if len(env) < 2 || len(env[0]) > 32_767 {
		t.Fatalf("%d settings, the first of %d bytes", len(env), len(env[0]))
	}
	set.Values = set.Space.Defaults()
	if got := fmt.Sprint(output(t, "fmt.Println(tuned.P0, tuned.P999)", source(t, set, set.Space), env...)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestTimeLimitIsGeneratedUnlessTheNameIsTaken(t *testing.T) {
	const limit = 1500 * time.Millisecond
	constant, stale := string(LimitSource(limit)), string(LimitSource(time.Second))
	if !strings.Contains(constant, "const TimeLimit = 1500 * time.Millisecond") {
		t.Errorf("the constant is\n%s", constant)
	}
	const parameter = "[TimeLimit]\ndefault = 1\nmin = 0\nmax = 2\n"
	onlySeed := limitHeader + seedDoc + "const Seed uint64 = 1\n"
	onlyLimit, _, _ := strings.Cut(constant, seedDoc)
	for name, c := range map[string]struct {
		files map[string]string
		want  string
	}{
		"no folder":    {nil, constant},
		"no file":      {map[string]string{SpaceFile: space}, constant},
		"empty file":   {map[string]string{LimitFile: "\n"}, constant},
		"stale, CRLF":  {map[string]string{LimitFile: strings.ReplaceAll(stale, "\n", "\r\n")}, constant},
		"a field":      {map[string]string{"tuned/own.go": "package tuned\ntype T struct{ TimeLimit int }"}, constant},
		"a parameter":  {map[string]string{SpaceFile: parameter, LimitFile: stale}, onlySeed},
		"a curve":      {map[string]string{SpaceFile: parameter + "along = {feature = 'n', at = [1, 2]}"}, onlySeed},
		"own constant": {map[string]string{"tuned/own.go": "package tuned\nimport `time`\nconst TimeLimit = time.Second"}, onlySeed},
		"own Seed":     {map[string]string{SpaceFile: strings.Replace(parameter, LimitName, SeedName, 1)}, onlyLimit},
		"own limit.go": {map[string]string{LimitFile: "package tuned\n"}, ""},
	} {
		root := project(t, c.files)
		set, _ := Load(root) // nil without a space
		if files, err := Generate(root, set, nil, Builtins{TimeLimit: limit}); err != nil || string(files[LimitFile]) != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, files[LimitFile], err, c.want)
		}
	}
}
