package report

import (
	"math"
	"strings"
	"testing"

	"quench/internal/dev/storetest"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

func htmlOf(p *storetest.Project) []byte {
	p.Helper()
	html, err := HTML(p.Config)
	p.Must(err)
	return html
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

func TestScoreboardGivesNoVerdictAcrossConditions(t *testing.T) {
	for want, earlier := range map[string]result.Conditions{
		"<small>worse</small>":    {Tools: "vis", Worker: "w"},
		"the worker differed":     {Tools: "vis", Worker: "slow"},
		"cannot be compared</td>": {Tools: "buggy", Worker: "w"},
	} {
		p := storetest.New(t)
		a, b := p.Results(10, 1, 2), p.Results(10, 1, 1)
		for i := range a {
			a[i].Tools, a[i].Worker, b[i].Tools, b[i].Worker = earlier.Tools, earlier.Worker, "vis", "w"
		}
		p.AddRun("a", a)
		p.AddRun("b", b)
		if !strings.Contains(string(htmlOf(p)), want) {
			t.Errorf("after a run under %+v, the page lacks %q", earlier, want)
		}
	}
}

// No axis, interval or share may divide by zero, whatever little is stored.
func TestDegenerateResults(t *testing.T) {
	for _, score := range []float64{0, -5, 1e-300, 1e15, 1e300} {
		p := storetest.New(t)
		p.Config.TimeLimit = 0
		same := result.Result{Seed: math.MaxUint64, Verdict: result.OK, Score: score}
		same.Cases = []contest.Case{{Score: score, Features: map[string]float64{"density": 1}}}
		p.AddRun("interrupted", nil)
		p.AddRun("crashed", []result.Result{{Seed: 1, Verdict: result.Crashed}, {Seed: 2, Verdict: result.Crashed}})
		p.AddRun("one", []result.Result{same})
		p.AddRun("twin", []result.Result{same})
		p.Must(p.DB.AddStudy(&store.Study{}))
		var st store.Study
		p.Must(p.DB.AddStudy(&st))
		st.Outcome = &store.Outcome{Reason: "every run failed"}
		p.Must(p.DB.Advance(&st, []store.Trial{{Role: store.Search, Result: same}}, nil))

		html := string(htmlOf(p))
		for _, wrong := range []string{"NaN", "Inf", "ZgotmplZ", "%!"} {
			if i := strings.Index(html, wrong); i >= 0 {
				t.Errorf("with the score %g, the page has %q", score, html[i-80:i+20])
			}
		}
	}
}

// BenchmarkHTML reports on 20,000 SCLUSTER results, and on a study of 20,000 trials and 50 parameters.
func BenchmarkHTML(b *testing.B) {
	for name, fill := range map[string]func(*storetest.Project){
		"runs": func(p *storetest.Project) {
			for range 40 {
				p.AddRun("", p.Results(500, 60, 1))
			}
		},
		"study": func(p *storetest.Project) { p.AddStudy(50, 20_000, "panic") },
	} {
		b.Run(name, func(b *testing.B) {
			p := storetest.New(b)
			fill(p)
			size := 0
			for b.Loop() {
				size = len(htmlOf(p))
			}
			b.ReportMetric(float64(size)/1e6, "MB/page")
		})
	}
}
