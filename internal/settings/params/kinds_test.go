package params

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const mixed = `[Cooling]
type = "choice"
choices = ["linear", "geometric", "a \"b\" */"]
default = "linear"

[Start]
default = 60
min = 5
max = 2000

[End]
default = 4
min = 0.5
max = 200
below = "Start"

[Reheat]
type = "bool"
default = false
when = { Cooling = ["linear", "geometric"] }

[Share]
default = 0.2
min = 0
max = 1
when = { Reheat = true }

[Width]
default = [4, 40]
min = 1
max = 200
log = true
along = { feature = "size", at = [20, 2000], log = true }
`

func load(t testing.TB, space, best string) *Set {
	t.Helper()
	files := map[string]string{SpaceFile: space}
	if best != "" {
		files[BestFile] = best
	}
	set, err := Load(project(t, files))
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func TestFaultsInKindsHaveLines(t *testing.T) {
	const along = `along = { feature = "size", at = [20, 2000], log = true }`
	for _, c := range []struct{ old, with, want string }{
		{`default = "linear"`, `default = "lineer"`, `:4: Cooling: default "lineer" is not among the choices; did you mean linear?`},
		{`default = "linear"`, `default = 1`, `:4: Cooling: default must be text`},
		{`default = "linear"`, ``, `:1: Cooling: default is missing`},
		{`"geometric", "a`, `"linear", "a`, `:3: Cooling: "linear" is given twice`},
		{`"geometric", "a`, `"x\ny", "a`, `:3: Cooling: "x\ny" cannot be a choice`},
		{`type = "choice"`, ``, `:3: Cooling: choices needs type = "choice"`},
		{`default = false`, "default = false\nmin = 0", `:20: Reheat: min is for numbers`},
		{`"geometric"] }`, `"geometrik"] }`, `:20: Reheat.when: Cooling has no choice "geometrik"; did you mean geometric?`},
		{`["linear", "geometric"] }`, `[] }`, `:20: Reheat.when: the list for Cooling is empty`},
		{`Reheat = true`, `Reheet = true`, `:26: Share.when: there is no parameter "Reheet"; did you mean Reheat?`},
		{`Reheat = true`, `Reheat = "true"`, `:26: Share.when: Reheat must be true or false`},
		{`Reheat = true`, `Start = 60`, `:26: Share.when: Start cannot decide a condition`},
		{`{ Reheat = true }`, `"Reheat"`, `:26: Share: when must be a table`},
		{`default = "linear"`, "default = \"linear\"\nwhen.Reheat = true", `:5: Cooling: a circle of conditions: Cooling depends on Reheat depends on Cooling`},
		{`{ Cooling = ["linear", "geometric"] }`, `{ Reheat = true }`, `:20: Reheat: a circle of conditions: Reheat depends on Reheat`},
		{`{ Reheat = true }`, `{ Reheat = true, Cooling = "a \"b\" */" }`, `:26: Share: the condition never holds: Reheat matters only under other values of Cooling`},
		{`"Start"`, `"End"`, `:15: End: an impossible order, in a circle: End < End`},
		{`max = 2000`, "max = 2000\nbelow = \"End\"", `:10: Start: an impossible order, in a circle: Start < End < Start`},
		{`max = 2000`, "max = 2000\nbelow = \"Share\"", `:10: Start: an impossible order: Start is at least 5, and Share at most 1`},
		{`"Start"`, `"Reheat"`, `:15: End: Reheat is not a number`},
		{`"Start"`, `"Strat"`, `:15: End: there is no parameter "Strat"`},
		{"default = 4\n", "default = 60\n", `:15: End: the default of End, 60, is not below that of Start, 60`},
		{`"Start"`, `"Width"`, `:15: End: the default of End, 4, is not below that of Width@20, 4`},
		{`below = "Start"`, "below = \"Width\"\n" + along, `:15: End: the curve could cross Width`},
		{`[4, 40]`, `[4, 40, 5]`, `:29: Width: default has 3 values and at has 2 points`},
		{`[4, 40]`, `[4, 400]`, `:29: Width: default 400 is above max 200`},
		{"min = 1\nmax = 200", "min = 1\nmax = [200, 30]", `:29: Width: default 40 is above max 30`},
		{"min = 1\nmax = 200", "min = [1, 300]\nmax = 200", `:30: Width: min 300 is above max 200`},
		{"min = 1\nmax = 200", "min = [1, 0]\nmax = 200", `:30: Width: a log scale cannot reach zero`},
		{"min = 1\nmax = 200", "min = [1]\nmax = 200", `:30: Width: min has 1 values and at has 2 points`},
		{"min = 1\nmax = 200", "min = [1e-200, 1]\nmax = [5, 1e200]", `:31: Width: the range is too wide`},
		{"min = 1\nmax = 200", "min = [1, 2]\nmax = 200\nbelow = 'Share'", `:32: Width: an impossible order: Width@20 is at least 1, and Share at most 1`},
		{"min = 5\n", "min = [5]\n", `:8: Start: min is a list, which needs along`},
		{along, ``, `:29: Width: default is a list, which needs along`},
		{`[20, 2000]`, `[20, 20]`, `:33: Width.along: the points of at must rise`},
		{`[20, 2000]`, `[20]`, `:33: Width.along: at needs from 2 to 64 points`},
		{`[20, 2000]`, `[0, 2]`, `:33: Width.along: a log scale cannot reach zero`},
		{`feature =`, `featrue =`, `:33: Width.along: unknown key "featrue"; did you mean feature?`},
		{`max = 2000`, "max = 9007199254740993\ntype = \"int\"", `:9: Start: max 9.007199254740992e+15 is too large for type = "int"`},
	} {
		_, err := ParseSpace("s", []byte(strings.Replace(mixed, c.old, c.with, 1)))
		if err == nil || !strings.HasPrefix(err.Error(), "s"+c.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("with %s: got %v, want only %s", c.with, err, c.want)
		}
	}
}

func TestChainOfWholeNumbersNeedsRoom(t *testing.T) {
	const chain = `A = { type = "int", default = 1, min = 1, max = 2, below = "B" }
B = { type = "int", default = 2, min = 1, max = 2, below = "C" }
C = { type = "int", default = 2, min = 1, max = 2 }`
	if _, err := ParseSpace("s", []byte(chain)); err == nil || !strings.Contains(err.Error(), "s:2: B: the default of B, 2, is not below that of C, 2") {
		t.Errorf("got %v", err)
	}
}

func TestConditionsNest(t *testing.T) {
	set := load(t, mixed, "")
	for _, c := range []struct {
		cooling, reheat float64
		idle            string
	}{{0, 0, "Share"}, {1, 1, ""}, {2, 1, "Reheat Share"}} {
		active := set.Space.Active(Values{"Cooling": c.cooling, "Reheat": c.reheat})
		idle := slices.DeleteFunc(set.Space.Names(), func(name string) bool { return active[name] })
		if strings.Join(idle, " ") != c.idle {
			t.Errorf("%+v: %v are idle", c, idle)
		}
	}
}

func TestSpaceSurvivesJSON(t *testing.T) {
	space := load(t, mixed, "").Space
	data, _ := json.Marshal(space)
	var back Space
	if err := json.Unmarshal(data, &back); err != nil || !back.Equal(space) {
		t.Errorf("%v came back as %v, %v", space, back, err)
	}
	if got, _ := json.Marshal(space[1]); string(got) != `{"name":"Start","default":60,"min":5,"max":2000}` {
		t.Errorf("a plain number is stored as %s", got)
	}
	if got, _ := space.Select([]string{"Width"}); !slices.Equal(got.Names(), []string{"Width@20", "Width@2000"}) {
		t.Errorf("Width selects %v", got.Names())
	}
}

func TestBestFollowsEditsOfTheSpace(t *testing.T) {
	set := load(t, mixed, "")
	tuned := Values{"Cooling": 1, "Start": 30, "End": 20, "Reheat": 1, "Share": 0.5, "Width@20": 1, "Width@2000": 100}
	best, err := set.UpdateBest(tuned, Evidence{Race: &Race{}})
	if flat := strings.Join(strings.Fields(string(best)), ""); err != nil ||
		!strings.Contains(flat, `"values":{"Cooling":"geometric","End":20,"Reheat":true,"Share":0.5,"Start":30,"Width":[1,100]}`) {
		t.Fatalf("%s, %v", best, err)
	}
	for _, c := range []struct {
		edits   []string
		want    Values
		warning string
	}{
		{nil, tuned, ""},
		{[]string{`choices = [`, `choices = ["new", `}, Values{"Cooling": 2}, ""},
		{[]string{`"geometric"`, `"steps"`}, Values{"Cooling": 0}, `Cooling: "geometric" is outside`},
		{[]string{`[20, 2000]`, `[200, 9000]`}, Values{"Width@200": 10, "Width@9000": 100}, "read off the tuned curve"},
		{[]string{"min = 1\nmax = 200", "min = [2, 1]\nmax = [5, 200]"}, Values{"Width@20": 2, "Width@2000": 100}, "Width@20: 1 is outside"},
		{[]string{"min = 1\nmax = 200", "min = [1, 30]\nmax = [20, 200]", `[20, 2000]`, `[200, 9000]`}, Values{"Width@200": 10, "Width@9000": 100}, "read off the tuned curve"},
		{[]string{`"size"`, `"depth"`}, Values{"Width@20": 4}, "so it is ignored"},
		{[]string{`[4, 40]`, `4`, "along =", "#"}, Values{"Width": 4}, "Width: [ 1, 100 ] is not the number"},
		{[]string{"max = 1\n", "max = 1\nalong = { feature = 'n', at = [1, 2] }\n"}, Values{"Share@1": 0.5, "Share@2": 0.5}, ""},
		{[]string{`below = "Start"`, ``, "default = 4\n", "default = 70\n", "max = 2000", "max = 2000\nbelow = 'End'"}, Values{"Start": 60, "End": 70}, "Start (30) is not below End (20)"},
	} {
		got := load(t, strings.NewReplacer(c.edits...).Replace(mixed), string(best))
		for name, want := range c.want {
			if math.Abs(got.Values[name]-want) > 1e-9 {
				t.Errorf("after %q: %s is %v, want %v", c.edits, name, got.Values[name], want)
			}
		}
		if warnings := strings.Join(got.Warnings, "\n"); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("after %q: warned %q, want %q", c.edits, warnings, c.warning)
		}
	}
}

func TestACurveRunsOutsideTheRangesOfItsPoints(t *testing.T) {
	set := load(t, `W = { default = [4, 400], min = [2, 100], max = [5, 900], log = true, along = { feature = "n", at = [0, 2] } }`, "")
	if got := set.Space.Along(set.Values, 1); math.Abs(got-40) > 1e-9 {
		t.Errorf("halfway it is %v, want 40", got)
	}
	if got := set.Space[1]; got.Min != 100 || got.Max != 900 {
		t.Errorf("the second point ranges from %v to %v", got.Min, got.Max)
	}
}

func TestWeightsAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.SliceOfNDistinct(rapid.Float64Range(0.01, 100), 2, 6, math.Round).Draw(t, "at")
		slices.Sort(at)
		x, sum := rapid.Float64Range(-10, 200).Draw(t, "x"), 0.0
		for _, p := range (axis{"n", at, rapid.Bool().Draw(t, "log")}).spread(Param{}) {
			if sum += p.Point.Weight(x); p.Point.Weight(x) < 0 || p.Point.Weight(p.Point.At) != 1 {
				t.Fatalf("%+v weighs %v", p.Point, p.Point.Weight(x))
			}
		}
		if math.Abs(sum-1) > 1e-9 {
			t.Fatalf("the weights add up to %v", sum)
		}
	})
}

// numbered returns a space.toml of n parameters, each below the next, and a best.json for it.
func numbered(n int) (space, best string) {
	var text strings.Builder
	values := make(Values)
	for i := range n {
		fmt.Fprintf(&text, "[P%d]\ndefault = %d\nmin = 0\nmax = %d\n", i, i, n)
		if values[fmt.Sprint("P", i)] = float64(i) + 1.0/3; i+1 < n {
			fmt.Fprintf(&text, "below = \"P%d\"\n", i+1)
		}
	}
	data, _ := json.Marshal(map[string]Values{"values": values})
	return text.String(), string(data)
}

// BenchmarkLargeSpace should show the same time for each parameter at every size.
func BenchmarkLargeSpace(b *testing.B) {
	for _, n := range []int{1000, 16_000, 64_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			space, best := numbered(n)
			for b.Loop() {
				set := load(b, space, best)
				if _, err := set.Source(set.Space); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*n), "µs/parameter")
		})
	}
}
