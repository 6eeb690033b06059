package report

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// A project fills a store with made-up results.
type project struct {
	testing.TB
	config *contest.Config
	db     *store.Store
	rng    *rand.Rand
}

func newProject(t testing.TB) *project {
	t.Helper()
	config := &contest.Config{Root: t.TempDir(), Problem: "scluster", Scoring: contest.Sum, TimeLimit: 5 * time.Second}
	p := &project{TB: t, config: config, rng: rand.New(rand.NewPCG(1, 2))}
	var err error
	p.db, err = store.Open(config.Root)
	p.must(err)
	t.Cleanup(func() { p.db.Close() })
	return p
}

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) html() []byte {
	p.Helper()
	html, err := HTML(p.config)
	p.must(err)
	return html
}

func (p *project) addRun(name string, results []result.Result) {
	p.Helper()
	r := store.Run{Name: name, Created: time.Now(), Commit: "0123456789abcdef-dirty", TimeLimit: p.config.TimeLimit}
	_, err := p.db.AddRun(&r)
	p.must(err)
	p.must(p.db.Record(&r, results, nil))
}

// results returns those of a solver whose sparse cases cost factor times the usual, on seeds 1 to n.
func (p *project) results(n, cases int, factor float64) []result.Result {
	results := make([]result.Result, n)
	for i := range results {
		r := &results[i]
		*r = result.Result{Seed: contest.Seed(i + 1), Verdict: result.OK, Memory: 9e6, Time: 4500*time.Millisecond + time.Duration(p.rng.Int64N(3e8))}
		test := rand.New(rand.NewPCG(uint64(r.Seed), 0))
		for range cases {
			density := math.Pow(test.Float64(), 2.5)
			cost := (5e3 + 9e4*test.Float64()) * (1 + (factor-1)*2*(1-density)) * (1 + 0.01*p.rng.NormFloat64())
			r.Score += cost
			r.Cases = append(r.Cases, contest.Case{Score: cost, Features: map[string]float64{"density": density, "K": 100}})
		}
	}
	return results
}

// addStudy stores a search of so many trials that closes in on its answer, and a race that it wins.
// Every 50th trial crashes, and says stderr.
func (p *project) addStudy(parameters, searches int, stderr string) {
	p.Helper()
	st := store.Study{Created: time.Now(), Budget: store.Budget{Runs: searches + 100}, Spent: store.Budget{Runs: searches + 100, Time: time.Hour}}
	st.Setup = store.Setup{Goal: contest.Min, Scoring: contest.Sum, TimeLimit: p.config.TimeLimit}
	importance := make(map[string]float64)
	for i := range parameters {
		name := fmt.Sprint("ElasticShare", i)
		st.Space = append(st.Space, params.Param{Name: name, Default: 30, Min: 1, Max: 1000, Log: i%2 == 0, Int: i%3 == 0})
		importance[name] = math.Pow(0.5, float64(i+1))
	}
	st.Start = st.Space.Defaults()
	guess := func(progress, noise float64) params.Values {
		values := make(params.Values)
		for i, param := range st.Space {
			start, end := param.Position(param.Default), float64(i%5)/4
			values[param.Name] = param.At(end + (start-end+noise*p.rng.NormFloat64())*math.Exp(-5*progress))
		}
		return values
	}
	p.must(p.db.AddStudy(&st))

	var trials []store.Trial
	var steps []store.Step
	for i, r := range p.results(searches, 5, 1) {
		progress := float64(i+1) / float64(searches)
		if i%50 == 0 {
			r.Verdict, r.Reason, r.Score, r.Stderr = result.Crashed, "exit status 2", 0, stderr
		}
		trials = append(trials, store.Trial{Number: i, Role: store.Search, Values: guess(progress, 0.2), Result: r})
		if i%20 == 19 {
			steps = append(steps, store.Step{Runs: i + 1, Values: guess(progress, 0.03), Gain: 3 * math.Sqrt(progress), Importance: importance})
		}
	}
	st.Challenger = guess(1, 0)
	pairs := stats.Pairs(p.results(50, 5, 1), p.results(50, 5, 0.98))
	for _, pair := range pairs {
		trials = append(trials,
			store.Trial{Number: len(trials), Role: store.Defender, Values: st.Start, Result: pair.A},
			store.Trial{Number: len(trials) + 1, Role: store.Challenger, Values: st.Challenger, Result: pair.B})
	}
	race := stats.NewScale(contest.Min, contest.Sum).Compare(pairs)
	st.Outcome = &store.Outcome{Race: race, Percent: race.Percent().Times(-1), Adopted: true, Reason: "it won the race"}
	p.must(p.db.Advance(&st, trials, steps))
}
