// Package view shows one answer of any problem: as the problem's own picture, or else as a page of its files.
package view

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"quench/internal/pages/page"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Stored is what a run recorded with an answer.
type Stored struct {
	result.Result
	Stderr []byte // in full
}

// Draw returns the problem's picture of an answer. Stored is nil unless the answer is from a run.
//
// The picture is a page of the files if the problem draws none, or if it cannot draw an answer that failed:
// a scorer may give up on one, which is when the files are wanted most.
func Draw(ctx context.Context, problem contest.Presenter, req contest.DrawRequest, stored *Stored) (contest.Picture, error) {
	picture, err := problem.Draw(ctx, req)
	if _, wrongCase := errors.AsType[contest.CaseError](err); err == nil || wrongCase || ctx.Err() != nil {
		return picture, err
	}
	if failed := stored != nil && stored.Verdict != result.OK; !failed && !errors.Is(err, contest.ErrNoPicture) {
		return picture, err
	}
	warning := fmt.Sprintf("the page shows the files as text: %v", err)
	data, err := textPage(req, stored)
	return contest.Picture{Ext: ".html", Data: data, Warning: warning}, err
}

//go:embed page.html page.css page.js
var files embed.FS

var template = sync.OnceValue(func() page.Template[textData] { return page.Parse[textData](files, nil) })

// textData is what page.html shows.
type textData struct {
	Name, Score string
	Stored      *Stored
	Files       []Excerpt
}

// textPage shows an answer's files. It leaves out a nil test, which a tester made for itself.
func textPage(req contest.DrawRequest, stored *Stored) ([]byte, error) {
	data := textData{Name: req.Name, Stored: stored}
	if req.Test != nil {
		data.Files = append(data.Files, ExcerptOf("Test", req.Test))
	}
	data.Files = append(data.Files, ExcerptOf("Answer", req.Answer))
	if stored != nil {
		data.Score = strconv.FormatFloat(stored.Score, 'f', -1, 64)
		data.Files = append(data.Files, ExcerptOf("Standard error", stored.Stderr))
	}
	return template().Page(data)
}

// An Excerpt is a file, without its middle if it is long.
type Excerpt struct {
	Title, Text string
	Size        int
	Cut         bool
}

// ExcerptOf returns a file as valid text, of a length that a page can hold.
func ExcerptOf(title string, data []byte) Excerpt {
	const end = 100_000 // bytes
	e := Excerpt{Title: title, Text: string(data), Size: len(data), Cut: len(data) > 2*end}
	if e.Cut {
		e.Text = e.Text[:end] + "\n…\n" + e.Text[e.Size-end:]
	}
	e.Text = strings.ToValidUTF8(e.Text, "\ufffd")
	return e
}
