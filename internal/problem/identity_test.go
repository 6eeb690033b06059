package problem

import (
	"os"
	"path/filepath"
	"testing"

	"quench/internal/results/result"
)

const toolFiles = `
-- go.mod --
module m
-- main.go --
package main
-- score.sh --
. ./lib/rules.sh # see notes.txt
calls=calls.txt
echo x >> $calls
cat weights.txt "$1"
-- lib/rules.sh --
-- weights.txt --
-- calls.txt --
-- notes.txt --
-- tools/vis --
#!/bin/sh
exec python3 "$(dirname "$0")/judge.py" "$@"
-- tools/judge.py --
from rules import cost
HISTORY = "history.csv"
open(HISTORY, "a")
-- tools/rules.py --
-- tools/other.py --
-- history.csv --
-- tools/score/main.go --
package main

import "m/rules"

const table = "weights.txt"

func main() { println(rules.Factor, table) } // see "notes.txt"
-- rules/rules.go --
package rules

const Factor = 1
-- kit/Cargo.toml --
-- kit/src/lib.rs --
-- kit/in/0000.txt --
-- tester.jar --
-- classes/Judge.class --
-- classes/Judge$1.class --
-- tables/a.txt --
`

func (f *fixture) identity() Identity {
	f.t.Helper()
	if err := f.open(); err != nil {
		f.t.Fatal(err)
	}
	id, err := f.Identity(f.t.Context())
	if err != nil {
		f.t.Fatal(err)
	}
	return id
}

func TestToolsAreKnownByWhatTheyAreMadeOf(t *testing.T) {
	for _, c := range []struct {
		command       string
		parts, others []string
	}{
		{`'sh', 'score.sh', '{out}'`, []string{"score.sh", "lib/rules.sh", "weights.txt"}, []string{"calls.txt", "notes.txt", "main.go"}},
		{`'sh', '-c', 'sh score.sh $0 | tail -1', '{out}'`, []string{"score.sh", "lib/rules.sh"}, nil},
		{`'env', 'A=1', 'tools/vis'`, []string{"tools/vis", "tools/judge.py", "tools/rules.py"}, []string{"tools/other.py", "history.csv"}},
		{`'env', 'python3', '-m', 'tools.judge'`, []string{"tools/judge.py", "tools/rules.py"}, nil},
		{`'sh', '-c', 'cd kit && cargo run -r --bin vis'`, []string{"kit/Cargo.toml", "kit/src/lib.rs"}, []string{"kit/in/0000.txt"}},
		{`'env', 'java', '-jar', 'tester.jar'`, []string{"tester.jar"}, nil},
		{`'env', 'java', '-cp', 'classes', 'Judge'`, []string{"classes/Judge$1.class"}, nil},
		{`'true', '--tables=tables'`, []string{"tables/a.txt", "tables/new.txt"}, nil},
		{`'sh', '-c', 'go run ./tools/score'`, []string{"rules/rules.go", "weights.txt"}, []string{"main.go", "notes.txt"}},
		{`'go', 'run', './tools/score'`, []string{"weights.txt"}, []string{"main.go", "notes.txt", "rules/rules.go"}},
		{`'sh', '-c', 'm=1; echo usage: ./solver {solver}'`, nil, []string{"solver", "m"}},
	} {
		f := open(t, "score = ["+c.command+"]"+toolFiles)
		f.put("solver", "\x7fELF\x00")
		f.put("m", "\x7fELF\x00")
		before := f.identity()
		for _, name := range c.others {
			f.put(name, f.get(name)+"\n")
		}
		if f.identity() != before {
			t.Errorf("%s: one of %v counts", c.command, c.others)
		}
		for _, name := range c.parts {
			f.put(name, f.get(name)+"\n")
			after := f.identity()
			if after.Tools == before.Tools || after.Tests != before.Tests {
				t.Errorf("%s: after a change in %s, %v became %v", c.command, name, before, after)
			}
			before = after
		}
	}
}

func TestAGoToolIsKnownAsBuilt(t *testing.T) {
	f := open(t, "score = ['go', 'run', './tools/score']"+toolFiles)
	before := f.identity()
	f.put("rules/rules.go", "package rules\n\nconst Factor = 2\n")
	if f.identity() == before {
		t.Error("a package that it imports does not count")
	}
}

func TestIdentityFollowsTheSettings(t *testing.T) {
	const base = "score = ['sh', 'score.sh']\ngenerate = ['echo', '{seed}']\n"
	f := open(t, base+toolFiles)
	before := f.identity()
	for _, c := range []struct {
		config       string
		tools, tests bool // whether they change
	}{
		{base + "time_limit = '5s'\ninvalid_scores = []", false, false},
		{base + "invalid_scores = [0]", true, false},
		{base + "score_pattern = '(.*)'", true, false},
		{"score = ['sh', 'score.sh', '2']\ngenerate = ['echo', '{seed}']", true, false},
		{"score = ['sh', 'score.sh']\ngenerate = ['echo', '{seed}0']", false, true},
		{"score = ['sh', 'score.sh']\ninputs = 'tables'", false, true},
		{"tester = ['sh', 'score.sh', '{solver}', '{seed}']", true, true},
	} {
		f.put("contest.toml", c.config)
		if after := f.identity(); after.Tools != before.Tools != c.tools || after.Tests != before.Tests != c.tests {
			t.Errorf("%s: %v became %v", c.config, before, after)
		}
	}

	f.put("contest.toml", base)
	moved := filepath.Join(t.TempDir(), "moved")
	if err := os.Rename(f.root, moved); err != nil {
		t.Fatal(err)
	}
	if f.root = moved; f.identity() != before {
		t.Error("the project's place counts")
	}
}

func TestAChangeDuringARunIsSeen(t *testing.T) {
	f := open(t, "score = ['sh', 'score.sh']"+toolFiles)
	describe := func(test string) (r result.Result) {
		if err := f.Describe(t.Context(), []byte(test), &r); err != nil {
			t.Fatal(err)
		}
		return r
	}
	first, second := describe("1"), describe("2")
	f.hears("")
	f.put("weights.txt", "new")
	if third := describe("1"); first.Tools != second.Tools || first.Test == second.Test || first.Tools == third.Tools || first.Test != third.Test {
		t.Errorf("got %v, %v and %v", first, second, third)
	}
	f.hears("weights.txt has changed just now")
}
