package problem

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"quench/internal/settings/contest"
)

// obedient is a scorer that runs the answer as a script, so that each case states what the scorer does.
const obedient = "score = ['sh', '{out}', '{in}']\n"

func (f *fixture) score(answer string) string {
	return outcome(f.Score(f.t.Context(), []byte("7\n"), []byte(answer)))
}

func TestScorers(t *testing.T) {
	const (
		kit     = "invalid_scores = [0, -1]\n"
		pattern = "score_pattern = '^cost: (\\S+)'\n"
	)
	for _, c := range []struct{ config, script, want, note string }{
		{"", `cat "$1"`, "7", ""},
		{"", "echo 5; echo took 3 ms >&2", "5", ""},
		{"", "echo 5; echo overlap >&2; exit 1", "invalid: the scorer failed with exit status 1:\n5\noverlap", ""},
		{"", "echo hello", "invalid: the scorer printed no score…", ""},
		{"", "echo wrong answer on line 7", "invalid: the scorer printed no score…line 7", ""},
		{"", "echo 5 >&2", "5", ""},
		{"", "echo wrong answer; echo 5 >&2", "invalid: …", ""},
		{"", "echo Score = 0", "0", ""},
		{"", "echo Score = 12k", "error: contest.toml:1: the scorer printed \"12k\", which is ambiguous…", ""},
		{"", "echo Score = 1e300", "invalid: …too large…", ""},
		{"", "echo Score = 9007199254740993", "9.007199254740992e+15", "is rounded"},
		{"", "yes", "invalid: the scorer printed more than the limit of 64 MiB and was stopped", ""},

		{kit, "echo Score = 12", "12", ""},
		{kit, "echo 12", "12", ""},
		{kit, "echo Score = 12 >&2; echo Wrong answers = 3 >&2; echo 4", "12", ""},
		{kit, "echo Score = 1; echo Score = 2 >&2", "2", ""},
		{kit, "echo Score = 1 >&2; echo Score = 2", "2", ""},
		{kit, "echo Out of range: 999999; echo Score = 0", "invalid: Out of range: 999999", ""},
		{kit, "echo Score = 0; echo 5 is not in 0..4", "invalid: 5 is not in 0..4", ""},
		{kit, "echo Overlap of 3 and 4 >&2; echo Score = 0", "invalid: Overlap of 3 and 4", ""},
		{kit, "echo Overlap of 3 and 4 >&2; echo 0", "invalid: Overlap of 3 and 4", ""},
		{kit, "echo Score = -1.0", "invalid: the scorer gave -1, which is among invalid_scores", ""},
		{kit, "echo 'Score = 0 (7 is out of range)'", "invalid: Score = 0 (7 is out of range)", ""},
		{kit, "echo Score = 10; echo Final Score = 20\n# Score = 20", "20", ""},

		{pattern, "echo cost: 1; echo cost: 2; echo Score = 3", "2", ""},
		{pattern, "printf 'cost: 2\\r\\n' >&2; echo 3", "2", ""},
		{pattern, "echo cost: 1; echo cost: unknown", "invalid: the scorer printed no score that matches score_pattern…", ""},
		{pattern, "echo Score = 3", "invalid: the scorer printed no score that matches score_pattern:\nScore = 3", ""},
		{"score_pattern = '得点：(\\d+)'", "echo 得点：１２ 3", "12", ""},
		{"score_pattern = 'is (\\d+)|failed'", "echo is 4; echo failed", "invalid: …failed", ""},
		{"score_pattern = '(\\d+)$'", "echo 4; echo is 5; exit\n5", "5", ""},
		{"score_pattern = '^(\\d+),\\d+$'", "echo 12,345", "12", ""},
		{"score_pattern = 'is (\\d+)'", "echo is 12.5", "error: …takes only 12;…", ""},
		{"score_pattern = 'is (\\d+)'", "echo is 12.0", "12", ""},
		{"score_pattern = 'is -(\\d+)'", "echo is -12", "12", ""},
		{"score_pattern = '(\\d+)'", "echo is -1", "error: …takes only 1;…", ""},
	} {
		f := open(t, obedient+c.config)
		expect(t, c.script, f.score(c.script), c.want)
		f.hears(c.note)
	}
}

func TestAScoreDoesNotDependOnEarlierOnes(t *testing.T) {
	f := open(t, obedient)
	for range 2 {
		expect(t, "a point", f.score("echo Score = 12.500"), "12.5")
		expect(t, "a comma", f.score("echo Score = 12,5"), "error: …ambiguous…")
		expect(t, "no label", f.score("echo 7"), "7")
	}
	f.hears("")
}

func TestCases(t *testing.T) {
	const two = "echo '[CASE] score = 1.5, N = 20'; echo '[CASE] N=30 score=2'; "
	for _, c := range []struct{ script, want, note string }{
		{two, "{3.5 [{1.5 map[N:20]} {2 map[N:30]}]}", ""},
		{two + "echo 3.5", "{3.5 [{1.5 map[N:20]} {2 map[N:30]}]}", ""},
		{"{ " + two + "} >&2; echo Score = 4", "{4 [{1.5 map[N:20]} {2 map[N:30]}]}", ""},
		{two + "echo Score = 1000", "{1000 []}", "add up to 3.5 and not to its score of 1000"},
		{two + "echo the next is wrong", "invalid: …the next is wrong", ""},
		{"echo '[CASE] N = 20'", "error: …a case is written [CASE] score = …", ""},
		{"echo '[CASE] score = 1,5'", "error: …a case is written…", ""},
		{"yes '[CASE] score = 1' | head -n 10001", "error: …the limit is 10000", ""},
	} {
		f := open(t, obedient)
		score, err := f.Score(t.Context(), nil, []byte(c.script))
		got := fmt.Sprint(score)
		if err != nil {
			got = outcome(score, err)
		}
		expect(t, c.script, got, c.want)
		f.hears(c.note)
	}
}

func TestStandardErrorIsReadWhole(t *testing.T) {
	f := open(t, `score = ['sh', '-c', 'yes "[CASE] score = 1`+strings.Repeat(" ", 2000)+`" | head -n 1000 >&2']`)
	expect(t, "2 MB of cases", outcome(f.Score(t.Context(), nil, nil)), "1000")
}

func TestGenerators(t *testing.T) {
	const (
		writes = "\ngenerated = 'in/0000.txt'"
		files  = `
-- gen.sh --
mkdir -p in; sed 's/^/test /' "$@" > in/0000.txt
-- seeds.txt --
0
-- in/0000.txt --
the user's
`
	)
	for _, c := range []struct{ config, want, note string }{
		{"generate = ['echo', 'n={seed}; $HOME']", "n=7; $HOME\n", ""},
		{"generate = ['cat', '{seedfile}']", "7\n", ""},
		{"generate = ['sh', 'gen.sh', '{seedfile}']" + writes, "test 7\n", ""},
		{"generate = ['sh', 'gen.sh']" + writes, "test 7\n", ""},
		{"generate = ['sh', 'gen.sh', 'seeds.txt']" + writes, "test 0\n", "seeds 6 and 7 give the same test"},
		{"generate = ['sh', 'gen.sh', '{seedfile}']", `contest.toml:1: on seed 7 the generator printed no test; …generated = "in/0000.txt"`, ""},
		{"generate = ['true']" + writes, "contest.toml:1: on seed 7 the generator did not write in/0000.txt; it printed nothing", ""},
		{"generate = ['sh', '-c', 'echo no such size >&2; exit 2']", "…failed with exit status 2:\nno such size", ""},
	} {
		f := open(t, c.config+files)
		f.Generate(t.Context(), 6)
		test, err := f.Generate(t.Context(), 7)
		if err != nil {
			test = []byte(err.Error())
		}
		expect(t, c.config, string(test), c.want)
		f.hears(c.note)
		expect(t, c.config, f.get("in/0000.txt"), "the user's\n")
	}
}

func TestParallelToolsDoNotMeet(t *testing.T) {
	f := open(t, `generate = ['sh', 'tools/gen.sh', '{seedfile}']
generated = 'in/0000.txt'
score = ['tools/vis', '{out}', '../bonus.txt']
picture = 'vis.html'
-- tools/gen.sh --
cp "$1" in/0000.txt; sleep 0.02
-- tools/vis --
#!/bin/sh
for file in vis.html notes.txt data/last.txt; do cp "$1" $file; done
sleep 0.02
echo Score = $(($(cat vis.html) + $(cat notes.txt) + $(cat data/last.txt) + $(cat "$2") + $(cat data/bonus.txt)))
-- ../bonus.txt --
100
-- data/bonus.txt --
1000
-- vis.html --
mine
-- notes.txt --
mine
-- data/last.txt --
mine
`)
	var all sync.WaitGroup
	for seed := range contest.Seed(8) {
		all.Go(func() {
			test, _ := f.Generate(t.Context(), seed)
			expect(t, "the score", outcome(f.Score(t.Context(), nil, test)), fmt.Sprint(1100+3*seed))
			picture, err := f.Draw(t.Context(), contest.DrawRequest{Answer: test})
			expect(t, "the picture", fmt.Sprintf("%s %s %v", picture.Ext, picture.Data, err), fmt.Sprintf(".html %d\n <nil>", seed))
		})
	}
	all.Wait()
	expect(t, "the user's files", f.get("vis.html")+f.get("notes.txt")+f.get("data/last.txt")+f.get("in/0000.txt"), "mine\nmine\nmine\n")
}

func TestToolsThatCannotRun(t *testing.T) {
	for _, c := range []struct{ command, file, want string }{
		{"'./s'", "#!/bin/sh\r\necho 1\r\n", "error: …Windows line ends…"},
		{"'./s'", "#!/usr/bin/env sh\r\necho 1\r\n", "error: …Windows line ends…"},
		{"'sh', 's'", "if true; then\r\necho 1\r\nfi\r\n", "invalid: …s has Windows line ends…"},
		{"'./s'", "#!/no/python\n", `error: …the interpreter "/no/python", which is not installed`},
		{"'./s'", "echo 1\n", "error: …chmod +x ./s"},
		{"'s'", "#!/bin/sh\n", "error: …write ./s"},
	} {
		f := open(t, "score = ["+c.command+"]")
		f.put("s", c.file)
		expect(t, c.file, f.score(""), c.want)
	}
	t.Setenv("PATH", t.TempDir())
	for command, want := range map[string]string{
		"score = ['cargo', 'run', '-r', '--bin', 'vis']":      "contest.toml:1: vis is built from Rust sources: …install Rust…",
		"tester = ['java', '-jar', 'tester.jar', '{solver}']": "contest.toml:1: cannot run java: …install a Java runtime…",
	} {
		expect(t, command, fmt.Sprint(open(t, command).Prepare(t.Context())), want)
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	f := open(t, obedient+"picture = 'vis.html'")
	temp := filepath.Join(f.root, "..", "temp")
	if err := os.Mkdir(temp, 0o755); err != nil {
		t.Fatal(err)
	}
	t.Chdir(filepath.Dir(temp))
	t.Setenv("TMPDIR", "temp")
	expect(t, "under a relative TMPDIR", f.score(`touch vis.html; cat "$1"`), "7")
	err := f.Close()
	if left, _ := os.ReadDir(temp); err != nil || len(left) > 0 || !strings.Contains(f.get(contest.File), "score") {
		t.Errorf("left %v, %v", left, err)
	}
}
