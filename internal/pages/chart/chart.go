// Package chart draws the report's plots with gonum/plot, as SVG to stand inside a page.
//
// A plot is about as wide as a phone's screen, so that its text stays legible there. Its text
// is escaped but never wrapped, so names that may be long belong in the HTML around it.
package chart

import (
	"bytes"
	"fmt"
	"html/template"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Size is a plot's width and height, in the units in which its text is 11 high.
type Size struct{ width, height vg.Length }

// The sizes of a plot that stands alone, of one among many, and of one in a stack.
var (
	Full  = Size{340, 230}
	Small = Size{250, 120}
	Wide  = Size{380, 115}
)

// A Point is a place on a plot.
type Point = plotter.XY

// A Tick names a value on an axis.
type Tick = plot.Tick

// An Axis describes one direction of a plot.
type Axis struct {
	Label string
	Unit  string    // follows the number of each tick
	Ticks []Tick    // if nil, round numbers are chosen
	Span  []float64 // values that it must reach besides the data
}

// A Chart is a plot in the making. What is added later lies on top.
type Chart struct {
	plot *plot.Plot
	size Size
}

// New returns an empty chart.
func New(size Size, x, y Axis) *Chart {
	p := plot.New()
	p.BackgroundColor = nil
	x.apply(&p.X)
	y.apply(&p.Y)
	p.Add(&plotter.Grid{Horizontal: draw.LineStyle{Color: gridColor, Width: 0.7}})
	return &Chart{p, size}
}

func (a Axis) apply(to *plot.Axis) {
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: 11}
	to.Label.Text = a.Label
	to.Label.Padding = 4
	to.Label.TextStyle.Font, to.Tick.Label.Font = face, face
	to.Label.TextStyle.Color, to.Tick.Label.Color = textColor, textColor
	to.LineStyle.Color, to.Tick.LineStyle.Color = axisColor, axisColor
	to.Tick.Length = 4
	to.Tick.Marker = roundTicks{a.Unit}
	if a.Ticks != nil {
		to.Tick.Marker = plot.ConstantTicks(a.Ticks)
	}
	for _, x := range a.Span {
		to.Min, to.Max = min(to.Min, x), max(to.Max, x)
	}
}

// Line joins the points.
func (c *Chart) Line(s Style, points []Point) {
	if points = finite(points); len(points) > 0 {
		c.plot.Add(&plotter.Line{XYs: points, LineStyle: s.line()})
	}
}

// Dots marks the points.
func (c *Chart) Dots(s Style, points []Point) {
	if points = finite(points); len(points) > 0 {
		c.plot.Add(&plotter.Scatter{XYs: points, GlyphStyle: s.glyph()})
	}
}

// Band shades the area between two lines.
func (c *Chart) Band(s Style, low, high []Point) {
	back := finite(high)
	slices.Reverse(back)
	if outline := append(finite(low), back...); len(outline) > 0 {
		c.plot.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: s.tint()})
	}
}

// Level draws a line across the whole plot, and makes the axis reach it.
func (c *Chart) Level(s Style, y float64) {
	c.plot.Y.Min, c.plot.Y.Max = min(c.plot.Y.Min, y), max(c.plot.Y.Max, y)
	c.plot.Add(&plotter.Function{F: func(float64) float64 { return y }, Samples: 2, LineStyle: s.line()})
}

// Cursor draws a line up the whole plot, and makes the axis reach it. If x is NaN it draws none.
func (c *Chart) Cursor(s Style, x float64) {
	if !math.IsNaN(x) {
		c.plot.X.Min, c.plot.X.Max = min(c.plot.X.Min, x), max(c.plot.X.Max, x)
		c.plot.Add(cursor{s, x})
	}
}

type cursor struct {
	style Style
	x     float64
}

func (c cursor) Plot(canvas draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&canvas)
	canvas.StrokeLine2(c.style.line(), x(c.x), canvas.Min.Y, x(c.x), canvas.Max.Y)
}

// SVG returns the chart as an element, with a description for those who cannot see it.
func (c *Chart) SVG(description string) (template.HTML, error) {
	widen(&c.plot.X)
	widen(&c.plot.Y)
	canvas := vgsvg.New(c.size.width, c.size.height)
	c.plot.Draw(draw.Crop(draw.New(canvas), 2, -4, 2, -4))
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return "", err
	}
	// The file's own opening tag fixes its size, and the page wants it to stretch.
	_, body, ok := bytes.Cut(file.Bytes(), []byte("<g"))
	if !ok {
		return "", fmt.Errorf("the plot of %s came out empty", description)
	}
	return template.HTML(fmt.Sprintf(`<svg class="plot" viewBox="0 0 %g %g" role="img" aria-label="%s"><g%s`,
		c.size.width, c.size.height, template.HTMLEscapeString(description), body)), nil
}

// widen gives an axis some length if all its values are the same but for rounding.
func widen(a *plot.Axis) {
	if size := math.Abs(a.Max); a.Min <= a.Max && a.Max-a.Min <= 1e-9*size {
		margin := max(size/100, 1e-3)
		a.Min, a.Max = a.Min-margin, a.Max+margin
	}
}

// finite returns a copy of the points that can be drawn.
func finite(points []Point) []Point {
	return slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return plotter.CheckFloats(p.X, p.Y) != nil })
}

var (
	textColor = color.NRGBA{0x56, 0x61, 0x70, 0xff}
	axisColor = color.NRGBA{0xa5, 0xaf, 0xbb, 0xff}
	gridColor = color.NRGBA{0xe9, 0xed, 0xf1, 0xff}
)
