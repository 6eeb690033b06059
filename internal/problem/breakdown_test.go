package problem

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
)

func TestAToolsOwnFailureIsNoVerdict(t *testing.T) {
	for _, script := range []string{
		"no-such-program",
		"sh no-such-script.sh",
		"cat weights.txt",
		"echo 'cp: write error: No space left on device' >&2; exit 1",
		"echo 'cp: write error: No space left on device' >&2; echo Score = 0",
		`echo "ModuleNotFoundError: No module named 'numpy'" >&2; exit 1`,
	} {
		expect(t, script, open(t, obedient+"invalid_scores = [0]\n").score(script), "error: …no verdict on the answer…")
	}
}

func TestARefusalIsCheckedAgainstAControl(t *testing.T) {
	broken := filepath.Join(t.TempDir(), "broken")
	valid := "[ -e " + broken + " ] && exit 1; echo 5"
	f := open(t, obedient)
	expect(t, "a valid answer", f.score(valid), "5")
	expect(t, "a wrong answer", f.score("echo overlap; exit 1"), "invalid: …overlap")
	if err := os.WriteFile(broken, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, "while the scorer is broken", f.score(valid), "error: …on an answer that it scored before…")
	expect(t, "a failure that passes", f.score("rm "+broken+" 2>&- && exit 1; echo 6"), "6")
}

// A series is a plan of one seed for each answer, and the worker that gives those answers.
// Where there is a tester, an answer stands for what that printed.
type series struct {
	answers, stored []string
	next            contest.Seed
	interactive     bool
}

func (s *series) Next(string, []string) (dispatch.Job, bool) {
	if s.Finished() {
		return dispatch.Job{}, false
	}
	s.next++
	return dispatch.Job{Seed: s.next - 1}, true
}

func (s *series) Solve(_ context.Context, job dispatch.Job) (tester.Outcome, error) {
	answer := s.answers[job.Seed]
	if s.interactive {
		return tester.Outcome{Tester: &tester.Exit{Log: []byte(answer), Stderr: answer, Late: answer == "hang"}}, nil
	}
	return tester.Outcome{Exit: process.Exit{Stdout: []byte(answer + "\n")}}, nil
}

func (s *series) Done(job dispatch.Job, r result.Result) error {
	s.stored[job.Seed] = string(r.Verdict)
	return nil
}

func (s *series) Forecast(string, []string) (contest.Seed, bool) { return 0, false }
func (s *series) Lost(dispatch.Job)                              {}
func (s *series) Commit() error                                  { return nil }
func (s *series) Finished() bool                                 { return int(s.next) == len(s.answers) }
func (s *series) Name() string                                   { return "series" }
func (s *series) Slots() int                                     { return 1 }
func (s *series) Gone() bool                                     { return false }

// run returns the verdicts that a run of these answers would store, and its error.
func (f *fixture) run(answers string) string {
	s := &series{answers: strings.Fields(answers), interactive: f.config.Tester != nil}
	s.stored = make([]string, len(s.answers))
	err := dispatch.Run(f.t.Context(), s, f.Problem, time.Minute, dispatch.Pool{Workers: []dispatch.Worker{s}})
	return fmt.Sprint(strings.Fields(strings.Join(s.stored, " ")), " after ", int(s.next), ": ", err)
}

const scripted = "generate = ['echo', '{seed}']\nscore = ['sh', 'score.sh', '{out}']\n"

func TestRefusalsBeforeTheFirstScore(t *testing.T) {
	const (
		reads   = `read answer < "$1"; `
		terse   = `grep -sx '[0-9]*' "$1" || { echo WA; exit 1; }` // says the same of a missing file
		stopped = "[] after %d: …no answer has got a score…%s…no verdict on the answer…"
	)
	many := strings.Repeat("x ", 12)
	for _, c := range []struct{ name, config, script, answers, want string }{
		{"crash", "", "echo Kaputt >&2; exit 1", "1 2", fmt.Sprintf(stopped, 2, "Kaputt…file is missing")},
		{"syntax error", "", "fi; " + reads, many, fmt.Sprintf(stopped, 10, "file is missing")},
		{"signal", "", "kill -SEGV $$", "1", fmt.Sprintf(stopped, 1, "file is missing")},
		{"empty script", "", "", "1", fmt.Sprintf(stopped, 1, "printed nothing")},
		{"words with a path", "", `echo "usage: not $1" >&2`, "1 2", fmt.Sprintf(stopped, 2, "usage")},
		{"fault that passes", "", reads + `[ $answer = 3 ] && touch "$MENDED"; [ -e "$MENDED" ] && echo $answer`, "1 x 3", "[ok invalid ok] after 3: <nil>"},
		{"wrong at first", "", terse, "x x 3", "[invalid invalid ok] after 3: <nil>"},
		{"always wrong", "", reads + `echo "illegal: $answer"; exit 1`, many, fmt.Sprint(strings.Fields(strings.Repeat("invalid ", 12)), " after 12: <nil>")},
		{"always wrong, in one word", "", terse, "x", "[invalid] after 1: <nil>"},
		{"always wrong, in silence", "", reads + "exit 1", "x", "[invalid] after 1: <nil>"},
		{"always wrong, by its score", "invalid_scores = [0]", "echo 0", "x", "[invalid] after 1: <nil>"},
	} {
		t.Setenv("MENDED", filepath.Join(t.TempDir(), "mended"))
		expect(t, c.name, open(t, scripted+c.config+"\n-- score.sh --\n"+c.script).run(c.answers), c.want)
	}
	const hangs = "inputs = 'in'\nscore = ['sh', '-c', 'sleep 600', '{out}']\ntool_time_limit = '1ms'\n-- in/0 --\n-- in/1 --\n-- in/2 --\n"
	expect(t, "a hang", open(t, hangs).run("1"), fmt.Sprintf(stopped, 1, "took more than 1ms"))
	expect(t, "hangs", open(t, hangs).run(many), fmt.Sprintf(stopped, maxLapses, "took more than 1ms"))
	for printed, want := range map[string]string{
		"hang":         fmt.Sprintf(stopped, 1, "took more than"),
		"hang Score=5": "[invalid ok] after 2: <nil>",
		"illegal":      "[invalid] after 1: <nil>",
	} {
		expect(t, "a tester's "+printed, open(t, "tester = ['true', '{solver}', '{seed}']").run(printed), want)
	}
}

func TestKeptAnswersAreTheFirstControl(t *testing.T) {
	const sound = `grep -sx '[0-9]*' "$1"`
	for script, want := range map[string]string{
		sound:                                   "[invalid] after 1: <nil>",
		sound + " # edited":                     "[invalid] after 1: <nil>",
		`read answer < "$1"; echo $((answer/))`: "[] after 1: …refuses the kept answers…",
	} {
		f := open(t, scripted)
		f.put("score.sh", sound)
		f.storeRun()
		f.put("score.sh", script)
		db, err := store.Open(f.root)
		if err != nil || f.open() != nil {
			t.Fatal("cannot open the project again:", err)
		}
		f.Remember(db)
		expect(t, script, f.run("x"), want)
		db.Close()
	}
}
