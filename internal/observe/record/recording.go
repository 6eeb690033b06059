// Package record notes what a solver's annealings and beam searches do, and is the format of those notes.
//
// It is compiled into the solver under `run --observe`, so it imports only the standard library and keeps to Go 1.22.
// A recording's size is bounded, however many searches the solver makes and however long they are.
package record

import (
	"bytes"
	"compress/gzip"
	"io"
)

// Version is the number of the format.
const Version = 1

// A Recording is what one run of a solver did. Times are seconds since it started.
type Recording struct {
	Version    int           `json:"version"`
	Fault      string        `json:"fault,omitempty"` // why nothing was recorded
	Annealings []*Annealings `json:"annealings,omitempty"`
	Beams      []*Beams      `json:"beams,omitempty"`
	Timeline   []Moment      `json:"timeline,omitempty"`
	Film       []Frame       `json:"film,omitempty"`
}

// A Phase is all the searches of one name. A Curve is the course of one search, or the sum of several.
type Phase[Curve any] struct {
	Name  string `json:"name"` // as the solver gave it, or else the file and line where the search began
	Count int    `json:"count"`
	Sum   Curve  `json:"sum"`
	// Samples are all the searches if they are few, and otherwise some that are evenly spaced, the first among them.
	Samples []Curve `json:"samples,omitempty"`

	skip int // how many searches pass between two samples
}

const maxSamples = 12

// sample counts a search, and keeps it if it is its turn.
func (p *Phase[Curve]) sample(c Curve) {
	if p.Count%(p.skip+1) == 0 && len(p.Samples) == maxSamples {
		p.Samples, p.skip = everyOther(p.Samples), 2*p.skip+1
	}
	if p.Count%(p.skip+1) == 0 {
		p.Samples = append(p.Samples, c)
	}
	p.Count++
}

func everyOther[T any](list []T) []T {
	var kept []T
	for i := 0; i < len(list); i += 2 {
		kept = append(kept, list[i])
	}
	return kept
}

// A Frame is an answer that the solver offered on its way.
type Frame struct {
	At   float64 `json:"at"`
	Gzip []byte  `json:"gzip"`
}

// Answer returns the frame as the solver wrote it.
func (f Frame) Answer() ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(f.Gzip))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}
