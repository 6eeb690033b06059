package scluster

import (
	"cmp"
	"embed"
	"fmt"
	"sync"

	"quench/internal/pages/page"
	"quench/internal/settings/contest"
	"quench/pkg/scluster"
)

//go:embed page.html picture.html page.css page.js
var files embed.FS

var templates = sync.OnceValue(func() page.Template[drawing] { return page.Parse[drawing](files, nil) })

// A drawing holds the answers of one output file, as the templates see them.
type drawing struct {
	Name    string
	Scenes  []scene
	Shown   scene
	Palette []shade // by power; the first is unused
}

// newDrawing reads output, the file of that name, as the answers to cases.
func newDrawing(name string, cases []scluster.Case, output []byte) drawing {
	return drawing{Name: name, Scenes: scenesOf(cases, output), Palette: palette()}
}

// HTML returns a page of all the cases, which opens at the given one, counted from 1.
// With 0 it opens at the first that is invalid, if there is one.
func (d drawing) HTML(number int) ([]byte, error) {
	if invalid := d.Invalid(); number == 0 && invalid != nil {
		number = invalid[0]
	}
	return d.render(page.Frame, cmp.Or(number, 1))
}

// SVG returns a picture of one case, counted from 1.
func (d drawing) SVG(number int) ([]byte, error) { return d.render("picture.html", number) }

func (d drawing) render(template string, number int) ([]byte, error) {
	if number < 1 || number > len(d.Scenes) {
		return nil, contest.CaseError(fmt.Sprintf("the test has no case %d; --case must be from 1 to %d", number, len(d.Scenes)))
	}
	d.Shown = d.Scenes[number-1]
	return templates().Part(template, d)
}

// Invalid returns the numbers of the cases that have a fault.
func (d drawing) Invalid() []int {
	var numbers []int
	for _, sc := range d.Scenes {
		if sc.Fault != "" {
			numbers = append(numbers, sc.Number)
		}
	}
	return numbers
}

// Total returns the file's score, if it is valid.
func (d drawing) Total() float64 {
	total := 0.0
	for _, sc := range d.Scenes {
		total += sc.Cost.Total()
	}
	return total
}
