package scluster

import (
	"errors"
	"fmt"
	"strings"

	"quench/pkg/scluster"
)

// maxLabelledN is the largest grid on which a dot has room for its number.
const maxLabelledN = 20

// A scene is one case with its answer, ready to draw.
// Its unit is a cell, x is the column and y the row, and the middle of the first cell is 0, 0.
type scene struct {
	Number   int           `json:"number"`
	N        int           `json:"n"`
	K        int           `json:"k"`
	Dots     []dot         `json:"dots"`
	Labelled bool          `json:"labelled"`
	Costed   bool          `json:"costed"` // everyone stands once, so that costs have a meaning
	Cost     scluster.Cost `json:"cost"`
	Fault    string        `json:"fault"`

	// SVG paths.
	Grid  string `json:"grid"`
	Links string `json:"links"`
	Marks string `json:"marks"`
}

// A dot is an individual where the answer puts it. A faulty answer may give one several dots.
type dot struct {
	scluster.Individual
	Who    int // counted from one
	At     scluster.Point
	Absent bool // the answer leaves it out, so it is drawn at home
	Cost   scluster.Cost
}

// MarshalJSON writes a list, which page.js names again: a page may hold 120,000 dots.
func (d dot) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, "[%d,%d,%d,%d,%d,%d,%.7g,%.7g,%t]", d.Who, d.Power,
		d.Home.Col, d.Home.Row, d.At.Col, d.At.Row, d.Cost.Move, d.Cost.Contact, d.Absent), nil
}

// scenesOf returns a scene for every case, whatever is wrong with output.
func scenesOf(cases []scluster.Case, output []byte) []scene {
	grids, unreadable := scluster.ParseGrids(cases, output)
	scenes := make([]scene, len(cases))
	for i, c := range cases {
		s := &scenes[i]
		*s = scene{Number: i + 1, N: c.N, K: c.K(), Labelled: c.N <= maxLabelledN, Grid: gridPath(c.N)}
		switch {
		case i >= len(grids):
			s.place(c, c.Grid(nil))
			s.Fault = fmt.Sprintf("not read, because of the fault in case %d", len(grids))
		case i == len(grids)-1 && unreadable != nil:
			s.place(c, grids[i])
			s.blame(unreadable)
		default:
			s.place(c, grids[i])
			s.judge(c, grids[i])
		}
	}
	return scenes
}

// place makes a dot for every occupied cell and every absent individual, and links those that touch.
func (s *scene) place(c scluster.Case, grid scluster.Grid) {
	placed := make([]bool, c.K())
	for row := range grid {
		for col, who := range grid[row] {
			if who != 0 {
				s.Dots = append(s.Dots, dot{Individual: c.People[who-1], Who: who, At: scluster.Point{Row: row, Col: col}})
				placed[who-1] = true
			}
		}
	}
	for i, who := range c.People {
		if !placed[i] {
			s.Dots = append(s.Dots, dot{Individual: who, Who: i + 1, At: who.Home, Absent: true})
		}
	}
	s.Links = linksPath(grid)
}

// judge gives the dots their costs, and marks what is wrong with them.
func (s *scene) judge(c scluster.Case, grid scluster.Grid) {
	answer, err := grid.Locate(c.K())
	if err != nil {
		s.blame(err)
		for _, d := range s.Dots {
			if d.Absent {
				s.Marks += markPath(d.Home)
			}
		}
		return
	}
	costs := c.Costs(answer)
	for i := range s.Dots {
		s.Dots[i].Cost = costs[s.Dots[i].Who-1]
	}
	s.Cost, s.Costed = c.Cost(answer), true
	if err := c.Check(answer); err != nil {
		s.blame(err)
	}
}

func (s *scene) blame(err error) {
	s.Fault = strings.TrimPrefix(err.Error(), fmt.Sprintf("case %d: ", s.Number))
	if fault, ok := errors.AsType[*scluster.Fault](err); ok {
		s.Marks = joinPaths(fault.Cells, markPath)
	}
}

// Homes returns the SVG path that frames the first cell of everyone who moved.
func (s scene) Homes() string {
	return joinPaths(s.Dots, dot.homePath)
}

// Moves returns the SVG path from every home to its dot.
func (s scene) Moves() string {
	return joinPaths(s.Dots, dot.movePath)
}

// Scale returns the factor that makes the grid the given size.
func (s scene) Scale(size float64) float64 {
	return size / float64(s.N)
}

// FaultLines breaks the fault into lines of at most width bytes, as SVG cannot.
func (s scene) FaultLines(width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(s.Fault) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
