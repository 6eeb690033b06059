package scoretable

import (
	"fmt"
	"strings"
	"testing"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

func read(text string, opt Options) string {
	results, err := Read("t.csv", []byte(text), opt)
	if err != nil {
		return err.Error()
	}
	var rows []string
	for _, r := range results {
		if r.Verdict == result.OK {
			rows = append(rows, fmt.Sprintf("%d=%.10g", r.Seed, r.Score))
		} else {
			rows = append(rows, fmt.Sprintf("%d=%s", r.Seed, r.Verdict))
		}
	}
	return strings.Join(rows, " ")
}

func TestEveryWayOfSavingGivesTheSameScores(t *testing.T) {
	for _, text := range []string{
		"test\tscore\n0\t1234567\n7\t-12.5\n",
		"0,1234567\n7,-12.5",
		"score,seed\n(points),(id)\n1234567,0\n-12.5,7",
		"  0   1234567 \n  7     -12.5\n",
		"\ufeff\"Seed\",\"Score\"\r\n\"0\",\"1,234,567\"\r\n\"7\",\"-12.5\"\r\n,\r\n",
		"sep=;\rSeed;Score;Note\r0;1.234.567;a, b\r7;-12,5;\"two\rlines\"\r",
		"0;1\u00a0234\u00a0567\n7;−12,50\n",
		"Scores,,\n,,\n,0,1234567\n,7,-12.5\n,Total,1234554.5\n",
		"My scores, as of May\n0\t1234567\n7\t-12.5\n",
		"time, score, test, seed\n3, 1234567, a, 0\n4, -12.5, b, 7\n",
		"# score seed\n1234567 0\n# slow\n-1.25e1 7\n",
		"シード,スコア\nin/0000.txt,1.234567E+06\n7.0,-12.5\n",
		"seed\tnote\tscore\n0\ta; b\t1234567\n7\t\t-12.5\n",
	} {
		if got := read(text, Options{}); got != "0=1234567 7=-12.5" {
			t.Errorf("%q: %s", text, got)
		}
	}
}

func TestWhatIsAmbiguousIsRefusedUntilItIsSettled(t *testing.T) {
	for _, test := range []struct {
		text, refusal string
		opt           Options
		want          string
	}{
		{"1,12,5\n", "3 columns and no header; choose with --seed-column and --score-column", Options{SeedColumn: "1", ScoreColumn: "3"}, "1=5"},
		{"seed,old,new\n1,2,3\n", `header is ["seed" "old" "new"]; choose with --score-column`, Options{ScoreColumn: "New"}, "1=3"},
		{"seed,score,score\n1,2,3\n", "several columns called score", Options{ScoreColumn: "2"}, "1=2"},
		{"1;12.345\n2;7\n", "t.csv:1: the score 12.345 may be 12.345 or 12345", Options{Decimal: ","}, "1=12345 2=7"},
		{"1\t7\n2\t12,345\n", "t.csv:2: the score 12,345 may be 12345 or 12.345", Options{Decimal: ","}, "1=7 2=12.345"},
	} {
		if got := read(test.text, Options{}); !strings.Contains(got, test.refusal) {
			t.Errorf("%q: got %s, want %s", test.text, got, test.refusal)
		}
		if got := read(test.text, test.opt); got != test.want {
			t.Errorf("%q with %+v: got %s, want %s", test.text, test.opt, got, test.want)
		}
	}
}

func TestAReadyTestGoesByItsName(t *testing.T) {
	opt := Options{Inputs: map[contest.Seed]string{0: "large/1.txt", 1: "large/2.txt", 2: "small/1.txt", 3: "kroA100.tsp"}}
	for text, want := range map[string]string{
		"in/small/1.txt,5\nout\\large\\1.out,6\n": "2=5 0=6",
		"case,score\nkroA100,5\n1,6\n9.txt,7\n":   "3=5 1=6 9=7",
		"1.txt,5\n":                               `t.csv:1: the seed "1.txt" names none of the inputs, and seed 1 is that of large/2.txt`,
	} {
		if got := read(text, opt); !strings.HasPrefix(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}

func TestFailuresAndFaults(t *testing.T) {
	for text, want := range map[string]string{
		"1\t12.345\n":                                "1=12.345",
		"1,TLE\n2,5\n3,invalid\n":                    "1=late 2=5 3=invalid",
		"seed,verdict,score\n1,WA,9\n2,ok,5\n3,RE\n": "1=invalid 2=5 3=crashed",
		"seed,score\n1,12,5\n":                       "t.csv:2: this row has 3 cells and the header 2",
		"1,\n2,5\n":                                  `t.csv:1: the score "" is not a number`,
		"1,5\n2,NaN\n":                               `t.csv:2: the score "NaN" is not a number`,
		"1,5\n2,98%\n":                               `t.csv:2: the score "98%" is not a number`,
		"1,5\n2,1e999\n":                             `t.csv:2: the score "1e999" is not a number`,
		"1;1.5\n2;2,5\n":                             `t.csv:2: the score "2,5" has another decimal mark`,
		"1,1.23457E+11\n":                            "has lost digits",
		"1,5\n\n1,6\n":                               "t.csv:3: seed 1 is on line 1 too",
		"1,5\n#N/A,6\n":                              `t.csv:2: the seed "#N/A" is not`,
		"0001.txt,TLE\n0002.txt,5\n":                 "1=late 2=5",
		"1,5\n,5\n":                                  "t.csv:2: the seed is missing",
		"1.5,5\n":                                    `t.csv:1: the seed "1.5" is not a whole number`,
		"seed,score,note\n1,5,\"a\n2,6,b\n":          "on line 2",
		"seed,score,note\n0,4\n1,5,\"a\n2,6,\"b\"\n": "t.csv: record on line 3",
		"5\n6\n":       "is not a table",
		"seed,score\n": "is not a table",
		"":             "is not a table",
	} {
		if got := read(text, Options{}); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
}
