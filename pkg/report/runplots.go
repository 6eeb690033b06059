package report

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"quench/pkg/contest"
	"quench/pkg/report/internal/chart"
	"quench/pkg/run"
	"quench/pkg/stats"
)

const (
	densityFeature = "density"
	// maxPoints is the most points that a series is drawn with; a plot has no room to show more.
	maxPoints = 300
)

// densityPlots returns the cost by density, and how the other runs differ from the first by density.
// It returns none if the problem's cases have no density.
func densityPlots(entries []*entry, goal contest.Goal) []plot {
	leader := entries[0]
	var cloud []chart.Point
	for _, r := range leader.results {
		for _, c := range r.Cases {
			if density, ok := c.Features[densityFeature]; ok {
				cloud = append(cloud, chart.Point{X: math.Sqrt(density), Y: c.Score})
			}
		}
	}
	if len(cloud) == 0 {
		return nil
	}
	costs := plot{
		Title: "Cost by density",
		Note:  "Lines are each run's mean over bands of density. Dots are a sample of the leader's cases.",
		Chart: chart.New(chart.Full, densityAxis(), chart.Axis{Label: "cost of a case", Span: []float64{0}}),
	}
	costs.Chart.Dots(chart.Cloud, thin(cloud))
	differences := plot{
		Title: "Difference by density",
		Note:  "Each run against the leader, on the seeds that they share, with 95% intervals.",
		Chart: chart.New(chart.Full, densityAxis(), chart.Axis{Label: "cost above the leader's", Unit: "%"}),
	}
	differences.Chart.Level(chart.Reference, 0)
	for i, e := range entries {
		style := chart.Series[i]
		var means, mid, low, high []chart.Point
		for x, band := range densityBands(goal, e, e) {
			means = append(means, chart.Point{X: x, Y: band.MeanA * float64(band.Pairs) / float64(band.Cases)})
		}
		costs.trace(style, e.Name, means)
		if e == leader {
			continue
		}
		for x, band := range densityBands(goal, leader, e) {
			percent := band.Percent()
			mid = append(mid, chart.Point{X: x, Y: percent.Mean})
			low, high = append(low, chart.Point{X: x, Y: percent.Low}), append(high, chart.Point{X: x, Y: percent.High})
		}
		differences.Chart.Band(style, low, high)
		differences.trace(style, e.Name, mid)
	}
	if differences.Legend == nil {
		return []plot{costs}
	}
	return []plot{costs, differences}
}

// densityAxis places a density at its square root, since most cases are sparse.
func densityAxis() chart.Axis {
	axis := chart.Axis{Label: "density, K/N²", Span: []float64{0, 1}}
	for _, density := range []float64{0, 0.02, 0.1, 0.25, 0.5, 1} {
		axis.Ticks = append(axis.Ticks, chart.Tick{Value: math.Sqrt(density), Label: fmt.Sprint(density)})
	}
	return axis
}

// densityBands yields the bands in which b compares with a, each after its place on the axis.
func densityBands(goal contest.Goal, a, b *entry) iter.Seq2[float64, stats.Band] {
	return func(yield func(float64, stats.Band) bool) {
		for _, split := range stats.Splits(goal, sharedSeeds(a, b)) {
			for _, band := range split.Bands {
				if split.Feature == densityFeature && !yield((math.Sqrt(band.From)+math.Sqrt(band.To))/2, band) {
					return
				}
			}
		}
	}
}

// seedPlots returns how each run's scores spread over its seeds: as they are and, if there are
// several runs, against each seed's best.
func seedPlots(entries []*entry, ofBest stats.Scale) []plot {
	spreadOf := func(title, note string, y chart.Axis, value func(run.Result) float64) plot {
		p := plot{Title: title, Note: note, Chart: chart.New(chart.Full, shareAxis("share of the seeds"), y)}
		for i, e := range entries {
			var values []float64
			for _, r := range e.results {
				if r.Verdict == run.OK {
					values = append(values, value(r))
				}
			}
			p.trace(chart.Series[i], e.Name, rising(values))
		}
		return p
	}
	plots := []plot{spreadOf("Scores", "Each run's valid seeds, from the lowest score to the highest.",
		chart.Axis{Label: "score"}, func(r run.Result) float64 { return r.Score })}
	if len(entries) > 1 {
		plots = append(plots, spreadOf("Against each seed's best", "Each run's valid seeds, from the furthest behind to the best.",
			chart.Axis{Label: "of the best", Unit: "%"}, ofBest.Points))
	}
	return plots
}

// timesPlot shows each run's times in rising order, under the limit.
func timesPlot(entries []*entry, limit time.Duration) plot {
	p := newTimesPlot(limit)
	for i, e := range entries {
		p.trace(chart.Series[i], e.Name, sortedTimes(e.results))
	}
	return p
}

func newTimesPlot(limit time.Duration) plot {
	p := plot{
		Title: "Times against the limit",
		Note:  "From the quickest to the slowest. There is no time limit.",
		Chart: chart.New(chart.Full, shareAxis("share of the runs"), chart.Axis{Label: "seconds", Span: []float64{0, 1.05 * limit.Seconds()}}),
	}
	if limit > 0 {
		p.Note = "From the quickest to the slowest."
		p.Chart.Level(chart.Limit, limit.Seconds())
		p.Legend = []key{{chart.Limit, "limit, " + duration(limit)}}
	}
	return p
}

func shareAxis(label string) chart.Axis {
	return chart.Axis{Label: label, Unit: "%", Span: []float64{0, 100}}
}

func sortedTimes(results []run.Result) []chart.Point {
	times := make([]float64, len(results))
	for i, r := range results {
		times[i] = r.Time.Seconds()
	}
	return rising(times)
}

// rising sorts values and spreads them along a shareAxis.
func rising(values []float64) []chart.Point {
	slices.Sort(values)
	points := make([]chart.Point, len(values))
	for i, y := range values {
		points[i] = chart.Point{X: 100 * float64(i+1) / float64(len(values)), Y: y}
	}
	return thin(points)
}

// thin picks at most maxPoints, evenly, with the first and the last among them.
func thin(points []chart.Point) []chart.Point {
	if len(points) <= maxPoints {
		return points
	}
	picked := make([]chart.Point, maxPoints)
	for i := range picked {
		picked[i] = points[i*(len(points)-1)/(maxPoints-1)]
	}
	return picked
}

// trace adds a named line, unless it is empty, and marks its points if they are few.
func (p *plot) trace(style chart.Style, name string, points []chart.Point) {
	const few = 10
	if len(points) == 0 {
		return
	}
	p.Chart.Line(style, points)
	if len(points) <= few {
		p.Chart.Dots(style, points)
	}
	p.Legend = append(p.Legend, key{style, name})
}
