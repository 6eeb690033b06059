package report

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
	"quench/internal/settings/contest"
)

// maxSplits is the most features and figures that the scores are plotted by.
const maxSplits = 12

// A dimension is a feature or a figure of the solver's, as the horizontal axis of a plot.
type dimension struct {
	name  string
	score string // what the contest calls one
	axis  chart.Axis
	place func(float64) float64
}

func newDimension(name string, labels contest.Labels) dimension {
	d := dimension{name: name, score: labels.Score, place: func(x float64) float64 { return x }}
	if axis, ok := labels.SqrtAxes[name]; ok {
		d.place, d.axis.Label = math.Sqrt, axis.Label
		for _, x := range axis.Ticks {
			d.axis.Span = append(d.axis.Span, d.place(x))
			d.axis.Ticks = append(d.axis.Ticks, chart.Tick{Value: d.place(x), Label: fmt.Sprint(x)})
		}
	}
	return d
}

// splitPlots returns, for each feature and each of the solvers' figures, the scores by it, and how the
// other runs differ from the first by it. One that never varies has nothing to show.
func splitPlots(runs []*history.Run, board *history.Scoreboard, goal contest.Goal, labels contest.Labels) []Plot {
	var names []string
	own, against := make([][]stats.Split, len(runs)), make([][]stats.Split, len(runs))
	for i, run := range runs {
		own[i] = stats.NewScale(goal, contest.Sum).Splits(stats.Pairs(run.Results, run.Results))
		if i > 0 {
			against[i] = board.Compare(runs[0], run).Splits()
		}
		for _, split := range own[i] {
			if bands := split.Bands; bands[0].From < bands[len(bands)-1].To && !slices.Contains(names, split.Feature) {
				names = append(names, split.Feature)
			}
		}
	}
	var plots []Plot
	for _, name := range names[:min(len(names), maxSplits)] {
		d := newDimension(name, labels)
		plots = append(plots, d.scores(runs, own), d.differences(runs, against, board.Scale))
	}
	return slices.DeleteFunc(plots, func(p Plot) bool { return p.Legend == nil })
}

func (d dimension) scores(runs []*history.Run, splits [][]stats.Split) Plot {
	p := Plot{
		Title: strings.ToUpper(d.score[:1]) + d.score[1:] + " by " + d.name,
		Note:  "Lines are each run's mean over bands of " + d.name + ". Dots are a sample of the leader's.",
		Chart: chart.New(chart.Full, d.axis, chart.Axis{Label: d.score}),
	}
	p.Chart.Dots(chart.Cloud, thin(d.cloud(runs[0].Results)))
	for i, run := range runs {
		var means []chart.Point
		for x, band := range d.bands(splits[i]) {
			means = append(means, chart.Point{X: x, Y: band.MeanA * float64(band.Pairs) / float64(band.Cases)})
		}
		p.trace(chart.Series[i], run.Name, means)
	}
	return p
}

func (d dimension) differences(runs []*history.Run, splits [][]stats.Split, scale stats.Scale) Plot {
	y := chart.Axis{Label: "above the leader", Unit: "%"}
	if scale.Relative() {
		y.Label = "points above the leader"
	}
	p := Plot{
		Title: "Difference by " + d.name,
		Note:  "Each run against the leader, on the seeds that they share, with 95% intervals.",
		Chart: chart.New(chart.Full, d.axis, y),
	}
	p.Chart.Level(chart.Reference, 0)
	for i, run := range runs {
		var mid, low, high []chart.Point
		for x, band := range d.bands(splits[i]) {
			percent := band.Percent()
			mid = append(mid, chart.Point{X: x, Y: percent.Mean})
			low, high = append(low, chart.Point{X: x, Y: percent.Low}), append(high, chart.Point{X: x, Y: percent.High})
		}
		p.Chart.Band(chart.Series[i], low, high)
		p.trace(chart.Series[i], run.Name, mid)
	}
	return p
}

// cloud returns the score of every valid case, or else of every valid seed, at its place.
func (d dimension) cloud(results []result.Result) []chart.Point {
	var cases, seeds []chart.Point
	for _, r := range results {
		for _, c := range r.Cases {
			if x, ok := c.Features[d.name]; ok {
				cases = append(cases, chart.Point{X: d.place(x), Y: c.Score})
			}
		}
		if x, ok := r.Figure(d.name); ok && r.Verdict == result.OK {
			seeds = append(seeds, chart.Point{X: d.place(x), Y: r.Score})
		}
	}
	if cases != nil {
		return cases
	}
	return seeds
}

// bands yields those of the dimension's bands that have a score, each after its place on the axis.
func (d dimension) bands(splits []stats.Split) iter.Seq2[float64, stats.Band] {
	return func(yield func(float64, stats.Band) bool) {
		for _, split := range splits {
			for _, band := range split.Bands {
				if split.Feature == d.name && band.Difference.N > 0 && !yield(d.place(band.From)/2+d.place(band.To)/2, band) {
					return
				}
			}
		}
	}
}
