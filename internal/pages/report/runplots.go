package report

import (
	"cmp"
	"math"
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
func seedPlots(runs []*history.Run, ofBest stats.Scale) []Plot {
	spreadOf := func(title, note string, y chart.Axis, value func(result.Result) float64) Plot {
		p := Plot{Title: title, Note: note, Chart: chart.New(chart.Full, shareAxis("share of the seeds"), y)}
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
	plots := []Plot{spreadOf("Scores", "Each run's valid seeds, from the lowest score to the highest.",
		chart.Axis{Label: "score"}, func(r result.Result) float64 { return r.Score })}
	if len(runs) > 1 {
		plots = append(plots, spreadOf("Against each seed's best", "Each run's valid seeds, from the furthest behind to the best.",
			chart.Axis{Label: "of the best", Unit: "%"}, ofBest.Points))
	}
	return plots
}

// trendPlots shows how the runs have come on, if there are enough that can be weighed against the leader.
func trendPlots(board *history.Scoreboard) []Plot {
	const fewest = 3
	var runs, bests []chart.Point
	best := math.Inf(-1)
	for i, e := range slices.SortedFunc(slices.Values(board.Entries), func(a, b *history.Entry) int { return cmp.Compare(a.ID, b.ID) }) {
		if c := e.ToLeader; c.Difference.N > 0 && c.MeanA != 0 && !c.Mixed {
			at := chart.Point{X: float64(i + 1), Y: board.Scale.Goal().Sign() * c.Percent().Mean}
			best = max(best, at.Y)
			runs, bests = append(runs, at), append(bests, chart.Point{X: at.X, Y: best})
		}
	}
	if len(runs) < fewest {
		return nil
	}
	p := Plot{
		Title:  "Run by run",
		Note:   "Each dot is a run against today's leader, on the seeds that both solved.",
		Chart:  chart.New(chart.Full, runsAxis(), chart.Axis{Label: "gain over the leader", Unit: "%"}),
		Legend: []key{{chart.Measured, "highest so far"}},
	}
	p.Chart.Line(chart.Measured, bests)
	p.Chart.Dots(chart.Main, runs)
	return []Plot{p}
}

// ComparisonPlots shows B's gain on each seed, and the times of both runs.
func ComparisonPlots(c *history.Comparison) []Plot {
	var plots []Plot
	if c.Difference.N > 1 && c.MeanA != 0 && !c.Mixed {
		gain := c.Percent().Times(c.Scale.Goal().Sign())
		plots = append(plots, gainsPlot("Gain by seed", "In percent of the mean of "+c.A.Name+".", "gain", c.Scale, c.Counted, c.MeanA, gain))
	}
	return append(plots, timesPlot(&history.Run{Run: c.B, All: c.ResultsB}, &history.Run{Run: c.A, All: c.ResultsA}))
}

// gainsPlot shows by how many percent of A's mean B is better on each seed, over the mean gain.
func gainsPlot(title, note, label string, scale stats.Scale, pairs []stats.Pair, meanA float64, gain stats.Estimate) Plot {
	p := Plot{Title: title, Note: note, Chart: chart.New(chart.Full, shareAxis("share of the seeds"), chart.Axis{Label: label, Unit: "%"})}
	percent := scale.Goal().Sign() * 100 / math.Abs(meanA)
	var gains []float64
	for _, pair := range pairs {
		if pair.A.Verdict == result.OK && pair.B.Verdict == result.OK {
			gains = append(gains, percent*(scale.Points(pair.B)-scale.Points(pair.A)))
		}
	}
	across := func(y float64) []chart.Point { return []chart.Point{{X: 0, Y: y}, {X: 100, Y: y}} }
	p.Chart.Level(chart.Reference, 0)
	p.Chart.Level(chart.Measured, gain.Mean)
	p.trace(chart.Main, "seeds, worst first", rising(gains))
	mean := key{chart.Measured, "mean"}
	if gain.Bounded() {
		p.Chart.Band(chart.Measured, across(gain.Low), across(gain.High))
		mean.Name += ", with its 95% interval"
	}
	p.Legend = append(p.Legend, mean)
	return p
}

// timesPlot shows each run's times in rising order, under the limit that it had.
// They are in seconds if the runs had the same limit, and else in percent of each one's.
func timesPlot(runs ...*history.Run) Plot {
	runs = slices.Clone(runs)
	var limits []time.Duration
	for i, run := range runs {
		if run.TimeLimit == 0 || run.Imported != "" {
			runs[i] = nil // which leaves the others their styles
		} else if !slices.Contains(limits, run.TimeLimit) {
			limits = append(limits, run.TimeLimit)
		}
	}
	p := Plot{Title: "Times against the limit", Note: "From the quickest to the slowest."}
	y, level, name := chart.Axis{Label: "of the run's limit", Unit: "%"}, 100.0, "limit"
	if len(limits) == 1 {
		y, level, name = chart.Axis{Label: "seconds"}, limits[0].Seconds(), "limit, "+duration(limits[0])
	}
	y.Span = []float64{0, 1.05 * level}
	p.Chart, p.Legend = chart.New(chart.Full, shareAxis("share of the runs"), y), []key{{chart.Limit, name}}
	p.Chart.Level(chart.Limit, level)
	for i, run := range runs {
		if run == nil {
			continue
		}
		var times []float64
		for _, r := range run.All {
			times = append(times, level*r.Time.Seconds()/run.TimeLimit.Seconds())
		}
		if name = run.Name; len(limits) > 1 {
			name += ", of " + duration(run.TimeLimit)
		}
		p.trace(chart.Series[i], name, rising(times))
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
func (p *Plot) trace(style chart.Style, name string, points []chart.Point) {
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
