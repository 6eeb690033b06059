package serve

import (
	"embed"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"quench/internal/pages/page"
	"quench/internal/pages/report"
	"quench/internal/results/result"
	"quench/internal/text/figure"
)

//go:embed web
var web embed.FS

var templates = sync.OnceValue(func() page.Template[frame] {
	funcs := template.FuncMap{
		"planned": planned, "quoted": quoted,
		"coolingPlots": report.CoolingPlots, "descentPlots": report.DescentPlots,
		"percentOf": figure.Share[int64], "gainShare": figure.Share[float64], "int64": humanize.Comma,
	}
	maps.Copy(funcs, report.Funcs)
	screens, _ := fs.Sub(web, "web")
	return page.Parse[frame](report.Files, funcs, screens)
})

// quoted cuts a text into pairs: some words, and what follows them in backquotes.
func quoted(text string) [][]string {
	return slices.Collect(slices.Chunk(strings.Split(text, "`"), 2))
}

// A frame is what screen.html shows.
type frame struct {
	Project string
	Name    string // of the screen
	Tag     string // the page's ETag, with which its script asks for a newer one
	Screen  any    // what the screen's template shows
	Trouble string // why there is no Screen
}

// A redirect takes the place of a screen whose address leaves a choice open, which later results would change.
type redirect string

func (r redirect) Error() string { return "see " + string(r) }

// A missing is an address that names nothing, or is malformed.
type missing struct{ error }

// An empty is the advice that stands for a screen before there is anything to show.
type empty string

func (e empty) Error() string { return string(e) }

// screen returns the handler of a screen, whose template has the name.
func (s *Server) screen(name string, build func(*request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(policyHeader, screenPolicy())
		f := frame{Project: filepath.Base(s.root), Name: name}
		req, err := s.open(r)
		if err == nil {
			defer req.Close()
			f.Tag = fmt.Sprintf("%q", result.DigestOf(fmt.Append(nil, s.started, req.settings, req.revision)))
			if r.Header.Get("If-None-Match") == f.Tag {
				w.WriteHeader(http.StatusNotModified)
				return
			}
			f.Screen, err = build(req)
		}
		if to, ok := errors.AsType[redirect](err); ok {
			http.Redirect(w, r, string(to), http.StatusFound)
			return
		}
		if err != nil {
			f.Screen, f.Trouble = nil, err.Error()
		}
		html, fault := templates().Page(f)
		if fault != nil {
			http.Error(w, fault.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.Header().Set("ETag", f.Tag)
		w.WriteHeader(statusOf(err))
		w.Write(html)
	}
}

func statusOf(err error) int {
	if _, ok := errors.AsType[empty](err); ok || err == nil {
		return http.StatusOK
	}
	if _, ok := errors.AsType[missing](err); ok {
		return http.StatusNotFound
	}
	return http.StatusInternalServerError
}
