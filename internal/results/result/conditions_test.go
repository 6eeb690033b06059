package result

import (
	"testing"
	"time"
)

func TestDiff(t *testing.T) {
	base := Conditions{Test: "t", Tools: "s", TimeLimit: time.Second, Worker: "w"}
	for _, test := range []struct {
		other      Conditions
		all, first string
	}{
		{base, "", ""},
		{Conditions{}, "", ""},
		{Conditions{Test: "u", Tools: "s"}, "the tests", "the tests"},
		{Conditions{Test: "t", Tools: "r", Worker: "v"}, "the scorer and the worker", "the scorer"},
		{Conditions{TimeLimit: time.Minute}, "the time limit", "the time limit"},
	} {
		d := base.Diff(test.other)
		if d.String() != test.all || d.First().String() != test.first || d != test.other.Diff(base) {
			t.Errorf("%+v differs in %q, first in %q, and the other way in %q", test.other, d, d.First(), test.other.Diff(base))
		}
	}
}
