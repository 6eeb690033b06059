package params

import (
	"maps"
	"strings"
	"testing"
)

func TestAssign(t *testing.T) {
	for assignments, changes := range map[string]Values{
		"Start=100":              {"Start": 100},
		" Start = 1e2 ":          {"Start": 100},
		"Start=7;Start=8":        {"Start": 8},
		"End=100;Start=150":      {"End": 100, "Start": 150},
		`Cooling=a "b" */`:       {"Cooling": 2},
		"Share=0.5;Reheat=true":  {"Share": 0.5, "Reheat": 1},
		"Width=9":                {"Width@20": 9, "Width@2000": 9},
		"Width=5,6":              {"Width@20": 5, "Width@2000": 6},
		"Width=[5, 6]":           {"Width@20": 5, "Width@2000": 6},
		"Width@2000=7":           {"Width@2000": 7},
		"Width=9;Width@20=1.5":   {"Width@20": 1.5, "Width@2000": 9},
		"Cooling=geometric;End=": nil,
	} {
		set := load(t, mixed, "")
		want := set.Space.Defaults()
		maps.Copy(want, changes)
		warnings, err := set.Assign(strings.Split(assignments, ";"))
		if (err != nil) != (changes == nil) || warnings != nil || !maps.Equal(set.Values, want) {
			t.Errorf("%s gives %v, %q and %v; want %v", assignments, set.Values, warnings, err, want)
		}
	}
}

func TestAssignSaysWhatIsWrong(t *testing.T) {
	for assignment, want := range map[string]string{
		"":              `no parameter ""`,
		"Strat=9":       "did you mean Start?",
		"Width@30=9":    "did you mean Width@20?",
		"Start":         "as in Start=60",
		"Start=6,5":     `"6,5" is not a number`,
		"Start=3000":    "outside what tuned/space.toml allows (5 to 2000)",
		"Start=NaN":     "outside",
		"End=60":        "End (60) is not below Start (60)",
		"Cooling=liner": "did you mean linear?",
		"Reheat=1":      "use one of false, true",
		"Width=1,2,3":   "2 points, not 3",
		"Width=1,":      "as in Width@2000=40",
	} {
		if _, err := load(t, mixed, "").Assign([]string{assignment}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", assignment, err, want)
		}
	}
	warnings, err := load(t, mixed, "").Assign([]string{"Share=0.5"})
	if err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], "Share has no effect") {
		t.Errorf("a parameter that is not in use gives %q and %v", warnings, err)
	}
}
