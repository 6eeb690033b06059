package scluster

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"
)

func sample(t *testing.T) (in, out string, cases []Case) {
	t.Helper()
	input, err1 := os.ReadFile("../../testdata/sample.in")
	output, err2 := os.ReadFile("../../testdata/sample.out")
	cases, err3 := ParseCases(input)
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	return string(input), string(output), cases
}

func TestSampleCosts2705(t *testing.T) {
	_, out, cases := sample(t)
	answers, err := ParseAnswers(cases, []byte(out))
	if err != nil {
		t.Fatal(err)
	}
	cost := cases[0].Cost(answers[0])
	if math.Abs(cost.Move-8000.0/3) > 1e-9 || math.Abs(cost.Total()-2705) > 1e-9 {
		t.Errorf("cost = %+v, want 2666.67 + 38.33", cost)
	}
	if got := string(cases[0].AppendAnswer(nil, answers[0])); got != out {
		t.Errorf("the answer is written as\n%swant\n%s", got, out)
	}
}

func TestFilesReadTheSameHoweverSaved(t *testing.T) {
	in, out, want := sample(t)
	replace := func(old, new string) func(string) string {
		return func(s string) string { return strings.ReplaceAll(s, old, new) }
	}
	for name, save := range map[string]func(string) string{
		"CRLF":                    replace("\n", "\r\n"),
		"tabs":                    replace(" ", "\t"),
		"no-break spaces":         replace(" ", "\u00a0"),
		"Latin-1 no-break spaces": replace(" ", "\xa0"),
		"blank lines":             replace("\n", " \n\n"),
		"no final newline":        strings.TrimSpace,
		"byte-order mark":         func(s string) string { return "\ufeff" + s },
	} {
		got, err := ParseCases([]byte(save(in)))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the input reads as %v, %v", name, got, err)
		}
		if _, err := ParseAnswers(want, []byte(save(out))); err != nil {
			t.Errorf("%s: the output: %v", name, err)
		}
	}
}

func TestFaultsInInput(t *testing.T) {
	for in, want := range map[string]string{
		"":                          "line 1: the file ends early, before the number of cases T",
		"61":                        "line 1: the number of cases T is 61, and must be from 1 to 60",
		"1\n2000000000 2":           "case 1: line 2: N is 2000000000, and must be from 2 to 60",
		"1\n99999999999999999999 2": `case 1: line 2: N is "99999999999999999999", and must be a whole number from 2 to 60`,
		"1\n2 5":                    "case 1: line 2: K is 5, and must be from 2 to 4",
		"1\n2 2\n1 0\n0 two":        `case 1: line 4: row 2, column 2 is "two", and must be a whole number from 0 to 2`,
		"1\n2 2\n1 0\n0 1\n1 1":     "case 1: individual 1 is repeated, at row 1, column 1 and at row 2, column 2",
		"1\n2 2\n1 0\n0 0\n1 1":     "case 1: individual 2 is missing; each of 1 to 2 must stand once",
		"1\n2 2\n1 0\n0 2\n1\n26":   "case 1: line 6: the power of individual 2 is 26, and must be from 1 to 25",
		"2\n2 2\n1 0\n0 2\n1\n2":    "case 2: line 6: the file ends early, before N",
		"1\n2 2\n1 0\n0 2\n1\n2\n3": `case 1: line 7: the file is too long: "3" follows the last case`,
	} {
		if _, err := ParseCases([]byte(in)); err == nil || err.Error() != want {
			t.Errorf("ParseCases(%q):\n got %v\nwant %s", in, err, want)
		}
	}
}

func TestFaultsInOutput(t *testing.T) {
	cases := []Case{Scatter(3, 3, 1)}
	for _, tt := range []struct {
		out, want string
		cells     []Point
	}{
		{"1 2 3\n0 0", "line 2: the file ends early, before row 2, column 3", []Point{{1, 2}}},
		{"1 2 3\n0 0 0\n0 0 0\n0", `line 4: the file is too long: "0" follows the last case`, nil},
		{"1 2 3\n0 -1 0\n0 0 0", "line 2: row 2, column 2 is -1, and must be from 0 to 3", []Point{{1, 1}}},
		{"1 2 3\n0 0 2\n0 0 0", "individual 2 is repeated, at row 1, column 2 and at row 2, column 3", []Point{{0, 1}, {1, 2}}},
		{"1 0 0\n0 0 2\n0 3 0", "the individuals form 2 clusters; 1 at row 1, column 1 is cut off", []Point{{0, 0}}},
	} {
		_, err := ParseAnswers(cases, []byte(tt.out))
		fault, ok := errors.AsType[*Fault](err)
		if !ok || fault.Error() != "case 1: "+tt.want || !reflect.DeepEqual(fault.Cells, tt.cells) {
			t.Errorf("ParseAnswers(%q):\n got %#v\nwant %s at %v", tt.out, err, tt.want, tt.cells)
		}
	}
}

func TestCheckRefusesAnswersThatNoFileCanHold(t *testing.T) {
	c := Scatter(3, 2, 1)
	for want, a := range map[string]Answer{
		"places 1 individuals of 2": {{0, 0}},
		"off the grid":              {{2, 2}, {2, 3}},
		"both stand":                {{1, 1}, {1, 1}},
	} {
		if err := c.Check(a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%v) = %v, want %q", a, err, want)
		}
	}
}

func TestGeneratedFilesAreValidAndNeverChange(t *testing.T) {
	for seed := range int64(5) {
		cases := Generate(seed)
		again, err := ParseCases(FormatCases(cases))
		if err != nil || len(cases) != MaxCases || !reflect.DeepEqual(cases, again) {
			t.Errorf("seed %d does not read back as its 60 cases: %v", seed, err)
		}
	}
	const want = "62123eab87fe1645"
	if got := fmt.Sprintf("%.8x", sha256.Sum256(FormatCases(Generate(1)))); got != want {
		t.Errorf("seed 1 hashes to %s, want %s: stored results depend on it", got, want)
	}
}
