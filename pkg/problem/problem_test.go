package problem

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"quench/pkg/contest"
)

func TestLastNumber(t *testing.T) {
	for text, want := range map[string]float64{
		"12": 12, "case 1: 5\nScore = -3.5e2.\n\ndone\n": -350, "score=+.5": 0.5, "1 2 3": 3, "total 1,234,567.5 points": 1234567.5,
		"\x1b[32m7\x1b[0m": 7, "8 on x86 in case-3": 8, "wait...25": 25, "9 info": 9,
	} {
		if got, err := lastNumber(plainText([]byte(text))); got.value != want || err != nil {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
	for text, none := range map[string]bool{"": true, "fine\n": true, "1 NaN": false, "2 -Inf": false, "1e999": false} {
		if _, err := lastNumber(text); err == nil || errors.Is(err, errNoNumber) != none {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func open(t *testing.T, config string) (*Problem, error) {
	t.Helper()
	root := t.TempDir()
	if err := os.WriteFile(filepath.Join(root, contest.File), []byte(config), 0o644); err != nil {
		t.Fatal(err)
	}
	c, err := contest.Load(root)
	if err != nil {
		t.Fatal(err)
	}
	p, err := Open(c)
	if err == nil {
		t.Cleanup(func() { p.Close() })
	}
	return p, err
}

func TestTools(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs sh")
	}
	p, _ := open(t, "generate = ['echo', 'n={seed}; $HOME']\nscore = ['sh', '{out}', '{in}']")
	in, err := p.Generate(t.Context(), 7)
	if string(in) != "n=7; $HOME\n" || err != nil {
		t.Errorf("generated %q, %v", in, err)
	}
	if score, err := p.Score(t.Context(), in, []byte(`cat "$1"`)); score.Total != 7 || err != nil {
		t.Errorf("scored %v, %v", score, err)
	}
	for script, want := range map[string]string{"echo 5; echo overlap >&2; exit 1": "overlap", "echo hello": "printed no number"} {
		_, err := p.Score(t.Context(), in, []byte(script))
		if _, invalid := errors.AsType[*contest.InvalidError](err); !invalid || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", script, err)
		}
	}

	p, _ = open(t, "score = ['sleep', '600']\ntool_time_limit = '1ms'")
	for i := 1; i <= maxLapses; i++ {
		_, err := p.Score(t.Context(), nil, nil)
		if _, invalid := errors.AsType[*contest.InvalidError](err); err == nil || invalid != (i < maxLapses) {
			t.Errorf("hang %d: got %v", i, err)
		}
	}
}

func TestBuiltIn(t *testing.T) {
	if _, err := open(t, "\nproblem = 'chess'"); err == nil || !strings.HasPrefix(err.Error(), "contest.toml:2: ") {
		t.Errorf("an unknown problem: got %v", err)
	}
	p, _ := open(t, "problem = 'scluster'")
	in, err1 := os.ReadFile("../../testdata/sample.in")
	out, err2 := os.ReadFile("../../testdata/sample.out")
	score, err := p.Score(t.Context(), in, out)
	if err := errors.Join(err1, err2, err); err != nil || math.Abs(score.Total-2705) > 1e-6 || score.Cases[0].Features["K"] == 0 {
		t.Errorf("the sample: got %+v, %v", score, err)
	}
	_, err = p.Score(t.Context(), in, nil)
	if _, invalid := errors.AsType[*contest.InvalidError](err); !invalid {
		t.Errorf("no answer: got %v", err)
	}
}
