package store

import (
	"archive/zip"
	"database/sql/driver"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"modernc.org/sqlite"

	"quench/internal/results/result"
)

// released returns a project with the database of version 1 that commit cf56366 wrote: three
// runs, and a study that was killed after 40 trials, with its write-ahead log as that left it.
func released(t *testing.T) (root string) {
	return unzipped(t, "testdata/version1.zip")
}

func unzipped(t *testing.T, name string) (root string) {
	t.Helper()
	archive, err := zip.OpenReader(name)
	if err != nil {
		t.Fatal(err)
	}
	defer archive.Close()
	root = t.TempDir()
	if err := os.CopyFS(root, archive); err != nil {
		t.Fatal(err)
	}
	return root
}

// unmigrated opens a database as it is.
func unmigrated(t *testing.T, root string) *Store {
	t.Helper()
	s := &Store{dir: filepath.Join(root, Dir)}
	must(0, s.connect(""))
	t.Cleanup(func() { s.Close() })
	return s
}

// dump returns the version, and every value in the columns that version 1 has, but for the parts of a study that version 3 rewrites.
func dump(t *testing.T, s *Store) (version int, rows []string) {
	t.Helper()
	if err := s.db.QueryRow("PRAGMA user_version").Scan(&version); err != nil {
		t.Fatal(err)
	}
	const result = "seed, verdict, reason, score, time, memory, stderr, worker"
	for _, query := range []string{
		"json_array(id, name, created, git_commit, program, constants, time_limit) FROM runs",
		"json_array(run, " + result + ", cases) FROM results",
		"json_array(id, created, git_commit, json_remove(setup, '$.problem', '$.space[1].choices'), seed, " +
			"budget_runs, budget_time, spent_runs, spent_time, challenger) FROM studies",
		"json_array(study, number, role, constants, " + result + ") FROM trials",
		"json_array(study, runs, step) FROM steps",
	} {
		more, err := list(s, func(row *string) []any { return []any{row} }, "SELECT "+query+" ORDER BY rowid")
		if err != nil {
			t.Fatal(err)
		}
		rows = append(rows, more...)
	}
	return version, rows
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheReleasedDatabaseOpensWhole(t *testing.T) {
	_, before := dump(t, unmigrated(t, released(t)))
	s := open(t, released(t))
	if version, after := dump(t, s); version != len(migrations()) || len(after) != 3+17+1+40+2 || !slices.Equal(before, after) {
		t.Fatalf("version %d has %d rows, of %d before", version, len(after), len(before))
	}
	base := must(s.Run("base"))
	if results := must(s.Results(base.ID)); base.Partial || len(results) != 8 || results[7].Score != 1464.329 {
		t.Errorf("got %+v with %+v", base, results)
	}
	if cases := must(s.Results(must(s.Run("cases")).ID))[0].Cases; len(cases) == 0 || cases[0].Features["K"] == 0 {
		t.Errorf("the cases are %+v", cases)
	}
	study := must(s.Studies())[0]
	if !isClosed(study) || len(study.Space) == 0 || study.Spent.Runs != 41 || len(must(s.Steps(study.ID))[1].State) == 0 {
		t.Errorf("got %+v", study)
	}
	next := Trial{Number: 41, Role: Search, Result: result.Result{Verdict: result.OK, Tools: "t", Data: map[string]float64{"moves": 5}}}
	if err := s.Advance(&study, []Trial{next}, nil); err != nil {
		t.Fatal(err)
	}
	same(t, next)(must(s.Trials(study.ID))[40], nil)
}

func isClosed(study Study) bool {
	return study.Outcome != nil && reflect.DeepEqual(*study.Outcome, Outcome{Reason: "it was unfinished when quench was upgraded"})
}

// Commit e1d980f wrote version2.zip: a run, a race against it, a study that won, and one that was interrupted after 22 trials.
func TestTheDatabaseOfVersion2OpensWhole(t *testing.T) {
	const archive = "testdata/version2.zip"
	old := unmigrated(t, unzipped(t, archive))
	version, before := dump(t, old)
	var outcome Outcome
	if err := old.db.QueryRow("SELECT outcome FROM studies WHERE id = 1").Scan(asJSON{&outcome}); err != nil || version != 2 {
		t.Fatalf("version %d: %v", version, err)
	}
	s := open(t, unzipped(t, archive))
	if _, after := dump(t, s); len(after) != 2+16+2+86+4 || !slices.Equal(before, after) {
		t.Fatalf("it has %d rows, of %d before", len(after), len(before))
	}
	for _, table := range []string{"runs", "results", "rivals", "trials"} {
		columns := must(list(old, oneColumn[string], "SELECT name FROM pragma_table_info(?)", table))
		query := "SELECT json_array(" + strings.Join(columns, ", ") + ") FROM " + table + " ORDER BY rowid"
		same(t, must(list(old, oneColumn[string], query)))(list(s, oneColumn[string], query))
	}
	if runs := must(s.Runs()); len(runs) != 2 || runs[1].Against != runs[0].ID || len(must(s.Results(runs[1].ID))) != 8 {
		t.Errorf("the runs are %+v", runs)
	}
	same(t, []bool{true, true})(list(s, oneColumn[bool], "SELECT has_logs FROM runs"))
	if rivals := must(s.Rivals(must(s.Run("idea")).ID)); len(rivals) != 8 {
		t.Errorf("the race has %d results of its rival", len(rivals))
	}
	studies := must(s.Studies())
	won, interrupted := studies[0], studies[1]
	if !outcome.Adopted || !reflect.DeepEqual(*won.Outcome, outcome) || !slices.Equal(won.Space[1].Options(), []string{"slow", "quick"}) {
		t.Errorf("the study that won is %+v, with %+v", won, won.Outcome)
	}
	if trials := must(s.Trials(interrupted.ID)); !isClosed(interrupted) || len(trials) != 22 || interrupted.Spent.Runs != 24 {
		t.Errorf("the interrupted study is %+v, with %d trials", interrupted, len(trials))
	}
}

// havoc changes every run and trial, and writes more than SQLite holds back in memory.
const havoc = `DELETE FROM results; UPDATE trials SET stderr = hex(zeroblob(50000));`

func TestAMigrationThatIsKilledLosesNothing(t *testing.T) {
	const victim = "QUENCH_TEST_MIGRATE"
	if root := os.Getenv(victim); root != "" {
		sqlite.MustRegisterScalarFunction("die", 0, func(*sqlite.FunctionContext, []driver.Value) (driver.Value, error) {
			fmt.Println("dying")
			must(os.FindProcess(os.Getpid())).Kill()
			select {}
		})
		t.Fatal(unmigrated(t, root).migrate(append(migrations(), havoc+"SELECT die();")))
	}
	_, before := dump(t, unmigrated(t, released(t)))
	root := released(t)
	cmd := exec.Command(os.Args[0], "-test.run="+t.Name())
	cmd.Env = append(os.Environ(), victim+"="+root)
	if out, err := cmd.CombinedOutput(); err == nil || string(out) != "dying\n" {
		t.Fatalf("the migration was not killed: %v\n%s", err, out)
	}
	if log := must(os.Stat(filepath.Join(root, Dir, fileName+"-wal"))); log.Size() < 1e6 {
		t.Fatalf("the log has only %d bytes, so nothing was half written", log.Size())
	}
	if version, after := dump(t, unmigrated(t, root)); version != 1 || !slices.Equal(before, after) {
		t.Errorf("the kill left version %d with %d rows of %d", version, len(after), len(before))
	}
	if version, after := dump(t, open(t, root)); version != len(migrations()) || !slices.Equal(before, after) {
		t.Errorf("the next try gave version %d with %d rows of %d", version, len(after), len(before))
	}
}

func TestAMigrationThatFailsChangesNothing(t *testing.T) {
	s := unmigrated(t, released(t))
	_, before := dump(t, s)
	if err := s.migrate(append(migrations(), havoc+"rubbish")); err == nil || !strings.Contains(err.Error(), "stays as it was") {
		t.Errorf("got %v", err)
	}
	if version, after := dump(t, s); version != 1 || !slices.Equal(before, after) {
		t.Errorf("it left version %d with %d rows of %d", version, len(after), len(before))
	}
}
