package tune

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"quench/internal/dev/landscape"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

// BenchmarkRegret reports, over its iterations, how far whole studies end from each landscape's best.
func BenchmarkRegret(b *testing.B) {
	for _, l := range landscape.All() {
		b.Run(l.Name, func(b *testing.B) {
			var regrets []float64
			for b.Loop() {
				_, regret := simulate(l, int64(5000+len(regrets))).finish(b)
				regrets = append(regrets, regret)
			}
			slices.Sort(regrets)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(l.Regret(l.Space.Defaults()), "start")
			b.ReportMetric(regrets[len(regrets)/2], "median")
			b.ReportMetric(regrets[len(regrets)-1], "worst")
		})
	}
}

// BenchmarkFalseGains reports how many studies claim a gain where the constants have no effect.
func BenchmarkFalseGains(b *testing.B) {
	flat, studies, claims := landscape.Flat(), 0, 0
	flat.Runs = 200
	for ; b.Loop(); studies++ {
		if outcome, _ := simulate(flat, int64(5000+studies)).finish(b); outcome.Adopted {
			claims++
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*float64(claims)/float64(studies), "%claimed")
}

// BenchmarkOverhead reports the time that the search, the scheduling and the database take for a run,
// early and late in a study of 20,000.
func BenchmarkOverhead(b *testing.B) {
	const runs, part = 20_000, 5000
	for _, name := range []string{"tunecase", "50 parameters"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s := simulate(named(name), 1)
				s.study.Budget.Runs = runs
				db, err := store.Open(b.TempDir())
				if err != nil {
					b.Fatal(err)
				}
				defer db.Close()
				if err := db.AddStudy(&s.study); err != nil {
					b.Fatal(err)
				}
				p, err := newScheduler(db, &s.study, s.env, s)
				if err != nil {
					b.Fatal(err)
				}
				solver := &instant{Landscape: s.Landscape, random: s.random}
				if err := dispatch.Run(b.Context(), p, solver, 0, dispatch.Pool{Workers: []dispatch.Worker{solver}}); err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(0, "ns/op")
				for label, from := range map[string]int{"ms/run-first": 0, "ms/run-middle": part, "ms/run-late": 2 * part} {
					b.ReportMetric(solver.starts[from+part].Sub(solver.starts[from]).Seconds()*1000/part, label)
				}
			}
		})
	}
}

// An instant is a problem, and a worker with one slot, that take no time to speak of.
type instant struct {
	landscape.Landscape
	random *rand.Rand
	starts []time.Time
}

func (*instant) Name() string { return "instant" }
func (*instant) Slots() int   { return 1 }
func (*instant) Gone() bool   { return false }

func (*instant) Generate(_ context.Context, seed contest.Seed) ([]byte, error) {
	return strconv.AppendInt(nil, int64(seed), 10), nil
}

func (w *instant) Solve(_ context.Context, job dispatch.Job) (tester.Outcome, error) {
	w.starts = append(w.starts, time.Now())
	res := w.Run(job.Constants, job.Seed, w.random)
	if res.Verdict != result.OK {
		return tester.Outcome{Exit: process.Exit{Failure: "simulated"}}, nil
	}
	return tester.Outcome{Exit: process.Exit{Stdout: []byte(params.Format(res.Score))}}, nil
}

func (*instant) Describe(context.Context, []byte, *result.Result) error { return nil }

func (*instant) ReadTester(tester.Outcome) (contest.Score, error) {
	return contest.Score{}, errors.ErrUnsupported
}

func (*instant) Score(_ context.Context, _, out []byte) (contest.Score, error) {
	total, err := strconv.ParseFloat(string(out), 64)
	return contest.Score{Total: total}, err
}
