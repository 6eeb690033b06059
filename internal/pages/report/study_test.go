package report

import (
	"reflect"
	"strings"
	"testing"

	"quench/internal/dev/browsertest"
	"quench/internal/dev/storetest"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

const mixedSpace = `
Cooling = { type = "choice", choices = ["linear", "geometric", '` + markup + `'], default = "linear" }
Reheat = { type = "bool", default = true }
Gently = { type = "bool", default = false, when = { Reheat = true } }
Share = { default = 0.2, min = 0, max = 1, when = { Reheat = true } }
Width = { default = [40, 50, 60], min = 1, max = 200, log = true, along = { feature = "a<b>&c", at = [20, 60, 200], log = true } }
`

// mixedStudy stores and returns a study of mixedSpace that holds the middle of the curve, and has no estimate for Gently.
func mixedStudy(p *storetest.Project) *history.Study {
	space, err := params.ParseSpace("space.toml", []byte(mixedSpace))
	p.Must(err)
	st := store.Study{Setup: store.Setup{Goal: contest.Min, Scoring: contest.Sum, Start: space.Defaults()}}
	st.Space, err = space.Select([]string{"Cooling", "Reheat", "Gently", "Share", "Width@20", "Width@200"})
	p.Must(err)
	found := params.Values{"Cooling": 1, "Reheat": 0, "Gently": 0, "Share": 0.2, "Width@20": 5.5, "Width@200": 35}
	var trials []store.Trial
	for i := range 12 {
		values := st.Space.Defaults()
		values["Cooling"], values["Reheat"] = float64(i%3), float64(i/8)
		res := result.Result{Verdict: result.OK, Score: 1, Data: map[string]float64{"a<b>&c": float64(30 + i)}}
		if i == 2 {
			res.Verdict = result.Crashed
		}
		trials = append(trials, store.Trial{Number: i, Role: store.Search, Values: values, Result: res})
	}
	trials = append(trials, store.Trial{Number: 12, Role: store.Challenger, Values: found, Result: result.Result{Verdict: result.OK}})
	p.Must(p.DB.AddStudy(&st))
	p.Must(p.DB.Advance(&st, trials, []store.Step{{Runs: 12, Values: found, Choices: map[string][]float64{"Cooling": {1, 0, 4}, "Reheat": {0, 2}}}}))
	study, err := history.History{Store: p.DB}.Study(st)
	p.Must(err)
	return study
}

func TestChoicesAndCurves(t *testing.T) {
	s := NewStudy(mixedStudy(storetest.New(t)))
	for i, want := range [][]option{
		{
			{Name: "geometric", End: true, Trials: 4},
			{Name: "linear", Start: true, Lag: 1, Bar: 0.25, Trials: 4},
			{Name: markup, Lag: 4, Bar: 1, Trials: 4, Failed: 1},
		},
		{{Name: "false", End: true, Trials: 8, Failed: 1}, {Name: "true", Start: true, Lag: 2, Bar: 0.5, Trials: 4}},
		{{Name: "false", Start: true, End: true, Trials: 4}, {Name: "true"}},
	} {
		if c := s.Choices[i]; !reflect.DeepEqual(c.Ranking, want) || c.Unused != (c.Name == "Gently") || c.Estimated == c.Unused {
			t.Errorf("got %+v, want the options %+v", c, want)
		}
	}
	if numbers := s.Numbers(); len(numbers) != 3 || !numbers[0].Unused || numbers[1].Unused {
		t.Errorf("the numbers are %+v", numbers)
	}
	curve := s.Curves[0]
	if len(s.Curves) != 1 || curve.Legend[0].Name != "start: 40; 50; 60" || curve.Legend[1].Name != "found: 5.5; 50; 35" ||
		!strings.Contains(curve.Note, "from 30 to 41") {
		t.Errorf("the curves are %+v", s.Curves)
	}
}

func TestChoicesAndCurvesInBrowser(t *testing.T) {
	b, p := browsertest.Start(t), storetest.New(t)
	mixedStudy(p)
	b.Open(htmlOf(p))
	b.Expect(".study", "Width along a<b>&c", "found: 5.5; 50; 35")
	b.Expect(".choices", "✓ geometric", "linear start", "1.00%", markup, "not known")
	if elements := b.Count("img, .study b"); elements > 0 {
		t.Errorf("text became %d elements", elements)
	}
	b.CheckLayout("report-choices")
}
