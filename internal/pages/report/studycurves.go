package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"quench/internal/pages/chart"
	"quench/internal/results/history"
	"quench/internal/settings/params"
)

// A knot is a point of a curve, whether the study searched or held it.
type knot struct {
	name string
	at   float64
}

// curvePlots draws each curve of which the study searched a point.
func curvePlots(s *history.Study) []Plot {
	var plots []Plot
	for _, points := range s.Space.Declarations() {
		if points[0].OnCurve() {
			plots = append(plots, curvePlot(widened(points, s.Start), s))
		}
	}
	return plots
}

// widened returns the first of a curve's searched points, with a range that holds all of theirs and the points that were held.
func widened(points params.Space, start params.Values) params.Param {
	var ends []float64
	for _, p := range points {
		ends = append(ends, p.Min, p.Max)
	}
	for _, k := range knotsOf(points[0], start) {
		ends = append(ends, start[k.name])
	}
	return points[0].Spanning(ends...)
}

// curvePlot draws the curve that p is on. Both axes have the scales on which its points are joined by straight lines.
func curvePlot(p params.Param, s *history.Study) Plot {
	knots, place := knotsOf(p, s.Start), func(at float64) float64 { return at }
	if p.Point.Log {
		place = math.Log
	}
	first, last := place(knots[0].at), place(knots[len(knots)-1].at)
	margin := cmp.Or(last-first, 1) / 8 // shows that it is flat beyond its ends
	across := chart.Axis{Label: axisName(p.Point.Feature, p.Point.Log), Span: []float64{first - margin, last + margin}}
	for _, k := range knots {
		if n := len(across.Ticks); n == 0 || place(k.at)-across.Ticks[n-1].Value >= margin { // or their labels would meet
			across.Ticks = append(across.Ticks, chart.Tick{Value: place(k.at), Label: short(k.at)})
		}
	}
	up := rangeAxis(p)
	up.Label = axisName(p.Declared(), p.Log)

	curve := Plot{Title: p.Declared() + " along " + p.Point.Feature, Note: curveNote(p, s), Chart: chart.New(chart.Full, across, up)}
	draw := func(style chart.Style, name string, values params.Values) {
		var points []chart.Point
		var figures []string
		for _, k := range knots {
			points = append(points, chart.Point{X: place(k.at), Y: p.Position(values[k.name])})
			figures = append(figures, short(values[k.name]))
		}
		before, after := chart.Point{X: first - margin, Y: points[0].Y}, chart.Point{X: last + margin, Y: points[len(points)-1].Y}
		curve.Chart.Line(style, slices.Concat([]chart.Point{before}, points, []chart.Point{after}))
		curve.Chart.Dots(style, points)
		curve.Legend = append(curve.Legend, key{style, name + ": " + strings.Join(figures, "; ")})
	}
	draw(chart.Reference, "start", s.Start)
	draw(chart.Main, "found", s.Answer.Values)
	return curve
}

// knotsOf returns the points of p's curve in order. Only the start values name those that were held.
func knotsOf(p params.Param, start params.Values) []knot {
	knots := []knot{{p.Name, p.Point.At}}
	for name := range start {
		if name == p.Name || (params.Param{Name: name}).Declared() != p.Declared() {
			continue
		}
		if at, err := strconv.ParseFloat(name[len(p.Declared())+1:], 64); err == nil {
			knots = append(knots, knot{name, at})
		}
	}
	slices.SortFunc(knots, func(a, b knot) int { return cmp.Compare(a.at, b.at) })
	return knots
}

func axisName(name string, log bool) string {
	if log {
		return name + " (log)"
	}
	return name
}

func curveNote(p params.Param, s *history.Study) string {
	note := "The search's best guess at each point."
	var reported []float64
	for _, t := range s.Search {
		if x, ok := t.Result.Figure(p.Point.Feature); ok {
			reported = append(reported, x)
		}
	}
	if len(reported) > 0 {
		note += fmt.Sprintf(" The trials had %s from %s to %s.", p.Point.Feature, short(slices.Min(reported)), short(slices.Max(reported)))
	}
	if !s.InUse[p.Name] {
		note += " The choices found leave it unused."
	}
	return note
}
