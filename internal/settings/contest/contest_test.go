package contest

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func load(t *testing.T, text string) (*Config, error) {
	t.Helper()
	root := t.TempDir()
	sub := filepath.Join(root, "cmd", "solver")
	if err := errors.Join(os.MkdirAll(sub, 0o755), os.WriteFile(filepath.Join(root, File), []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return Find(sub)
}

func TestFindFromSubfolder(t *testing.T) {
	c, err := load(t, "\ufeffsolver = 'cmd/solver'\r\ntime_limit = '1.5s'\r\ngoal = 'max'\r\nscore = ['awk', '{print}', '{out}']")
	if err != nil {
		t.Fatal(err)
	}
	if c.Solver != "./cmd/solver" || c.TimeLimit != 1500*time.Millisecond || c.Goal != Max || c.Scoring != Sum || len(c.Score) != 3 {
		t.Errorf("got %+v", c)
	}
	if _, err := Find(t.TempDir()); !errors.Is(err, ErrNotFound) {
		t.Errorf("outside a project: got %v", err)
	}
}

func TestKeysOfAKit(t *testing.T) {
	c, err := load(t, `tester = ['java', '-jar', 'tester.jar', '-exec', '{solver}', '-seed', '{seed}']
score_pattern = '^Score = (\S+)$'
invalid_scores = [0, -1.5]
scoring = 'rank'
disk_limit = '1.5 GB'`)
	if err != nil {
		t.Fatal(err)
	}
	if !c.HasTests() || !c.TesterMakesTests() || !slices.Equal(c.InvalidScores, []float64{0, -1.5}) || c.Scoring != Rank || c.DiskLimit != 1.5e9 {
		t.Errorf("got %+v", c)
	}
	if !c.ScorePattern.MatchString("Seed = 1\nScore = 2\n") {
		t.Error("the pattern's ^ and $ do not match at lines")
	}
}

func TestFaultsHaveLines(t *testing.T) {
	for text, want := range map[string]string{
		"time_limt = '2s'":                          `unknown key "time_limt"; did you mean time_limit?`,
		"time_limit = 2":                            "time_limit must be text",
		"time_limit = '2'":                          "with a unit",
		"goal = 'maximum'":                          `unknown goal "maximum"`,
		"judge = 'codecheff'":                       "did you mean codechef?",
		"go = 1.20":                                 "go must be text",
		"go = 'new'":                                "not a Go version",
		"go = '1.99'":                               "there is no Go 1.99",
		"system = 'widnows'":                        "windows",
		"limit = -1":                                "negative",
		"score = './vis {in} {out}'":                "must be a list",
		"score = []":                                "names no program",
		"score = ['v', '{input}']":                  "score has no {input}",
		"goal = ":                                   "expected value",
		"# caf\xe9 au lait":                         "save the file as UTF-8",
		"time_limit = '9999999999999h'":             "too long",
		"tool_time_limit = '2562047h'":              "too long",
		"disk_limit = '1,5 GB'":                     "not a size",
		"disk_limit = '5'":                          "not a size",
		"inputs = ''":                               "names no folder",
		"inputs = 'in'\ngenerate = ['g']":           "remove one",
		"generated = 'in/0000.txt'":                 "there is no generate",
		"picture = '../vis.html'":                   "in or below the folder",
		"tester = ['./tester']":                     `put "{solver}"`,
		"tester = ['t', '{solver}', '{out}']":       "tester has no {out}",
		"tester = ['t', '{solver}']\nscore = ['v']": "in place of score",
		"tester = ['t', '{solver}']\nproblem = 'scluster'":      "brings its own tools",
		"samples = ['a']\ntester = ['t', '{solver}', '{seed}']": "cannot run samples",
		"generate = ['g', '{seed_file}']":                       "it has {seed} and {seedfile}",
		"score_pattern = 'Score'":                               "has 0 groups",
		"score_pattern = '(a)(b)'":                              "has 2 groups",
		"score_pattern = '(a'":                                  "missing closing )",
		"invalid_scores = ['0']":                                "invalid_scores must be",
		"features = ['N', 'N']":                                 "twice",
		"[tuning]":                                              `unknown key "tuning"`,
	} {
		_, err := load(t, "# a comment\n\n"+text+"\n")
		if err == nil || !strings.HasPrefix(err.Error(), "contest.toml:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want line 3 and %q", text, err, want)
		}
	}
}

func TestFlagOverFileOverPreset(t *testing.T) {
	c, err := load(t, "judge = 'CodinGame'\ngo = 'go1.20.3'")
	if err != nil {
		t.Fatal(err)
	}
	onLinux, err := load(t, "judge = 'codeforces'\nsystem = 'linux'")
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct {
		config *Config
		flags  JudgeSettings
		want   Judge
	}{
		{c, JudgeSettings{}, Judge{"codingame", "1.20", Limit{100_000, Characters}, "linux", "go1.20.3", Quota{Memory: 768 * MB}}},
		{c, JudgeSettings{Go: "go1.23.4", Limit: new(0)}, Judge{"codingame", "1.23", Limit{0, Characters}, "linux", "go1.23.4", Quota{Memory: 768 * MB}}},
		{c, JudgeSettings{Preset: "spoj", Output: new(MiB)}, Judge{"spoj", "1.20", Limit{50_000, Bytes}, "linux", "go1.20.3", Quota{Memory: 1536 * MB, Output: MiB}}},
		{c, JudgeSettings{Preset: "codeforces", Memory: new(Size(0))}, Judge{"codeforces", "1.20", Limit{65_535, Bytes}, "windows", "go1.20.3", Quota{}}},
		{c, JudgeSettings{System: "Windows"}, Judge{"codingame", "1.20", Limit{100_000, Characters}, "windows", "go1.20.3", Quota{Memory: 768 * MB}}},
		{onLinux, JudgeSettings{Go: "1.22"}, Judge{"codeforces", "1.22", Limit{65_535, Bytes}, "linux", "go1.22.2", Quota{Memory: 256 * MB}}},
		{nil, JudgeSettings{}, Judge{Limit: Limit{0, Bytes}, System: "linux"}},
	} {
		if got, err := tc.config.Judge(tc.flags); got != tc.want || err != nil {
			t.Errorf("%+v: got %+v, %v; want %+v", tc.flags, got, err, tc.want)
		}
	}
	if size := (Limit{Unit: Characters}).Size([]byte("aé\u4e00\U00020001")); size != 5 {
		t.Errorf("three characters and a surrogate pair count as %d, want 5", size)
	}
	if source := []byte("ééé"); !(Limit{3, Characters}).Allows(source) || (Limit{5, Bytes}).Allows(source) {
		t.Error("a limit counts in the wrong unit")
	}
}

func TestSeeds(t *testing.T) {
	seeds, err := ParseSeeds("0-2, 9,1,4-5")
	if want := []Seed{0, 1, 2, 9, 4, 5}; err != nil || !slices.Equal(seeds, want) || FormatSeeds(seeds) != "0-2,9,4-5" {
		t.Errorf("got %v (%s), %v", seeds, FormatSeeds(seeds), err)
	}
	const edges = "9223372036854775807-9223372036854775808,18446744073709551614-18446744073709551615,0"
	if seeds, err = ParseSeeds(edges); err != nil || len(seeds) != 5 || FormatSeeds(seeds) != edges {
		t.Errorf("got %v (%s), %v", seeds, FormatSeeds(seeds), err)
	}
	for _, bad := range []string{"", "a", "5-1", "1-", "-3", "1,,2", "0-18446744073709551615", "18446744073709551616"} {
		if _, err := ParseSeeds(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}
