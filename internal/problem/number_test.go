package problem

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// read is how a scorer's standard output is read without a pattern.
func read(output string) (number, error) {
	s := scan([]byte(output), nil, nil)
	if !s.labelled {
		s.readUnlabelled()
	}
	return s.score, s.err
}

func TestScoresAreReadAsMeant(t *testing.T) {
	for output, want := range map[string]float64{
		"12": 12, "score=+.5": 0.5, "1 2 3": 3, "wait...25": 25, "9 info": 9, "8 on x86 in case-3": 8, "-0": 0,
		"total 1,234,567.5 points":                 1234567.5,
		"case 1: 5\nScore = -3.5e2.\n\ndone\n":     -350,
		"Score = 0\nOut of range: 999999":          0,
		"Score = 1\nScore = 2\nWrong answers = 3":  2,
		"Score = 7\nBestScore = 8":                 7,
		"Score = 12.5, RunTime = 27 ms":            12.5,
		"Score = 1.0E7":                            1e7,
		"Score = 85/100":                           85,
		"Score = 12,5":                             12.5,
		"Score = 0,125":                            0.125,
		"Score = 1234,56":                          1234.56,
		"Score = 1.234.567":                        1234567,
		"Score = 1.234,5":                          1234.5,
		"Score = 1\u00a0234\u202f567":              1234567,
		"Score = 1_234_567":                        1234567,
		"Score = 1'234'567.25":                     1234567.25,
		"Score = - 5":                              -5,
		"total - 5":                                5,
		"12\x9b25h":                                12,
		"12\u009b?25h":                             12,
		"せい 3":                                     3,
		"\bScore = 1\b2":                           2,
		"Score = −5":                               -5,
		"Score ＝ －１２．５":                            -12.5,
		"\x1b[32m7\x1b[0m":                         7,
		"Score = \x1b[1;32m12\x1b[0m\n\x1b[?25h":   12,
		"12\n\x1b]0;window 3\a\x1b[2K\x1b(B":       12,
		"\xff\xfe4\x002\x00\r\x00\n\x00":           42,
		"10%\r100%\rScore = 3\r\n":                 3,
		"Score = 9007199254740992":                 1 << 53,
		"4 " + strings.Repeat("word ", 30_000):     4,
		strings.Repeat("123456 ", 30_000) + "7.25": 7.25,
	} {
		if got, err := read(output); got.value != want || got.caveat != "" || err != nil {
			t.Errorf("%.50q: got %+v, %v; want %v", output, got, err, want)
		}
	}
}

func TestDoubtsAreToldOf(t *testing.T) {
	for output, want := range map[string]string{
		"Score = 1,234":            "is read as 1234",
		"Score = 9007199254740993": "is rounded to 9007199254740992",
		"total 12 345":             "is taken to be 345",
	} {
		if got, err := read(output); !strings.Contains(got.caveat, want) || err != nil {
			t.Errorf("%q: got %+v, %v; want %q", output, got, err, want)
		}
	}
	for _, output := range []string{
		"12,5", "3,4,5", "- 5", "total: - 5", "85/100", "1 000", "Score = 1 234 567", "Score = 12k", "Score = 3×10^5", "Score = 2^20",
		"Score = 1.2.3", "Score = 12,34,567", "Score = 0x1F", "Score = 1_0",
	} {
		if got, err := read(output); !errors.As(err, new(ambiguity)) {
			t.Errorf("%q: got %+v, %v; want an ambiguity", output, got, err)
		}
	}
}

func TestWhatIsNoScore(t *testing.T) {
	for output, want := range map[string]string{
		"": "no number", "fine\n": "no number", "1 NaN": "not a finite", "2 -Inf": "not a finite", "Score = ∞": "not a finite",
		"1e999": "too large", "Score = -1e200": "too large",
	} {
		if got, err := read(output); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %+v, %v; want %q", output, got, err, want)
		}
	}
}

// In any country's notation, a score is read rightly or is in doubt. Only 1.234 must pass for a fraction.
func TestNoNotationIsMisreadInSilence(t *testing.T) {
	notations := [][2]string{{"", "."}, {"", ","}, {",", "."}, {".", ","}, {" ", ","}, {" ", "."}, {"\u00a0", ","}, {"'", "."}, {"_", "."}}
	rapid.Check(t, func(t *rapid.T) {
		marks := rapid.SampledFrom(notations).Draw(t, "marks")
		whole := strconv.Itoa(rapid.IntRange(0, 1<<30).Draw(t, "whole"))
		fraction := rapid.StringMatching(`\d{0,5}`).Draw(t, "fraction")
		want, _ := strconv.ParseFloat(whole+"."+fraction, 64)
		for at := len(whole) - 3; at > 0; at -= 3 {
			whole = whole[:at] + marks[0] + whole[at:]
		}
		if fraction != "" {
			fraction = marks[1] + fraction
		}
		output := fmt.Sprint(rapid.SampledFrom([]string{"", "total: ", "Score = "}).Draw(t, "label"), whole, fraction)
		got, err := read(output)
		if err == nil && got.value != want && got.caveat == "" && !(got.doubtful && marks[0] == ".") {
			t.Fatalf("%q is read as %v", output, got.value)
		}
	})
}
