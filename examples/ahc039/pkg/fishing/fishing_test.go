package fishing

import (
	"strings"
	"testing"
)

func TestScore(t *testing.T) {
	// An L, with a mackerel inside, one on an edge, one on a corner and one in the notch; and a sardine on each side.
	net, err := ParseNet("4 0 0 1 0 1 1 0 1\r\n6  0 0  10 0  10 5  5 5  5 10  0 10\r\n")
	if err != nil {
		t.Fatal(err)
	}
	sea := Sea{Mackerel: []Point{{2, 2}, {10, 3}, {5, 5}, {7, 7}}, Sardines: []Point{{5, 2}, {11, 5}}}
	if got := net.Score(sea); got != 3 || net.Validate() != nil {
		t.Errorf("score %d and error %v, want 3 and none", got, net.Validate())
	}
}

func TestInvalidAnswers(t *testing.T) {
	for answer, want := range map[string]string{
		"":                                  "empty",
		"4 0 0 x":                           "no whole number",
		"4 0 0 1 0":                         "has 4 coordinates",
		"3 0 0 1 0 1 1":                     "3 corners",
		"4 0 0 1 0 1 1 0 2":                 "slanted",
		"4 0 0 0 -1 1 -1 1 0":               "outside",
		"5 0 0 3 0 2 0 2 2 0 2":             "turns back",
		"8 0 0 1 0 1 1 2 1 2 2 1 2 1 1 0 1": "touches",
		"8 0 0 100000 0 100000 100000 9 100000 9 9 8 9 8 100000 0 100000": "long",
	} {
		net, err := ParseNet(answer)
		if err == nil {
			err = net.Validate()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", answer, err, want)
		}
	}
}
