package report

import (
	"cmp"
	"slices"

	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/settings/params"
)

// A choice is a choice or a switch that a study searched.
type choice struct {
	params.Param
	Unused    bool     // under the search's answer
	Estimated bool     // the search has put a figure on every option
	Ranking   []option // the best first, if they are estimated
}

// An option is one value of a choice.
type option struct {
	Name       string
	Start, End bool
	Lag        float64 // behind the best option, in percent
	Bar        float64 // Lag as a share of the study's largest
	Trials     int
	Failed     int
}

// choicesOf compares the options of every choice. Their lags are the search's own estimates: a mean of the
// trials would mostly tell which options were tried late, when the numbers around them were already good.
func choicesOf(s *history.Study) []choice {
	var choices []choice
	longest := 0.0
	for _, p := range s.Space {
		if p.Options() != nil {
			c := newChoice(p, s)
			choices, longest = append(choices, c), max(longest, c.Ranking[len(c.Ranking)-1].Lag)
		}
	}
	for _, c := range choices {
		for i := range c.Ranking {
			c.Ranking[i].Bar = c.Ranking[i].Lag / cmp.Or(longest, 1)
		}
	}
	return choices
}

func newChoice(p params.Param, s *history.Study) choice {
	names, lags := p.Options(), s.Answer.Choices[p.Name]
	c := choice{Param: p, Unused: !s.InUse[p.Name], Estimated: len(lags) == len(names), Ranking: make([]option, len(names))}
	for i, name := range names {
		c.Ranking[i].Name = name
		if c.Estimated {
			c.Ranking[i].Lag = lags[i]
		}
	}
	chosen := func(values params.Values) *option { return &c.Ranking[int(p.Nearest(values[p.Name]))] }
	chosen(s.Start).Start, chosen(s.Answer.Values).End = true, true
	for _, t := range s.TrialsUsing(p) {
		o := chosen(t.Values)
		if o.Trials++; t.Verdict != result.OK {
			o.Failed++
		}
	}
	slices.SortStableFunc(c.Ranking, func(a, b option) int { return cmp.Compare(a.Lag, b.Lag) })
	return c
}
