package advice

import (
	"slices"
	"testing"

	"quench/internal/observe/record"
	"quench/internal/settings/params"
	"quench/pkg/anneal"
)

// A tunedProblem has the schedule that did best on a grid, for its number of moves.
type tunedProblem struct {
	problem
	anneal.Schedule
	moves int64
}

const seeds = 4

func (p tunedProblem) observe(s anneal.Schedule) *record.Annealings {
	var sum record.Annealings
	for seed := range seeds {
		recorder := record.New()
		p.solve(seed, s, p.moves, recorder)
		sum.Add(recorder.Finish().Annealings[0])
	}
	for i := range sum.Sum {
		sum.Sum[i].Seconds = 1 // so that the machine's load has no say
	}
	return &sum
}

func (p tunedProblem) cost(s anneal.Schedule) (sum float64) {
	for seed := range seeds {
		sum += p.solve(seeds+seed, s, p.moves, nil)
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

var (
	spinGlass = tunedProblem{colouring(1000, 3000, 2, true), anneal.Schedule{From: 1.6, To: 0.18}, 200_000}
	problems  = map[string]tunedProblem{
		"tour":            {tour(100), anneal.Schedule{From: 35, To: 9}, 200_000},
		"spin glass":      spinGlass,
		"colouring":       {colouring(300, 2400, 4, false), anneal.Schedule{From: 0.63, To: 0.2}, 100_000},
		"independent set": {independent(1000), anneal.Schedule{From: 55, To: 4}, 100_000},
	}
)

func TestAdviceWinsBackMostOfTheLoss(t *testing.T) {
	for name, p := range problems {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if notes, _, _ := newCooling(p.observe(p.Schedule)).judge(); notes != nil {
				t.Errorf("the tuned schedule gets %v", notes)
			}
			tuned := p.cost(p.Schedule)
			for _, factor := range []float64{10, 0.1} {
				spoiled := anneal.Schedule{From: factor * p.From, To: factor * p.To}
				notes, from, to := newCooling(p.observe(spoiled)).judge()
				lost, left := p.cost(spoiled)-tuned, p.cost(anneal.Schedule{From: from, To: to})-tuned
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
		HotEnd:    {From: 1.6, To: 0.9},
		FrozenEnd: {From: 1.6, To: 0.018},
	} {
		if notes, _, _ := newCooling(spinGlass.observe(s)).judge(); !slices.Equal(faults(notes), []Fault{want}) {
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
	phase := spinGlass.observe(anneal.Schedule{From: 0.16, To: 0.018})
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
