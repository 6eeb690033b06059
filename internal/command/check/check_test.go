package check

import (
	"strings"
	"testing"
	"time"

	"quench/internal/results/result"
)

// Each check is made to fail by the scripts cmd/quench/testdata/check*.txtar.

func TestLanguage(t *testing.T) {
	tests := []struct{ judge, said, want string }{
		{"1.12", "go version go1.26.8 linux/amd64", "1.12"},
		{"1.9", "go version go1.26.8 linux/amd64", "1.9"},
		{"", "go version go1.26.8 linux/amd64", "1.26"},
		{"1.25", "go version go1.22.1 X:rangefunc linux/amd64", "1.22"},
		{"", "go version devel go1.27-0123abc Mon Jan 5", "1.27"},
	}
	for _, test := range tests {
		if got := (compiler{release: releaseIn(test.said)}).language(test.judge); got != test.want {
			t.Errorf("the language of %q for a judge with %q is %q, want %q", test.said, test.judge, got, test.want)
		}
	}
}

func TestWarnsOfProcessorTime(t *testing.T) {
	tests := []struct {
		cpu, limit time.Duration
		warns      bool
	}{
		{2 * time.Second, 2 * time.Second, false},
		{3500 * time.Millisecond, 2 * time.Second, true},
	}
	for _, test := range tests {
		f := (&submission{limit: test.limit}).measured("right", result.Result{Time: time.Second, CPU: test.cpu})
		if warns := strings.Contains(f.Warning, "of processor time"); warns != test.warns {
			t.Errorf("%v of processor time under a limit of %v warns %q", test.cpu, test.limit, f.Warning)
		}
	}
}

func TestFirstDifference(t *testing.T) {
	long := strings.Repeat("ab", 50)
	for _, test := range []struct{ got, want, tolerance, says string }{
		{"1 2 \r\n\n3", "1\n2 3\n", "", ""},
		{"", "\n", "", ""},
		{"1\n2 4\n", "1\n2 3\n", "", `line 2, word 2: got "4", expected "3"`},
		{"yes", "YES", "1e-6", `got "yes", expected "YES"`},
		{"12", "1 2", "", `got "12", expected "1"`},
		{"1\n", "1\n2\n", "", `ends early: expected "2", as word 1 of line 2`},
		{"1 2", "1", "1", `got "2", expected no more output`},
		{long + "x" + long, long + "y" + long, "", `abx` + long[:29] + `"..., expected ..."ab`},
		{"0.50", "0.5", "", "off by 0; --tolerance"},
		{"0.50 5e-1 -0.0", "0.5 .5 0", "0", ""},
		{"9007199254740993", "9007199254740992", "0", "got"},
		{"0.100001", "0.1", "1e-6", ""},
		{"0.1000011", "0.1", "1e-6", "off by 1.1e-06"},
		{"-2000002", "-2000000", "1e-6", ""},
		{"-2000003", "-2000000", "1e-6", "got"},
		{"NaN", "1.0", "1e9", "got"},
		{"+Inf", "1e999", "1", "got"},
		{"0x10", "16", "1e-6", "got"},
		{"010", "10", "0", ""},
	} {
		var tolerance Tolerance
		if test.tolerance != "" {
			tolerance, _ = ParseTolerance(test.tolerance)
		}
		d := firstDifference([]byte(test.got), []byte(test.want), tolerance)
		if (d == nil) != (test.says == "") || d != nil && !strings.Contains(d.String(), test.says) {
			t.Errorf("%q for %q within %q: got %v, want %q", test.got, test.want, test.tolerance, d, test.says)
		}
	}
}
