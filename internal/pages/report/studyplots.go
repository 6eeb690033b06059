package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/results/store"
	"quench/internal/settings/params"
)

// Trials are summed up in stretches of at least minStretch, and in at most maxStretches of them.
const (
	minStretch   = 10
	maxStretches = 40
)

func runsAxis() chart.Axis {
	return chart.Axis{Label: "runs", Span: []float64{0, 4}}
}

func gainAxis() chart.Axis {
	return chart.Axis{Label: "gain over the start", Unit: "%"}
}

func progressPlot(s *history.Study) Plot {
	p := Plot{
		Title: "Progress",
		Note:  "What the search reckoned that it had gained. Only the race proves it.",
		Chart: chart.New(chart.Full, runsAxis(), gainAxis()),
	}
	p.Chart.Level(chart.Reference, 0)
	p.trace(chart.Main, "estimate", along(s.Steps, func(step store.Step) float64 { return step.Gain }))
	if s.Outcome != nil && s.Outcome.Percent.N > 0 {
		x, gain := float64(s.Spent.Runs), s.Outcome.Percent
		p.Chart.Line(chart.Measured, []chart.Point{{X: x, Y: gain.Low}, {X: x, Y: gain.High}})
		p.trace(chart.Measured, "race", []chart.Point{{X: x, Y: gain.Mean}})
	}
	return p
}

func scoresPlot(searches []store.Trial) Plot {
	p := Plot{
		Title: "Scores of the trials",
		Note:  "The band holds 80% of the valid trials. The seeds change as the search goes.",
		Chart: chart.New(chart.Full, runsAxis(), chart.Axis{Label: "score"}),
	}
	valid := slices.DeleteFunc(slices.Clone(searches), func(t store.Trial) bool { return t.Verdict != result.OK })
	low, median, high := spread(valid, func(t store.Trial) float64 { return t.Score })
	p.Chart.Band(chart.Main, low, high)
	p.trace(chart.Main, "median", median)
	return p
}

// racePlots shows the validation, once it has begun. While it is going, its mean has no interval.
func racePlots(s *history.Study) []Plot {
	note := "The search's answer against the start values, on seeds that the search never saw."
	race := s.Scale.Compare(s.Race)
	gain := stats.Estimate{Mean: s.Scale.Goal().Sign() * race.Percent().Mean}
	if s.Outcome != nil {
		race, gain = s.Outcome.Race, s.Outcome.Percent
	} else {
		note += fmt.Sprintf(" So far it has won %d and lost %d.", race.Wins, race.Losses)
	}
	if race.MeanA == 0 {
		return nil
	}
	return []Plot{gainsPlot("The race", note, gainAxis().Label, s.Scale, s.Race, race.MeanA, gain)}
}

// rangeAxis spans a parameter's range, for the Positions of its values.
func rangeAxis(p params.Param) chart.Axis {
	scale := chart.Axis{Span: []float64{0, 1}}
	round := math.Pow10(decimalsFor(p.At(0.6)-p.At(0.4), 1))
	middle := math.Round(p.At(0.5)*round) / round
	for _, value := range slices.Compact([]float64{p.Min, middle, p.Max}) {
		scale.Ticks = append(scale.Ticks, chart.Tick{Value: p.Position(value), Label: short(value)})
	}
	return scale
}

// pathChart shows the search's guess at a parameter over the values that it tried, within the range.
func pathChart(p params.Param, searches []store.Trial, steps []store.Step) *chart.Chart {
	runs := runsAxis()
	runs.Label = ""
	c := chart.New(chart.Small, runs, rangeAxis(p))
	low, _, high := spread(searches, func(t store.Trial) float64 { return p.Position(t.Values[p.Name]) })
	c.Band(chart.Main, low, high)
	c.Level(chart.Reference, p.Position(steps[0].Values[p.Name]))
	c.Line(chart.Main, along(steps, func(step store.Step) float64 { return p.Position(step.Values[p.Name]) }))
	return c
}

func along(steps []store.Step, value func(store.Step) float64) []chart.Point {
	points := make([]chart.Point, len(steps))
	for i, step := range steps {
		points[i] = chart.Point{X: float64(step.Runs), Y: value(step)}
	}
	return thin(points)
}

// spread returns the 10th, 50th and 90th percentiles of a value over each stretch of the trials.
func spread(trials []store.Trial, value func(store.Trial) float64) (low, median, high []chart.Point) {
	if len(trials) == 0 {
		return nil, nil, nil
	}
	stretches := min(max(len(trials)/minStretch, 1), maxStretches)
	for i := range stretches {
		stretch := trials[i*len(trials)/stretches : (i+1)*len(trials)/stretches]
		values := make([]float64, len(stretch))
		for j, t := range stretch {
			values[j] = value(t)
		}
		slices.Sort(values)
		at := func(p float64) chart.Point {
			return chart.Point{X: float64(stretch[len(stretch)/2].Number), Y: stat.Quantile(p, stat.Empirical, values, nil)}
		}
		low, median, high = append(low, at(0.1)), append(median, at(0.5)), append(high, at(0.9))
	}
	return low, median, high
}
