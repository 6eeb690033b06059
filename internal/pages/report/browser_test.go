package report

import (
	"math"
	"strings"
	"testing"
	"time"

	"quench/internal/dev/browsertest"
	"quench/internal/dev/storetest"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

const markup = `</script></svg><img src=x onerror="throw 1">`

func TestInBrowser(t *testing.T) {
	b := browsertest.Start(t)

	p := storetest.New(t)
	p.AddRun("baseline", p.Results(30, 60, 1))
	p.AddRun("elastic", p.Results(30, 60, 0.97))
	p.AddRun(markup, p.Results(20, 60, 0.9702))
	broken := p.Results(30, 60, 0.98)
	broken[6] = result.Result{Seed: 7, Verdict: result.Crashed, Reason: "exit status 2", Stderr: markup}
	broken[8] = result.Result{Seed: 9, Verdict: result.Late, Reason: "over the time limit", Time: 5500 * time.Millisecond}
	p.AddRun("risky", broken)
	p.AddStudy(2, 40, "")
	p.AddStudy(8, 900, markup)
	b.Open(htmlOf(p))

	b.Expect("#scoreboard tbody tr:nth-child(1)", "1. elastic", "leader")
	b.Expect("#scoreboard tbody tr:nth-child(2)", markup, "no clear difference")
	b.Expect("#scoreboard tbody tr:nth-child(3)", "baseline", "+4.", "worse")
	b.Expect("#scoreboard tbody tr:nth-child(4)", "risky", "1 crashed", "1 late", "5.5 s of 5 s")
	b.Expect("#scoreboard .plots", "Scores", "Times against the limit", markup)
	b.Expect("#splits", "Cost by density", "Difference by density", markup)
	b.Expect("#furthest", "risky", "7 ✕ crashed", "quench view --run risky --seed 7 -o 7.html")
	b.Expect(".study", "Study 2 ✓ adopted", "Progress", "The race", "ElasticShare0 50%", "ElasticShare0 30 → 1 log ! at its bound", "18 crashed", markup)
	if plots := b.Count(".study[open] .paths .plot"); plots != 8 {
		t.Errorf("%d paths of 8 parameters", plots)
	}
	b.CheckLayout("report")

	// Seeds sort as numbers, and failures come after every score in both directions.
	b.Expect("#rows tr", "1 elastic")
	b.Click("[data-key=seed]")
	b.Expect("#rows tr", "30 elastic")
	for _, direction := range []float64{1, -1} {
		b.Click("[data-key=score]")
		scores := browsertest.Eval[[]float64](b, `[...$("rows").rows].map(row => Number(row.cells[2].innerText.replaceAll(",", "")))`)
		for i := 1; i < len(scores); i++ {
			if scores[i-1] == 0 || direction*(scores[i]-scores[i-1]) <= 0 {
				t.Fatalf("sorted in direction %g, the scores are %.0f", direction, scores)
			}
		}
	}
	b.Click("#next")
	b.Expect("#range", "21–40 of 110")
	b.Click("#failures")
	b.Expect("#range", "1–2 of 2")
	b.Click("#rows summary")
	b.Expect("#rows tr", "7 risky ✕ crashed", markup)
	if images := b.Count("img"); images > 0 {
		t.Errorf("text became %d elements", images)
	}

	// A talkative solver on 20,000 seeds.
	p = storetest.New(t)
	many := p.Results(20_000, 1, 1)
	for i := range many {
		many[i].Stderr = strings.Repeat("talk ", 100)
	}
	p.AddRun(strings.Repeat("long", 50), many)
	html := htmlOf(p)
	if len(html) > 4e6 {
		t.Errorf("the page has %d bytes", len(html))
	}
	b.Open(html)
	b.Click("[data-key=seed]")
	b.Expect("#rows tr", "20000 long")
	b.Expect("#range", "1–20 of 20,000")
	b.CheckLayout("report-large")
}

func TestFiguresAndChangedToolsInBrowser(t *testing.T) {
	b := browsertest.Start(t)
	p := storetest.New(t)
	p.Config.Problem, p.Config.Goal, p.Config.Scoring = "", contest.Max, contest.Relative
	results := func(tools result.Digest, score func(n float64) float64) []result.Result {
		results := p.Results(40, 0, 1)
		for i := range results {
			r, n := &results[i], float64(10+i*7%40)
			r.Tools, r.Score, r.CPU = tools, math.Round(score(n)*(1+0.01*p.Rand.NormFloat64())), r.Time-time.Second
			r.Features, r.Data = map[string]float64{"N": n}, map[string]float64{"iterations": math.Round(1e8 / n), markup: 0.5}
		}
		return results
	}
	p.AddRun("buggy", results("old", func(n float64) float64 { return 1e6 * n }))
	p.AddRun("base", results("new", func(n float64) float64 { return 1000 * n }))
	idea := results("new", func(n float64) float64 { return n * (1100 - 5*n) })
	idea[12].Score /= 2
	p.AddRun("my idea", idea)
	b.Open(htmlOf(p))

	b.Expect("#scoreboard tbody tr:nth-child(1)", "1. base", "99.", "CPU 3.")
	b.Expect("#scoreboard tbody tr:nth-child(3)", "3. buggy", "from before the scorer changed", "cannot be compared")
	b.Expect("#splits", "Score by N", "Difference by N", "Score by iterations", "Difference by iterations")
	b.Expect("#furthest tbody tr", "13 5", "base")
	b.Expect("#furthest", "quench view --run 'my idea' --seed 13")
	b.Expect("#results thead", "CPU", "N", markup, "iterations")
	b.Click("[data-key=figure2]")
	b.Expect("#rows tr", "49 0.5 2,040,816")
	if images := b.Count("img"); images > 0 {
		t.Errorf("text became %d elements", images)
	}
	b.CheckLayout("report-figures")
}
