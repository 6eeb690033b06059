package report

import (
	"fmt"
	"math"
	"slices"

	"quench/internal/observe/record"
	"quench/internal/pages/chart"
	"quench/internal/text/figure"
)

// TimelinePlots draws what an observed solver did against time. If now is not NaN, a line marks that moment.
func TimelinePlots(r *record.Recording, now float64) []Plot {
	var phases []string
	var searches [][]record.Moment
	for i, m := range r.Timeline {
		if !slices.Contains(phases, m.Phase) {
			phases = append(phases, m.Phase)
		}
		if i == 0 || m.Search != r.Timeline[i-1].Search {
			searches = append(searches, nil)
		}
		searches[len(searches)-1] = append(searches[len(searches)-1], m)
	}
	style := func(phase string) chart.Style { return chart.Series[slices.Index(phases, phase)%len(chart.Series)] }
	plot := func(title, note string, y chart.Axis, value func(record.Moment) float64) Plot {
		p := Plot{Title: title, Note: note, Chart: chart.New(chart.Wide, chart.Axis{Unit: " s", Span: []float64{0}}, y)}
		for _, phase := range phases {
			p.Legend = append(p.Legend, key{style(phase), phase})
		}
		for _, moments := range searches {
			draw := p.Chart.Line
			if len(moments) == 1 {
				draw = p.Chart.Dots
			}
			draw(style(moments[0].Phase), points(moments, func(_ int, m record.Moment) (x, y float64) { return m.At, value(m) }))
		}
		p.Chart.Cursor(chart.Measured, now)
		return p
	}
	if searches == nil {
		return nil
	}
	cost := plot("Cost", "", chart.Axis{}, func(m record.Moment) float64 { return m.Cost })
	if r.Annealings == nil {
		return []Plot{cost}
	}
	var temperatures []float64
	for _, moments := range searches {
		cost.Chart.Line(chart.Reference, points(moments, func(_ int, m record.Moment) (x, y float64) { return m.At, m.Best }))
		for _, m := range moments {
			temperatures = append(temperatures, m.Temperature)
		}
	}
	cost.Legend = append(cost.Legend, key{chart.Reference, "the search's best"})
	return []Plot{
		cost,
		plot("Temperature", "", logAxis(temperatures), func(m record.Moment) float64 { return math.Log10(m.Temperature) }),
		plot("Moves accepted", "", percentAxis, func(m record.Moment) float64 { return 100 * float64(m.Accepted) / float64(m.Tried) }),
	}
}

var percentAxis = chart.Axis{Unit: "%", Span: []float64{0, 1}}

// logAxis is for the logarithms of some values. It has a tick at each power of ten, and at three times that if they are few.
func logAxis(values []float64) (axis chart.Axis) {
	values = slices.DeleteFunc(values, func(x float64) bool { return x <= 0 })
	if len(values) == 0 {
		return axis
	}
	low, high, step := math.Floor(2*math.Log10(slices.Min(values)))/2, math.Ceil(2*math.Log10(slices.Max(values)))/2, 0.5
	if high-low > 3 {
		low, step = math.Floor(low), math.Ceil((high-low)/5)
	}
	for power := low; power < high+step; power += step {
		tick := math.Pow(10, math.Floor(power)) * (1 + 4*(power-math.Floor(power)))
		axis.Ticks, axis.Span = append(axis.Ticks, chart.Tick{Value: math.Log10(tick), Label: figure.Short(tick)}), append(axis.Span, math.Log10(tick))
	}
	return axis
}

// points places the items of a list. Those that come out as NaN or infinite are not drawn.
func points[T any](list []T, place func(int, T) (x, y float64)) []chart.Point {
	placed := make([]chart.Point, len(list))
	for i, item := range list {
		placed[i].X, placed[i].Y = place(i, item)
	}
	return placed
}

// samplesNote says what the faint lines of a phase's plot are.
func samplesNote(samples, count int) string {
	if count == 1 {
		return ""
	}
	return fmt.Sprintf("The mean of %s, with %d of them faint.", figure.Int(count), samples)
}

// CoolingPlots draws a phase's annealings along their schedule.
func CoolingPlots(phase *record.Annealings) []Plot {
	along := func(c *record.Cooling, value func(record.Step) float64) []chart.Point {
		return points(c[:], func(i int, s record.Step) (x, y float64) { return 100 * float64(i+1) / record.Steps, value(s) })
	}
	x := chart.Axis{Label: "of the schedule", Unit: "%", Span: []float64{0, 100}}
	mean := func(s record.Step) float64 { return s.Cost / float64(s.N) }
	cost := Plot{Title: "Cost", Note: samplesNote(len(phase.Samples), phase.Count), Chart: chart.New(chart.Full, x, chart.Axis{})}
	for _, sample := range phase.Samples {
		cost.Chart.Line(chart.Faint, along(&sample, mean))
	}
	cost.Chart.Line(chart.Main, along(&phase.Sum, mean))
	cost.Chart.Line(chart.Reference, along(&phase.Sum, func(s record.Step) float64 { return s.Best / float64(s.N) }))
	cost.Legend = []key{{chart.Main, "current"}, {chart.Reference, "best"}}

	accepted := Plot{Title: "Moves accepted", Chart: chart.New(chart.Full, x, percentAxis)}
	tallies := phase.Tallies()
	if len(tallies) > len(chart.Series) {
		tallies, accepted.Note = tallies[:len(chart.Series)], "Of the kinds that are tried most."
	}
	for i, tally := range tallies {
		kind := slices.Index(phase.Kinds, tally.Kind)
		accepted.Legend = append(accepted.Legend, key{chart.Series[i], tally.Label()})
		accepted.Chart.Line(chart.Series[i], along(&phase.Sum, func(s record.Step) float64 {
			if kind >= len(s.Moves) {
				return math.NaN()
			}
			return 100 * float64(s.Moves[kind].Accepted) / float64(s.Moves[kind].Tried)
		}))
	}
	return []Plot{cost, accepted}
}

// DescentPlots draws a phase's beam searches by turn.
func DescentPlots(phase *record.Beams) []Plot {
	along := func(d record.Descent, value func(record.Span) float64) []chart.Point {
		return points(d.Spans, func(i int, s record.Span) (x, y float64) { return float64(i*d.Stride + 1), value(s) })
	}
	plot := func(title string, y chart.Axis, value func(record.Span) float64) Plot {
		p := Plot{Title: title, Note: samplesNote(len(phase.Samples), phase.Count), Chart: chart.New(chart.Full, chart.Axis{Label: "turn"}, y)}
		for _, sample := range phase.Samples {
			p.Chart.Line(chart.Faint, along(sample, value))
		}
		p.Chart.Line(chart.Main, along(phase.Sum, value))
		return p
	}
	fromZero := chart.Axis{Span: []float64{0}}
	width := plot("Width", fromZero, func(s record.Span) float64 { return s.Width / float64(s.N) })
	if slices.ContainsFunc(phase.Sum.Spans, func(s record.Span) bool { return s.Limit > 0 }) {
		width.Chart.Line(chart.Reference, along(phase.Sum, func(s record.Span) float64 { return s.Limit / float64(s.N) }))
		width.Legend = []key{{chart.Main, "states kept"}, {chart.Reference, "allowed"}}
	}
	spread := plot("Cost above the best state's", fromZero, func(s record.Span) float64 { return (s.Worst - s.Best) / float64(s.N) })
	spread.Chart.Line(chart.Series[1], along(phase.Sum, func(s record.Span) float64 { return (s.Median - s.Best) / float64(s.N) }))
	spread.Legend = []key{{chart.Main, "worst"}, {chart.Series[1], "median"}}
	return []Plot{width, spread, plot("Duplicates among the offers considered", percentAxis, func(s record.Span) float64 { return 100 * s.Duplicates / s.Offers })}
}
