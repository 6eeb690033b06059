package scluster

import (
	"embed"
	"fmt"
	"sync"

	"quench/internal/pages/page"
	"quench/internal/settings/contest"
	"quench/pkg/scluster"
)

//go:embed page.html picture.html page.css page.js
var files embed.FS

var templates = sync.OnceValue(func() page.Template[sheet] { return page.Parse[sheet](files, nil) })

// A drawing holds the answers of one output file.
type drawing struct {
	name   string
	scenes []scene
}

// newDrawing reads output, the file of that name, as the answers to cases.
func newDrawing(name string, cases []scluster.Case, output []byte) *drawing {
	return &drawing{name, scenesOf(cases, output)}
}

// HTML returns a page of all the cases, which opens at the given one, counted from 1.
// With 0 it opens at the first that is invalid, if there is one.
func (d *drawing) HTML(number int) ([]byte, error) {
	if number == 0 {
		number = 1
		if invalid := (sheet{Scenes: d.scenes}).Invalid(); len(invalid) > 0 {
			number = invalid[0]
		}
	}
	s, err := d.sheet(number)
	if err != nil {
		return nil, err
	}
	return templates().Page(s)
}

// SVG returns a picture of one case, counted from 1.
func (d *drawing) SVG(number int) ([]byte, error) {
	s, err := d.sheet(number)
	if err != nil {
		return nil, err
	}
	return templates().Part("picture.html", s)
}

func (d *drawing) sheet(number int) (sheet, error) {
	if number < 1 || number > len(d.scenes) {
		return sheet{}, contest.CaseError(fmt.Sprintf("the test has no case %d; --case must be from 1 to %d", number, len(d.scenes)))
	}
	return sheet{Name: d.name, Scenes: d.scenes, Shown: d.scenes[number-1], Palette: palette()}, nil
}

// A sheet is what the templates see.
type sheet struct {
	Name    string
	Scenes  []scene
	Shown   scene
	Palette []shade // by power; the first is unused
}

// Invalid returns the numbers of the cases that have a fault.
func (s sheet) Invalid() []int {
	var numbers []int
	for _, sc := range s.Scenes {
		if sc.Fault != "" {
			numbers = append(numbers, sc.Number)
		}
	}
	return numbers
}

// Total returns the file's score, if it is valid.
func (s sheet) Total() float64 {
	total := 0.0
	for _, sc := range s.Scenes {
		total += sc.Cost.Total()
	}
	return total
}
