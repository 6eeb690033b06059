package advice

import (
	"slices"
	"testing"

	"quench/internal/dev/classic"
	"quench/internal/observe/record"
	"quench/internal/settings/params"
	"quench/pkg/anneal"
)

const seeds = 3

func observe(p classic.Tuned, s anneal.Schedule) *record.Annealings {
	var sum record.Annealings
	for seed := range seeds {
		recorder, read := record.New(), -1.0
		p.Solve(seed, s, func(progress, delta float64, made bool) {
			if progress > read {
				read = progress
				recorder.Read(nil, record.Reading{From: s.From, To: s.To, Progress: progress, Temperature: s.At(progress)})
			}
			if recorder.Trying("move"); made {
				recorder.Accepted(delta)
			}
		})
		sum.Add(recorder.Finish().Annealings[0])
	}
	for i := range sum.Sum {
		sum.Sum[i].Seconds = 1 // so that the machine's load has no say
	}
	return &sum
}

// cost is on other seeds than observe's.
func cost(p classic.Tuned, s anneal.Schedule) (sum float64) {
	for seed := range seeds {
		sum += p.Solve(seeds+seed, s, nil)
	}
	return sum
}

func faults(notes []Note) (list []Fault) {
	for _, n := range notes {
		if n.Fault != Remark {
			list = append(list, n.Fault)
		}
	}
	return list
}

var spinGlass = classic.Problems["spin-glass"]

func TestAdviceWinsBackMostOfTheLoss(t *testing.T) {
	for name, p := range classic.Problems {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if notes, _, _ := newCooling(observe(p, p.Schedule)).judge(); notes != nil {
				t.Errorf("the tuned schedule gets %v", notes)
			}
			tuned := cost(p, p.Schedule)
			for _, factor := range []float64{10, 0.1} {
				spoiled := anneal.Schedule{From: factor * p.From, To: factor * p.To}
				notes, from, to := newCooling(observe(p, spoiled)).judge()
				lost, left := cost(p, spoiled)-tuned, cost(p, anneal.Schedule{From: from, To: to})-tuned
				if lost <= 0 || left > lost/2 {
					t.Errorf("times %v loses %.4g, and %.4g is left from %.3g to %.3g, after %v", factor, lost, left, from, to, notes)
				}
			}
		})
	}
}

func TestOneEndAtATime(t *testing.T) {
	for want, s := range map[Fault]anneal.Schedule{
		HotStart:  {From: 16, To: 0.18},
		ColdStart: {From: 0.16, To: 0.15},
		HotEnd:    {From: 1.2, To: 0.7},
		FrozenEnd: {From: 1.6, To: 0.018},
	} {
		if notes, _, _ := newCooling(observe(spinGlass, s)).judge(); !slices.Equal(faults(notes), []Fault{want}) {
			t.Errorf("%v gets %v, want %s", s, notes, want)
		}
	}
}

func constants(t *testing.T, space string) *params.Set {
	t.Helper()
	s, err := params.ParseSpace("space.toml", []byte(space))
	if err != nil {
		t.Fatal(err)
	}
	return &params.Set{Space: s, Values: s.Defaults()}
}

func TestTheParametersBehindASchedule(t *testing.T) {
	set := constants(t, `
Hot = { default = 1, min = 0, max = 1000 }
Cold = { default = 1, min = 0, max = 1000 }
Narrow = { default = 1, min = 0, max = 2 }
Sixteen = { default = 0.16, min = 0, max = 1000 }
Whole = { type = "int", default = 1, min = 0, max = 1000 }
Curve = { along = { feature = "n", at = [1, 2] }, default = [1, 2], min = 0, max = 1000 }
`)
	phase := observe(spinGlass, anneal.Schedule{From: 0.16, To: 0.018})
	phase.Records = [len(phase.Records)]int64{35: 25, 40: 75} // the lower quartile is 2^1.75
	for _, c := range []struct {
		from, to, want []string
		remarks        int
	}{
		{[]string{"Hot"}, []string{"Cold"}, []string{"Hot=6.73", "Cold=5.98"}, 1},
		{[]string{"Whole", "Hot"}, []string{"Whole", "Curve"}, []string{"Hot=6.73", "Curve=5.98,12"}, 1},
		{[]string{"Hot"}, []string{"Hot", "Cold"}, []string{"Hot=6.73", "Cold=0.889"}, 1},
		{[]string{"Hot", "Cold"}, []string{"Cold"}, []string{"Cold=5.98", "Hot=1.13"}, 1},
		{[]string{"Hot"}, []string{"Hot"}, []string{"Hot=6.34"}, 1},
		{[]string{"Narrow"}, []string{"Whole"}, []string{"Narrow=2", "Whole=6"}, 2},
		{nil, []string{"TimeLimit"}, []string{"Sixteen=1.08"}, 2},
	} {
		phase.From.Factors, phase.To.Factors = c.from, c.to
		if got := For([]*record.Annealings{phase}, set); !slices.Equal(got.Set, c.want) || len(got.Notes) != 1+c.remarks {
			t.Errorf("from %v to %v: got %v, want %v and %d remarks", c.from, c.to, got, c.want, c.remarks)
		}
	}
	if got := For([]*record.Annealings{phase}, nil); len(got.Set) > 0 || !slices.Equal(faults(got.Notes), []Fault{ColdStart}) {
		t.Errorf("without parameters: got %v", got)
	}
}

func TestAMoveThatNeverPays(t *testing.T) {
	set := constants(t, "Share = { default = 0.5, min = 0, max = 1 }")
	for _, c := range []struct {
		weight string
		moves  record.Moves
		want   []string
	}{
		{"Share", record.Moves{Tried: 50_000, Accepted: 3, Gain: 1}, []string{"Share=0.05"}},
		{"1-Share", record.Moves{Tried: 50_000}, []string{"Share=0.95"}},
		{"Share", record.Moves{Tried: 50_000, Accepted: 3, Gain: 500}, nil}, // seldom, but much
		{"Share", record.Moves{Tried: 50_000, Accepted: 900}, nil},          // it crosses plateaus
		{"Share", record.Moves{Tried: 2_000}, nil},                          // it costs nothing
	} {
		phase := &record.Annealings{Kinds: []record.Kind{{}, {Name: "good"}, {Name: "doubtful", Weight: c.weight}}}
		phase.Count, phase.Sum[0] = 1, record.Step{N: 1, Moves: []record.Moves{{}, {Tried: 50_000, Accepted: 1000, Gain: 1000}, c.moves}}
		if got := For([]*record.Annealings{phase}, set); !slices.Equal(got.Set, c.want) || len(got.Notes) != len(c.want) {
			t.Errorf("%+v: got %v, want %v", c.moves, got, c.want)
		}
	}
}
