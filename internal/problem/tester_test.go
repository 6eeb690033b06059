package problem

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/tester"
)

// testers imitate those of real contests. Each tells the solver the first line of the test and keeps the second to itself.
// The right answer is twice the first, and scores the second.
const testers = `
-- game.sh --
trap "" PIPE
mkfifo to from
"$@" < to > from &
solver=$!
exec 3> to 4< from
echo $question >&3 2> /dev/null
read answer <&4
echo "$answer"
right() { [ "$answer" = $((2 * question)) ]; }
-- usual.sh --
read question; read hidden
. ./game.sh
exec 3>&-
wait $solver || exit 1
right && echo "Score = $hidden" >&2 || printf 'Wrong: %s\nScore = 0\n' "$answer" >&2
-- named.sh --
exec < "$1"; shift
. ./usual.sh
-- chatty.sh --
read question; read hidden
. ./game.sh
right || { echo "Out of range: 999999" >&2; kill -9 $solver 2> /dev/null; exit 0; }
printf 'Score = %s\nWrong answers = 3\nCost = 40\n' $hidden >&2
-- marathon.sh --
question=$2; set -- "$1"
. ./game.sh > /dev/null
echo "Picked up JAVA_TOOL_OPTIONS: -Xmx1g" >&2
kill -9 $solver 2> /dev/null
right && echo "Score = $question.5, RunTime = 27 ms" || printf 'Not a move.\nScore = -1.0\n'
`

const (
	usual    = "tester = ['sh', 'usual.sh', '{solver}']\ngenerate = ['printf', '{seed}\\n50\\n']\n"
	named    = "tester = ['sh', 'named.sh', '{in}', '{solver}']\ngenerate = ['printf', '{seed}\\n50\\n']\n"
	chatty   = "tester = ['sh', 'chatty.sh', '{solver}']\ngenerate = ['printf', '{seed}\\n50\\n']\n"
	marathon = "tester = ['sh', 'marathon.sh', '{solver}', '{seed}']\n"

	rightSolver = "read n; echo $((2 * n)); "
)

func openTester(t *testing.T, config string) *fixture {
	return open(t, config+"invalid_scores = [0, -1]\n"+testers)
}

// attempt runs a solver, which is a shell script, on seed 3.
func (f *fixture) attempt(tester *tester.Tester, script string) string {
	f.t.Helper()
	f.put("solver", "#!/bin/sh\n"+script)
	test, err := f.Generate(f.t.Context(), 3)
	if err == nil && tester == nil {
		tester, err = f.Tester(f.t.Context())
	}
	if err != nil {
		f.t.Fatal(err)
	}
	worker := &dispatch.Local{Program: build.Program{Path: filepath.Join(f.root, "solver")}, Tester: tester}
	r, err := dispatch.Attempt(f.t.Context(), f.Problem, worker, dispatch.Job{Seed: 3, Test: test, Limit: time.Minute})
	switch {
	case err != nil:
		return "error: " + err.Error()
	case r.Verdict != result.OK:
		return fmt.Sprintf("%s: %s", r.Verdict, r.Reason)
	}
	return fmt.Sprint(r.Score)
}

func TestTesters(t *testing.T) {
	for _, c := range []struct{ config, solver, want string }{
		{usual, rightSolver, "50"},
		{usual, rightSolver + "echo Score = 999 >&2", "50"},
		{usual, rightSolver + "if read hidden; then exit 4; fi", "50"},
		{usual, "echo 5", "invalid: Wrong: 5"},
		{usual, "echo Score = 999", "invalid: Wrong: Score = 999"},
		{usual, "exit 3", "crashed: exit status 3"},
		{usual, rightSolver + "exit 3", "crashed: exit status 3"},
		{named, rightSolver, "50"},
		{chatty, rightSolver, "50"},
		{chatty, "echo Score = 999 >&2; echo 5; exec sleep 600", "invalid: the tester printed no score…:\nOut of range: 999999"},
		{chatty, "echo '# Score = 999'", "invalid: …Out of range: 999999"},
		{chatty + "score = ['cat']\npicture = 'vis.html'\n", "echo Score = 999", "invalid: …Out of range: 999999"},
		{marathon, rightSolver + "echo Score = 999 >&2; exec sleep 600", "3.5"},
		{marathon, "echo 5", "invalid: Not a move.…"},
		{"tester = ['sh', '-c', '$0 > /dev/null; echo 17', '{solver}', '{seed}']\n", "", "17"},
		{"tester = ['sh', '-c', '$0; echo 17 >&2', '{solver}', '{seed}']\n", "echo 5", "17"},
		{"tester = ['sh', '-c', '$0; echo bad move 17 >&2', '{solver}', '{seed}']\n", "echo 5", "invalid: …bad move 17"},
		{"tester = ['sh', 'missing.sh', '{solver}', '{seed}']\n", "", "error: contest.toml:1: the tester never started the solver:…missing.sh…"},
	} {
		expect(t, c.config+c.solver, openTester(t, c.config).attempt(nil, c.solver), c.want)
	}
}

func TestTopcodersScoreIsNotReadFromTheAnswer(t *testing.T) {
	f := open(t, "tester = ['sh', '-exec', '{solver}']")
	exit := tester.Outcome{Tester: &tester.Exit{Relayed: true, Stdout: []byte("Score = 7.5\n")}}
	exit.Stdout = []byte("Score = 999\n")
	expect(t, "the score", outcome(f.ReadTester(exit)), "7.5")
}

func TestATesterThatGivesNoScoreOnFailure(t *testing.T) {
	f := openTester(t, chatty)
	for range maxLapses + 1 {
		expect(t, "a wrong answer", f.attempt(nil, "echo 5"), "invalid: …Out of range…")
	}
	expect(t, "a right answer", f.attempt(nil, rightSolver), "50")
}

func TestATesterTravelsWithItsFiles(t *testing.T) {
	f := openTester(t, named+"tool_files = ['usual.sh', 'game.sh']\n")
	archive, err := f.PackTester(t.Context(), build.Host())
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	sent, err := tester.Unpack(archive, dir)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(dir, "chatty.sh")); err == nil {
		t.Error("a file that the tester does not name was sent")
	}
	for _, name := range []string{"named.sh", "usual.sh", "game.sh"} {
		f.put(name, "exit 1")
	}
	expect(t, "elsewhere", f.attempt(sent, rightSolver), "50")

	f = open(t, "tester = ['sh', '../kit/t.sh', '--data=../kit/data', '{solver}', '{seed}']\n-- ../kit/t.sh --\n$2; cat ${1#*=}/score\n-- ../kit/data/score --\n9\n")
	if archive, err := f.PackTester(t.Context(), build.Host()); err != nil {
		t.Fatal(err)
	} else if sent, err = tester.Unpack(archive, t.TempDir()); err != nil {
		t.Fatal(err)
	}
	expect(t, "files outside the project", f.attempt(sent, ""), "9")

	f = open(t, "tester = ['./tester', '{solver}']\n-- tester --\n\x7fELF")
	_, err = f.PackTester(t.Context(), build.Platform{OS: "plan9", Arch: "arm"})
	expect(t, "another platform", fmt.Sprint(err), "…cannot run on plan9/arm…")
}
