package problem

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/txtar"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A fixture is a project on disk, with its problem open.
type fixture struct {
	*Problem
	t    *testing.T
	root string

	mu    sync.Mutex
	heard strings.Builder // its notes
}

// write makes a project of a txtar archive, whose comment is its contest.toml.
func write(t *testing.T, archive string) *fixture {
	t.Helper()
	f := &fixture{t: t, root: filepath.Join(t.TempDir(), "my contest")}
	files := txtar.Parse([]byte(archive))
	f.put(contest.File, string(files.Comment))
	for _, file := range files.Files {
		f.put(file.Name, string(file.Data))
	}
	return f
}

func (f *fixture) put(name, text string) {
	f.t.Helper()
	path, mode := filepath.Join(f.root, name), os.FileMode(0o644)
	if strings.HasPrefix(text, "#!") {
		mode = 0o755
	}
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), mode)); err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) get(name string) string {
	data, _ := os.ReadFile(filepath.Join(f.root, name))
	return string(data)
}

// open opens the problem anew, as the next command would.
func (f *fixture) open() error {
	c, err := contest.Load(f.root)
	if err != nil {
		return err
	}
	p, err := Open(c)
	if err != nil {
		return err
	}
	f.t.Cleanup(func() { p.Close() })
	p.Notify(func(format string, args ...any) {
		f.mu.Lock()
		defer f.mu.Unlock()
		fmt.Fprintf(&f.heard, format+"\n", args...)
	})
	f.Problem = p
	return nil
}

// open returns a project whose tools are shell scripts.
func open(t *testing.T, archive string) *fixture {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs sh")
	}
	f := write(t, archive)
	if err := f.open(); err != nil {
		t.Fatal(err)
	}
	return f
}

// hears checks that the notes so far have want in them, or that there are none if it is empty.
func (f *fixture) hears(want string) {
	f.t.Helper()
	if got := f.heard.String(); !strings.Contains(got, want) || want == "" && got != "" {
		f.t.Errorf("the notes are %q, want %q", got, want)
	}
}

// outcome words a score as "12", "invalid: REASON" or "error: MESSAGE".
func outcome(score contest.Score, err error) string {
	if invalid, ok := errors.AsType[*contest.InvalidError](err); ok {
		return "invalid: " + invalid.Reason
	} else if err != nil {
		return "error: " + err.Error()
	}
	return fmt.Sprint(score.Total)
}

// expect compares an outcome with want, in which "…" stands for any text.
func expect(t *testing.T, what, got, want string) {
	t.Helper()
	parts := strings.Split(want, "…")
	rest, ok := strings.CutPrefix(got, parts[0])
	for _, part := range parts[1:] {
		var found bool
		_, rest, found = strings.Cut(rest, part)
		ok = ok && found
	}
	if !ok || rest != "" && !strings.HasSuffix(want, "…") {
		t.Errorf("%s:\n got %q\nwant %q", what, got, want)
	}
}

func TestBuiltIn(t *testing.T) {
	if err := write(t, "\nproblem = 'chess'").open(); err == nil || !strings.HasPrefix(err.Error(), "contest.toml:2: ") {
		t.Errorf("an unknown problem: got %v", err)
	}
	p := Default()
	in, err1 := os.ReadFile("../../testdata/sample.in")
	out, err2 := os.ReadFile("../../testdata/sample.out")
	score, err := p.Score(t.Context(), in, out)
	if err := errors.Join(err1, err2, err); err != nil || math.Abs(score.Total-2705) > 1e-6 || score.Cases[0].Features["K"] == 0 {
		t.Errorf("the sample: got %+v, %v", score, err)
	}
	expect(t, "no answer", outcome(p.Score(t.Context(), in, nil)), "invalid: …")
}

func TestAResultNamesItsFile(t *testing.T) {
	f := open(t, "inputs = 'tsp/*.tsp'\n-- tsp/berlin52.tsp --\n")
	r := result.Result{Seed: 52}
	if err := f.Describe(t.Context(), nil, &r); err != nil || r.File != "berlin52.tsp" {
		t.Errorf("got %q, %v", r.File, err)
	}
}

func TestFeatures(t *testing.T) {
	f := open(t, "features = ['N', 'M', 'eps']")
	var r result.Result
	if err := f.Describe(t.Context(), []byte("grid 20\r\n-3 0.25 7\n"), &r); err != nil || !maps.Equal(r.Features, map[string]float64{"N": 20, "M": -3, "eps": 0.25}) {
		t.Errorf("got %v, %v", r.Features, err)
	}
	f.hears("")
	if err := f.Describe(t.Context(), []byte("20 nan"), &r); err != nil || len(r.Features) != 1 {
		t.Errorf("a short test: got %v, %v", r.Features, err)
	}
	f.hears("no number for the feature M")
}

func TestSuspects(t *testing.T) {
	for _, c := range []struct {
		config       string
		scores, want []float64
	}{
		{"", []float64{5120, 0, 4870}, []float64{0}},
		{"", []float64{-1, 12.5, 0}, []float64{0, -1}},
		{"", []float64{0}, []float64{0}},
		{"", []float64{5120, 4870}, nil},
		{"", []float64{-7, 0, 9}, []float64{0}},
		{"", []float64{0, 1, 3}, []float64{0}},
		{"invalid_scores = []", []float64{5120, 0}, nil},
		{"problem = 'scluster'", []float64{5120, 0}, nil},
	} {
		results := []result.Result{{Verdict: result.Crashed}} // whose score is 0 too
		for _, score := range c.scores {
			results = append(results, result.Result{Verdict: result.OK, Score: score})
		}
		if got := open(t, c.config).Suspects(results); !slices.Equal(got, c.want) {
			t.Errorf("%v with %q: got %v, want %v", c.scores, c.config, got, c.want)
		}
	}
	expect(t, "the warning", result.SuspectWarning([]float64{0, -1}), "…invalid_scores = [0, -1]…")
}
