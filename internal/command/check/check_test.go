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
		f := measured(result.Result{Time: time.Second, CPU: test.cpu}, test.limit)
		if warns := strings.Contains(f.Warning, "of processor time"); warns != test.warns {
			t.Errorf("%v of processor time under a limit of %v warns %q", test.cpu, test.limit, f.Warning)
		}
	}
}
