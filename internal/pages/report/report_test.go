package report

import (
	"math"
	"slices"
	"strings"
	"testing"

	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

// scored returns a run with scores on the seeds from first on. A score of 0 is a crash.
func scored(name string, first contest.Seed, scores ...float64) *entry {
	e := &entry{Run: store.Run{Name: name}}
	for i, score := range scores {
		r := result.Result{Seed: first + contest.Seed(i), Verdict: result.OK, Score: score}
		if score == 0 {
			r.Verdict = result.Crashed
		}
		e.results = append(e.results, r)
	}
	e.Usage = usageOf(e.results)
	return e
}

func TestRanking(t *testing.T) {
	tests := []struct {
		name    string
		goal    contest.Goal
		scoring contest.Scoring
		entries []*entry // the best first
	}{
		{"lower is better", contest.Min, contest.Sum, []*entry{scored("a", 1, 1, 2), scored("b", 1, 2, 2)}},
		{"higher is better", contest.Max, contest.Sum, []*entry{scored("a", 1, 2, 2), scored("b", 1, 1, 2)}},
		{"negative scores", contest.Max, contest.Sum, []*entry{scored("a", 1, -1, -2), scored("b", 1, -2, -2)}},
		{"a crash is no bargain", contest.Min, contest.Sum, []*entry{scored("a", 1, 9, 9), scored("b", 1, 1, 0), scored("c", 1, 0, 0)}},
		{"relative scoring", contest.Min, contest.Relative, []*entry{scored("a", 1, 1, 110), scored("b", 1, 2, 100)}},
		{"easy seeds are no merit", contest.Min, contest.Sum, []*entry{
			scored("a", 1, 1, 1, 1, 1, 1, 100), scored("b", 1, 2, 2, 2, 2, 2),
		}},
		{"not even in a tie", contest.Min, contest.Sum, []*entry{
			scored("a", 1, 1, 1, 1, 1, 1, 100), scored("b", 1, 1, 1, 1, 1, 1),
		}},
		{"nor is one lucky seed", contest.Min, contest.Sum, []*entry{
			scored("a", 1, 5, 5, 5, 5, 5), scored("b", 1, 1), scored("c", 100, 2),
		}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			reversed := slices.Clone(test.entries)
			slices.Reverse(reversed)
			for _, given := range [][]*entry{test.entries, reversed} {
				for i, e := range newScoreboard(given, test.goal, test.scoring).Entries {
					if e != test.entries[i] {
						t.Errorf("%s has rank %d", e.Name, e.Rank)
					}
				}
			}
		})
	}
}

func TestRankingBesideABestOfZero(t *testing.T) {
	perfect, near, far := scored("perfect", 1, 1, 1), scored("near", 1, 1, 1), scored("far", 1, 1000, 1000)
	perfect.results[0].Score, perfect.results[1].Score = 0, 0
	near.ID, far.ID = 1, 2
	if got := newScoreboard([]*entry{perfect, near, far}, contest.Min, contest.Relative).Entries; got[0] != perfect || got[1] != near {
		t.Errorf("the order is %s, %s, %s", got[0].Name, got[1].Name, got[2].Name)
	}
}

func TestNothingStored(t *testing.T) {
	config := &contest.Config{Root: t.TempDir(), Goal: contest.Max}
	html, err := HTML(config)
	if err != nil || !strings.Contains(string(html), "no runs yet") || !strings.Contains(string(html), "no studies yet") {
		t.Errorf("error %v, page\n%s", err, html)
	}
	if store.Exists(config.Root) {
		t.Error("the report made a store")
	}
	if _, err := HTML(&contest.Config{Root: config.Root}); err == nil {
		t.Error("scores were ranked without a goal")
	}
}

// No axis, interval or share may divide by zero, whatever little is stored.
func TestDegenerateResults(t *testing.T) {
	for _, score := range []float64{0, -5, 1e-300, 1e15, 1e300} {
		p := newProject(t)
		p.config.TimeLimit = 0
		same := result.Result{Seed: math.MaxInt64, Verdict: result.OK, Score: score}
		same.Cases = []contest.Case{{Score: score, Features: map[string]float64{"density": 1}}}
		p.addRun("interrupted", nil)
		p.addRun("crashed", scored("", 1, 0, 0).results)
		p.addRun("one", []result.Result{same})
		p.addRun("twin", []result.Result{same})
		p.must(p.db.AddStudy(&store.Study{}))
		var st store.Study
		p.must(p.db.AddStudy(&st))
		st.Outcome = &store.Outcome{Reason: "every run failed"}
		p.must(p.db.Advance(&st, []store.Trial{{Role: store.Search, Result: same}}, nil))

		html := string(p.html())
		for _, wrong := range []string{"NaN", "Inf", "ZgotmplZ", "%!"} {
			if i := strings.Index(html, wrong); i >= 0 {
				t.Errorf("with the score %g, the page has %q", score, html[i-80:i+20])
			}
		}
	}
}

// BenchmarkHTML reports on 20,000 SCLUSTER results, and on a study of 20,000 trials and 50 parameters.
func BenchmarkHTML(b *testing.B) {
	for name, fill := range map[string]func(*project){
		"runs": func(p *project) {
			for range 40 {
				p.addRun("", p.results(500, 60, 1))
			}
		},
		"study": func(p *project) { p.addStudy(50, 20_000, "panic") },
	} {
		b.Run(name, func(b *testing.B) {
			p := newProject(b)
			fill(p)
			size := 0
			for b.Loop() {
				size = len(p.html())
			}
			b.ReportMetric(float64(size)/1e6, "MB/page")
		})
	}
}
