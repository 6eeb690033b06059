package problem

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"quench/internal/results/result"
)

const project = `
-- go.mod --
module m
-- main.go --
package main
-- score.sh --
cat weights.txt
-- weights.txt --
1
-- ../beside.txt --
-- tools/vis --
#!/bin/sh
-- tools/score/main.go --
package main

import "m/rules"

func main() { println(rules.Factor) }
-- rules/rules.go --
package rules

const Factor = 1
-- tester.jar --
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
		command, declared string
		parts, others     []string
	}{
		{`'sh', 'score.sh', '{out}'`, "", []string{"score.sh"}, []string{"weights.txt", "main.go"}},
		{`'sh', 'score.sh'`, `'weights.txt', 'rules'`, []string{"score.sh", "weights.txt", "rules/new.txt"}, []string{"main.go"}},
		{`'tools/vis', '../beside.txt', '.', 'calls.log'`, "", []string{"tools/vis", "../beside.txt"}, []string{"main.go", "calls.log"}},
		{`'env', 'java', '-cp', 'classes:tester.jar', 'Judge'`, "", []string{"classes/Judge$1.class", "tester.jar"}, nil},
		{`'true', '--tables=tables'`, "", []string{"tables/a.txt", "tables/new/b.txt"}, []string{"tables/.swp", "tables/__pycache__/a.pyc"}},
	} {
		f := open(t, "score = ["+c.command+"]\ntool_files = ["+c.declared+"]"+project)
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
	f := open(t, "score = ['go', 'run', './tools/score']"+project)
	before := f.identity()
	f.put("rules/rules.go", "package rules\n\nconst Factor = 2\n")
	if f.identity() == before {
		t.Error("a package that it imports does not count")
	}
}

func TestIdentityFollowsTheSettings(t *testing.T) {
	const base = "score = ['sh', 'score.sh']\ngenerate = ['echo', '{seed}']\n"
	f := open(t, base+project)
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

func TestAMissingToolFileIsNamed(t *testing.T) {
	_, err := open(t, "score = ['true']\ntool_files = ['weihgts.txt']").Identity(t.Context())
	expect(t, "the error", fmt.Sprint(err), `contest.toml:2: tool_files has "weihgts.txt", which is not there…`)
}

// Stored results have digests of this form, which would be set apart if it changed.
func TestDigestsKeepTheirForm(t *testing.T) {
	if got := open(t, "score = ['sh', 'score.sh']\n-- score.sh --\necho 1\n").identity().Tools; got != "cf5496d8c2ec921d" {
		t.Errorf("got %s", got)
	}
}

func TestOneCommandHasOneScorer(t *testing.T) {
	f := open(t, "score = ['sh', 'score.sh', '../beside.txt']"+project)
	before := f.identity()
	f.put("score.sh", "echo 2")
	f.put("weights.txt", "3")
	expect(t, "after an edit", f.score(""), "1")
	var r result.Result
	if err := f.Describe(t.Context(), nil, &r); err != nil || r.Tools != before.Tools {
		t.Errorf("the result has %s, %v; want %s", r.Tools, err, before.Tools)
	}
	f.hears("score.sh has changed; this command goes on with its copy")
	if now, err := f.Identity(t.Context()); err != nil || now == before {
		t.Errorf("the edit does not count for the next command: %v", err)
	}
	f.put("../beside.txt", "edited")
	expect(t, "a file outside", fmt.Sprint(f.Describe(t.Context(), nil, &r)), "…beside.txt is part of the tool that scores, and has changed…")
}
