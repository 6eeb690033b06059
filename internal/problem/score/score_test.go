package score

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func read(output string) Output { return Read([]byte(output), nil) }

func TestScoresAreReadAsMeant(t *testing.T) {
	for output, want := range map[string]float64{
		"12": 12, "score=+.5": 0.5, "-0": 0, "case 1: 5\n  -7.5 \n\n": -7.5,
		"score: 1234 (took 15 ms)":                1234,
		"SCORE : 3\n4":                            3,
		`{"score": 12.5, "time": 3}`:              12.5,
		"total score: 1,234,567.5 points":         1234567.5,
		"case 1: 5\nScore = -3.5e2.\n\ndone\n":    -350,
		"Score = 0\nOut of range: 999999":         0,
		"Score = 1\nScore = 2\nWrong answers = 3": 2,
		"Score = 7\nBestScore = 8\nmax_score: 9":  7,
		"Score = 12.5, RunTime = 27 ms":           12.5,
		"Score = 1.0E7":                           1e7,
		"Score = 85/100":                          85,
		"Score = 1\u00a0234\u202f567":             1234567,
		"Score = 1_234_567":                       1234567,
		"Score = 1'234'567.25":                    1234567.25,
		"Score = - 5":                             -5,
		"Score = −5":                              -5,
		"Score ＝ －１２．５":                           -12.5,
		"\x1b[32m7\x1b[0m":                        7,
		"Score = \x1b[1;32m12\x1b[0m\n\x1b[?25h":  12,
		"12\n\x1b]0;window 3\a\x1b[2K\x1b(B":      12,
		"Score = 1\n\x1b]0;unended\nScore = 2":    2,
		"\xe3Score = 5":                           5,
		"\xff\xfe4\x002\x00\r\x00\n\x00":          42,
		"10%\r100%\r3\r\n":                        3,
		"Score = 9007199254740992":                1 << 53,
	} {
		if got := read(output); got.Number != (Number{Value: want}) || got.Err != nil {
			t.Errorf("%q: got %+v; want %v", output, got, want)
		}
	}
}

func TestNumbersInOtherNotations(t *testing.T) {
	for output, want := range map[string]string{
		"Score = 1,234":            "is read as 1234",
		"Score = 9007199254740993": "is rounded to 9007199254740992",
	} {
		if got := read(output); !strings.Contains(got.Caveat.Text, want) || got.Err != nil {
			t.Errorf("%q: got %+v; want %q", output, got, want)
		}
	}
	for _, number := range []string{
		"12,5", "0,125", "1.234.567", "1.234,5", "1'234,567", "3,4,5", "1 234 567", "12k", "3×10^5", "2^20", "1.2.3", "12,34,567", "0x1F", "1_0", "1\b2",
	} {
		if got := read("Score = " + number); !errors.As(got.Err, new(AmbiguousError)) {
			t.Errorf("%q: got %+v; want it refused as ambiguous", number, got)
		}
	}
}

func TestWhatIsNoScore(t *testing.T) {
	for _, output := range []string{
		"", "fine\n", "wrong answer on line 7", "1 2 3", "total: 5", "12\nis out of range", "85/100", "Score = failed", "underscore: 3", "score 5",
	} {
		if got := read(output); got.HasScore() {
			t.Errorf("%q: got %+v", output, got)
		}
	}
	for output, want := range map[string]string{
		"NaN": "not a finite", "-Inf": "not a finite", "Score = ∞": "not a finite", "1e999": "too large", "Score = -1e200": "too large",
	} {
		if got := read(output); !strings.Contains(fmt.Sprint(got.Err), want) {
			t.Errorf("%q: got %+v; want %q", output, got, want)
		}
	}
}

// In any country's notation, a score is read rightly, is refused or has a caveat. Only 1.234 must pass for a fraction.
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
		got := read(output)
		likeFraction := marks[0] == "." && plain.MatchString(whole+fraction)
		if got.Err == nil && got.Value != want && got.Caveat == (Caveat{}) && !likeFraction {
			t.Fatalf("%q is read as %v", output, got.Value)
		}
	})
}
