// Package storetest makes up runs and studies, for the tests of what shows them.
package storetest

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

// A Project fills a store with made-up results.
type Project struct {
	testing.TB
	Config *contest.Config
	DB     *store.Store
	Rand   *rand.Rand
}

// New returns a project of SCLUSTER, whose store is empty.
func New(t testing.TB) *Project {
	t.Helper()
	config := &contest.Config{Root: t.TempDir(), Problem: "scluster", Scoring: contest.Sum, TimeLimit: 5 * time.Second}
	p := &Project{TB: t, Config: config, Rand: rand.New(rand.NewPCG(1, 2))}
	var err error
	p.DB, err = store.Open(config.Root)
	p.Must(err)
	t.Cleanup(func() { p.DB.Close() })
	return p
}

// Must ends the test if there is an error.
func (p *Project) Must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

// AddRun stores a finished run.
func (p *Project) AddRun(name string, results []result.Result) {
	p.Helper()
	r := store.Run{Name: name, Created: time.Now(), Commit: "0123456789abcdef-dirty", TimeLimit: p.Config.TimeLimit}
	_, err := p.DB.AddRun(&r)
	p.Must(err)
	p.Must(p.DB.Record(&r, results, nil))
}

// Results returns those of a solver whose sparse cases cost factor times the usual, on seeds 1 to n.
func (p *Project) Results(n, cases int, factor float64) []result.Result {
	results := make([]result.Result, n)
	for i := range results {
		r := &results[i]
		*r = result.Result{Seed: contest.Seed(i + 1), Verdict: result.OK, Memory: 9e6, Time: 4500*time.Millisecond + time.Duration(p.Rand.Int64N(3e8))}
		test := rand.New(rand.NewPCG(uint64(r.Seed), 0))
		for range cases {
			density := math.Pow(test.Float64(), 2.5)
			cost := (5e3 + 9e4*test.Float64()) * (1 + (factor-1)*2*(1-density)) * (1 + 0.01*p.Rand.NormFloat64())
			r.Score += cost
			r.Cases = append(r.Cases, contest.Case{Score: cost, Features: map[string]float64{"density": density, "K": 100}})
		}
	}
	return results
}

// AddStudy stores a search of so many trials that closes in on its answer, and a race that it wins.
// Every 50th trial crashes, and says stderr.
func (p *Project) AddStudy(parameters, searches int, stderr string) {
	p.Helper()
	st := store.Study{Created: time.Now(), Budget: store.Budget{Runs: searches + 100}, Spent: store.Budget{Runs: searches + 100, Time: time.Hour}}
	st.Setup = store.Setup{Goal: contest.Min, Scoring: contest.Sum, TimeLimit: p.Config.TimeLimit}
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
			values[param.Name] = param.At(end + (start-end+noise*p.Rand.NormFloat64())*math.Exp(-5*progress))
		}
		return values
	}
	p.Must(p.DB.AddStudy(&st))

	var trials []store.Trial
	var steps []store.Step
	for i, r := range p.Results(searches, 5, 1) {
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
	pairs := stats.Pairs(p.Results(50, 5, 1), p.Results(50, 5, 0.98))
	for _, pair := range pairs {
		trials = append(trials,
			store.Trial{Number: len(trials), Role: store.Defender, Values: st.Start, Result: pair.A},
			store.Trial{Number: len(trials) + 1, Role: store.Challenger, Values: st.Challenger, Result: pair.B})
	}
	race := stats.NewScale(contest.Min, contest.Sum).Compare(pairs)
	st.Outcome = &store.Outcome{Race: race, Percent: race.Percent().Times(-1), Adopted: true, Reason: "it won the race"}
	p.Must(p.DB.Advance(&st, trials, steps))
}
