package contest

import (
	"context"
	"errors"
)

// A Presenter shows a problem's answers to people. Its methods may be called concurrently.
type Presenter interface {
	// Draw returns a picture of an answer, whether or not that is valid.
	// If the problem draws none, the error wraps ErrNoPicture.
	Draw(ctx context.Context, req DrawRequest) (Picture, error)
	// Scorecard scores an answer as [Problem.Score] does, and lists its cases for a terminal.
	Scorecard(ctx context.Context, in, out []byte) (Scorecard, error)
	// Labels returns the problem's own words and axes for plots.
	Labels() Labels
}

// A DrawRequest is an answer, and the part of it to draw.
type DrawRequest struct {
	Name         string // of the answer, for a title
	Test, Answer []byte
	Case         int  // the case to show, counted from 1; 0 leaves the choice to the problem
	SVG          bool // prefer an SVG file to a page
}

// A Picture is a drawing of an answer.
type Picture struct {
	Ext     string // its format, as the extension of a file's name, such as ".html"
	Data    []byte
	Warning string // what the reader should also be told, such as why the answer is invalid
}

// ErrNoPicture means that a problem does not draw answers.
var ErrNoPicture = errors.New("the contest draws no picture")

// A CaseError says why the Case of a [DrawRequest] cannot be drawn.
type CaseError string

func (e CaseError) Error() string { return string(e) }

// ErrWholeAnswer refuses a Case where the contest's own tools draw the picture, or nothing does.
const ErrWholeAnswer CaseError = "this contest's answers are shown whole; leave out --case"

// A Scorecard is a score, case by case.
type Scorecard struct {
	Total float64
	Text  string // lines, the last of which ends with the total
}

// Labels say how to plot a problem's scores.
type Labels struct {
	Score string // what the contest calls a score, such as "cost"
	// SqrtAxes has, by name, the features whose values are mostly near 0, and so get a square-root scale.
	SqrtAxes map[string]Axis
}

// An Axis is the axis of a feature, which runs from its first tick to its last.
type Axis struct {
	Label string
	Ticks []float64
}
