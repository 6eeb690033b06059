package chart

import (
	"fmt"
	"html/template"
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style is how a series looks. Styles that share a plot differ in dashes or in shape as well as
// in colour, and the colours are from Okabe and Ito's set for the colour-blind.
type Style struct {
	color  color.NRGBA
	width  vg.Length
	dashes []vg.Length
	shape  draw.GlyphDrawer
}

var (
	blue   = color.NRGBA{0x00, 0x72, 0xb2, 0xff}
	orange = color.NRGBA{0xe6, 0x9f, 0x00, 0xff}
	green  = color.NRGBA{0x00, 0x9e, 0x73, 0xff}
	purple = color.NRGBA{0xcc, 0x79, 0xa7, 0xff}
	ink    = color.NRGBA{0x1b, 0x24, 0x30, 0xff}
	mist   = color.NRGBA{0x8f, 0xa3, 0xb8, 0x50}
)

// The styles that have a meaning.
var (
	Main      = Style{blue, 1.8, nil, draw.CircleGlyph{}}
	Measured  = Style{ink, 1.2, nil, draw.BoxGlyph{}}
	Limit     = Style{ink, 1, []vg.Length{14, 3}, draw.CrossGlyph{}}
	Cloud     = Style{mist, 0, nil, draw.CircleGlyph{}}
	Faint     = Style{mist, 1, nil, draw.CircleGlyph{}}
	Reference = Style{textColor, 1, []vg.Length{4, 3}, draw.RingGlyph{}}
)

// Series are the styles of things that are compared. No plot should compare more.
var Series = []Style{
	Main,
	{orange, 1.8, []vg.Length{7, 3}, draw.BoxGlyph{}},
	{green, 1.8, []vg.Length{2, 2.5}, draw.PyramidGlyph{}},
	{purple, 1.8, []vg.Length{8, 2.5, 2, 2.5}, draw.RingGlyph{}},
}

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.color, Width: s.width, Dashes: s.dashes}
}

func (s Style) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.color, Radius: 2.5, Shape: s.shape}
}

func (s Style) tint() color.Color {
	tint := s.color
	tint.A = 0x30
	return tint
}

// Swatch returns a piece of the style's line, for a legend.
func (s Style) Swatch() template.HTML {
	return template.HTML(fmt.Sprintf(`<svg class="swatch" viewBox="0 0 24 8" aria-hidden="true">`+
		`<path d="M0 4h24" stroke="#%02x%02x%02x" stroke-width="%g" stroke-dasharray="%s"/></svg>`,
		s.color.R, s.color.G, s.color.B, s.width, strings.Trim(fmt.Sprint(s.dashes), "[]")))
}
