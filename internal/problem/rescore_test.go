package problem

import (
	"fmt"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// storeRun opens the project as a new command would, stores the scores of eight answers, and returns their Tools.
func (f *fixture) storeRun() result.Digest {
	f.t.Helper()
	must := func(err error) {
		f.t.Helper()
		if err != nil {
			f.t.Fatal(err)
		}
	}
	must(f.open())
	db, err := store.Open(f.root)
	must(err)
	defer db.Close()
	f.Remember(db)
	var results []result.Result
	for seed := range contest.Seed(8) {
		r := result.Result{Seed: seed, Verdict: result.OK, Answer: fmt.Appendln(nil, 100+seed)}
		test, err := f.Generate(f.t.Context(), seed)
		must(err)
		must(f.Describe(f.t.Context(), test, &r))
		score, err := f.Score(f.t.Context(), test, r.Answer)
		if r.Score = score.Total; err != nil {
			r.Verdict = result.Invalid
		}
		results = append(results, r)
	}
	var run store.Run
	_, err = db.AddRun(&run)
	must(err)
	_, err = db.Keeper(run.ID, len(results)).Keep(results)
	must(err)
	must(db.Record(&run, results, nil))
	return results[0].Tools
}

func TestAChangeInUndeclaredFilesIsObserved(t *testing.T) {
	for _, c := range []struct {
		name, script string
		data         []string // of each run
		want         string   // a letter for the scorer of each run
	}{
		{"weight", `echo $((answer * data))`, []string{"1", "1", "2", "2", "1"}, "aabba"},
		{"only the best answer", `echo $((answer < data ? answer : data))`, []string{"200", "106"}, "ab"},
		{"an answer turns valid", `[ $answer != $data ] && echo $answer`, []string{"103", "0"}, "ab"},
		{"random", `echo $((answer * data * 1000 + $(noise)))`, []string{"1", "1", "1", "2", "2"}, "aaabb"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			f := open(t, "generate = ['echo', '{seed}']\nscore = ['sh', 'score.sh', '{out}']")
			// The noise is a count of the calls, which takes each of its five values in turn.
			f.put("score.sh", fmt.Sprintf("noise() { echo >> %q; echo $(($(wc -l < %[1]q) %% 5)); }\n", t.TempDir()+"/calls")+
				"read answer < \"$1\"; read data < data.txt\n"+c.script)
			letters := make(map[result.Digest]rune)
			var got string
			for _, data := range c.data {
				f.put("data.txt", data+"\n")
				tools := f.storeRun()
				if letters[tools] == 0 {
					letters[tools] = 'a' + rune(len(letters))
				}
				got += string(letters[tools])
			}
			if got != c.want {
				t.Errorf("the scorers are %s, want %s", got, c.want)
			}
			f.hears("the scorer has changed: the kept answer to seed ")
		})
	}
}

func TestOtherTestsAreNoOtherScorer(t *testing.T) {
	f := open(t, "generate = ['echo', '{seed}']\nscore = ['cat', '{in}']")
	before := f.storeRun()
	f.put(contest.File, "generate = ['echo', '1{seed}']\nscore = ['cat', '{in}']")
	if after := f.storeRun(); after != before {
		t.Errorf("%s became %s", before, after)
	}
}
