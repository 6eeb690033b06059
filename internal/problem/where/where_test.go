package where

import (
	"strings"
	"testing"
)

var names = []string{"N", "M", "density"}

func TestConditions(t *testing.T) {
	features := map[string]float64{"N": 9, "M": 2, "density": 0.1}
	for text, want := range map[string]bool{
		"N >= 8 && N < 10":          true,
		"N > 9 || M != 2":           false,
		"N < 9 && M == 0 || M <= 2": true,
		"!(N == 9)":                 false,
		"N/M == 4.5 && 1/2 == 0.5":  true,
		"N%M == 1 && N-M*3+1 == 4":  true,
		"density == 0.1 && -N < -8": true,
		"N == 011":                  false, // not octal
	} {
		if holds, err := Parse(text, names); err != nil || holds(features) != want {
			t.Errorf("%s: want %v; %v", text, want, err)
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"densty > 0":      "no feature densty; did you mean density?",
		"N > 0 || K > 0":  "no feature K",
		"N = 8":           "from column 3",
		"N > 1 and M > 1": "from column 7",
		"":                "cannot be read",
		"N":               "N is not a condition",
		"8 <= N < 10":     "8 <= N is not a feature",
		"N > 1 & M > 1":   "is not a feature",
		"N == '8'":        "is not a feature",
	} {
		if _, err := Parse(text, names); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
