package result

import (
	"testing"
	"time"
)

func TestDiff(t *testing.T) {
	base := Conditions{Test: "t", Tools: "s", TimeLimit: time.Second, Worker: "w", Machine: "m", Build: "go1.26"}
	for _, test := range []struct {
		other      Conditions
		all, first string
	}{
		{base, "", ""},
		{Conditions{}, "", ""},
		{Conditions{Test: "u", Tools: "s"}, "the tests", "the tests"},
		{Conditions{Test: "t", Tools: "r", Worker: "v"}, "the scorer and the worker", "the scorer"},
		{Conditions{TimeLimit: time.Minute}, "the time limit", "the time limit"},
		{Conditions{Worker: "w", Machine: "clone"}, "the worker", "the worker"},
		{Conditions{Build: "go1.27"}, "the build's settings", "the build's settings"},
	} {
		d := base.Diff(test.other)
		if d.String() != test.all || d.First().String() != test.first || d != test.other.Diff(base) {
			t.Errorf("%+v differs in %q, first in %q, and the other way in %q", test.other, d, d.First(), test.other.Diff(base))
		}
	}
}

func TestWhichLoadsDiffer(t *testing.T) {
	const ms = time.Millisecond
	alone := Load{Jobs: 2, CPU: 1000 * ms, Served: 0.99}
	for _, test := range []struct {
		name string
		a, b Load
		want Differences
	}{
		{"some noise", alone, Load{Jobs: 2, CPU: 920 * ms, Served: 0.92}, 0},
		{"a third program on two cores", alone, Load{Jobs: 2, CPU: 670 * ms, Served: 0.67}, OtherLoad},
		{"both starved alike", Load{CPU: 300 * ms, Served: 0.3}, Load{CPU: 320 * ms, Served: 0.32}, 0},
		{"both starved, and one far more", Load{CPU: 21 * ms, Served: 0.09}, Load{CPU: 16 * ms, Served: 0.06}, OtherLoad},
		{"a quicker solver", alone, Load{Jobs: 2, CPU: 100 * ms, Served: 0.99}, 0},
		{"a trivial solver that waited once", alone, Load{Jobs: 2, CPU: 2 * ms, Served: 0.2}, 0},
		{"fixed work that waited", alone, Load{Jobs: 2, CPU: 1000 * ms, Served: 0.3}, 0},
		{"fixed work that waited until it was late", alone, Load{Jobs: 2, CPU: 1000 * ms, Served: 0.3, Late: true}, OtherLoad},
		{"other jobs", alone, Load{Jobs: 1, CPU: 1000 * ms, Served: 0.99}, OtherJobs},
		{"too quick to matter", Load{Jobs: 1, CPU: 4 * ms, Served: 1}, Load{Jobs: 32, CPU: 2 * ms, Served: 0.1}, 0},
		{"not recorded", alone, Load{CPU: 100 * ms}, 0},
	} {
		a, b := Conditions{Load: test.a}, Conditions{Load: test.b}
		if a.Diff(b) != test.want || b.Diff(a) != test.want {
			t.Errorf("%s: got %q and %q, want %q", test.name, a.Diff(b), b.Diff(a), test.want)
		}
	}
}
