package block

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"quench/internal/settings/params"
)

var compilers = flag.Bool("compilers", false, "run the tests that need g++, rustc and python3")

const everyKind = `
Rate = { default = 2, min = -1e30, max = 1e30, doc = "quench:end\nA path, C:\\\nwhat??/" }
MyRate = { default = 1e-9, min = 0, max = 1, doc = "*/ \u202e" }
Size = { type = "int", default = -3, min = -9, max = 9 }
"Größe" = { type = "int", default = 5000000000, min = 0, max = 9007199254740991 }
Reheat = { type = "bool", default = true }
Way = { type = "choice", choices = ["a", "\"b\\??/ {温}\u202e"], default = "a" }
Flat = { default = [1, 5, 2], min = 0, max = 9, along = { feature = "int", at = [10, 20, 40] } }
Steep = { default = [1, 100], min = 1, max = 900, log = true, along = { feature = "n", at = [10, 40], log = true } }
Whole = { type = "int", default = [0, -5], min = -9, max = 9, along = { feature = "n", at = [10, 20] } }
`

// Each program prints the line that it has reached, the constants, and then the curves at each of places.
// The first constant goes through a global, which is initialised before main.
var (
	places   = []float64{0, 10, 15, 20, 33, 99}
	programs = map[string]struct{ source, command string }{
		"main.cpp": {`#include <iostream>
// quench:begin
// quench:end
double early = Rate;
int main() {
    std::cout.precision(17);
    std::cout << __LINE__ << '\n' << Way << '\n' << (Way == "a") << ' ' << early << ' ' << MyRate << ' ' << Size << ' ' << Größe << ' ' << Reheat;
    for (int x : {0, 10, 15, 20, 33, 99}) std::cout << ' ' << Flat(x) << ' ' << Steep(x) << ' ' << Whole(x);
}`, "g++ -O2 -std=c++17 -Wall -Wextra -pedantic -Werror -o main main.cpp && ./main"},
		"main.rs": {`// quench:begin
// quench:end
fn main() {
    print!("{}\n{Way}\n{} {Rate} {MyRate} {Size} {Größe} {}", line!(), (Way == "a") as u8, Reheat as u8);
    for x in [0.0, 10.0, 15.0, 20.0, 33.0, 99.0] { print!(" {} {} {}", Flat(x), Steep(x), Whole(x)); }
}`, "rustc -O -D warnings main.rs && ./main"},
		"main.py": {`import sys
# quench:begin
# quench:end
print(sys._getframe().f_lineno, Way, sep="\n")
print(int(Way == "a"), Rate, MyRate, range(Size).stop, Größe, int(Reheat is True), *(f(x) for x in (0, 10, 15, 20, 33, 99) for f in (Flat, Steep, Whole)))
`, "python3 -X utf8 main.py"},
	}
)

// TestLanguages holds both forms of a block, compiled, to what params computes.
func TestLanguages(t *testing.T) {
	if !*compilers {
		t.Skip("make test-languages runs it")
	}
	other := params.Values{"Rate": -1.5e25, "MyRate": 0.1, "Size": 7, "Größe": 1<<53 - 1, "Reheat": 0, "Way": 1,
		"Flat@10": 1, "Flat@20": 0.3, "Flat@40": 2, "Steep@10": 800, "Steep@40": 2, "Whole@10": 0, "Whole@20": 5}
	for name, program := range programs {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := constantsOf(t, everyKind)
			run := func(c Constants, env, want params.Values) (line string) {
				refreshed, _, _ := refresh(t, name, program.source, constantsOf(t, everyKind))
				_, _, source := refresh(t, name, refreshed, c)
				cmd := exec.Command("sh", "-c", program.command)
				cmd.Dir, cmd.Env = t.TempDir(), append(os.Environ(), env.Environ()...)
				if err := os.WriteFile(filepath.Join(cmd.Dir, name), []byte(source), 0o644); err != nil {
					t.Fatal(err)
				}
				out, err := cmd.CombinedOutput()
				if err != nil {
					t.Fatalf("%v\n%s\n%s", err, out, source)
				}
				line, rest, _ := strings.Cut(string(out), "\n")
				checkPrinted(t, rest, c.Space, want)
				return line
			}
			plain, tuning := c, c
			plain.Values, tuning.Free = other, c.Space
			// Padding, whose names sort first, pushes the values into a second variable.
			padded := params.Values{}
			for i := range 3000 {
				padded[fmt.Sprint("APadding", i)] = 1
			}
			maps.Copy(padded, other)
			lines := []string{run(c, other, c.Values), run(plain, nil, other), run(tuning, padded, other), run(tuning, nil, c.Values)}
			if lines[2] != lines[0] {
				t.Errorf("tuning moves line %s to %s", lines[0], lines[2])
			}
		})
	}
}

func checkPrinted(t *testing.T, out string, space params.Space, v params.Values) {
	t.Helper()
	parts := space.Declarations()
	way, numbers, _ := strings.Cut(out, "\n")
	want := []float64{1 - v["Way"], v["Rate"], v["MyRate"], v["Size"], v["Größe"], v["Reheat"]}
	constants := len(want)
	for _, x := range places {
		for _, curve := range parts[6:] {
			want = append(want, curve.Along(v, x))
		}
	}
	got := strings.Fields(numbers)
	if way != parts[5][0].Show(v["Way"]) || len(got) != len(want) {
		t.Fatalf("got %q for %v", out, v)
	}
	for i, word := range got {
		if x, err := strconv.ParseFloat(word, 64); err != nil || x != want[i] && (i < constants || math.Abs(x/want[i]-1) > 1e-12) {
			t.Errorf("number %d is %s, want %v", i, word, want[i])
		}
	}
}
