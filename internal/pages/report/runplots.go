package report

import (
	"slices"
	"time"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/results/stats"
)

// maxPoints is the most points that a series is drawn with; a plot has no room to show more.
const maxPoints = 300

// seedPlots returns how each run's scores spread over its seeds: as they are and, if there are
// several runs, against each seed's best.
func seedPlots(runs []*history.Run, ofBest stats.Scale) []plot {
	spreadOf := func(title, note string, y chart.Axis, value func(result.Result) float64) plot {
		p := plot{Title: title, Note: note, Chart: chart.New(chart.Full, shareAxis("share of the seeds"), y)}
		for i, run := range runs {
			var values []float64
			for _, r := range run.Results {
				if r.Verdict == result.OK {
					values = append(values, value(r))
				}
			}
			p.trace(chart.Series[i], run.Name, rising(values))
		}
		return p
	}
	plots := []plot{spreadOf("Scores", "Each run's valid seeds, from the lowest score to the highest.",
		chart.Axis{Label: "score"}, func(r result.Result) float64 { return r.Score })}
	if len(runs) > 1 {
		plots = append(plots, spreadOf("Against each seed's best", "Each run's valid seeds, from the furthest behind to the best.",
			chart.Axis{Label: "of the best", Unit: "%"}, ofBest.Points))
	}
	return plots
}

// timesPlot shows each run's times in rising order, under the limit.
func timesPlot(limit time.Duration, runs ...*history.Run) plot {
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
	for i, run := range runs {
		var times []float64
		for _, r := range run.Results {
			times = append(times, r.Time.Seconds())
		}
		p.trace(chart.Series[i], run.Name, rising(times))
	}
	return p
}

func shareAxis(label string) chart.Axis {
	return chart.Axis{Label: label, Unit: "%", Span: []float64{0, 100}}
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
