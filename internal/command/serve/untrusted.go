package serve

import (
	"context"
	"errors"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"sync"

	"quench/internal/command/batch"
	"quench/internal/pages/view"
	"quench/internal/project"
	"quench/internal/settings/contest"
)

// A document is what the contest's tools or the solver made of one answer. It is served in the sandbox.
type document struct {
	data []byte
	html bool // or else plain text
}

// A toolCache keeps the contest's tools built from one picture to the next, and lends them to one request at a time.
// They are built again once contest.toml changes or a run starts, which may have had other tools.
type toolCache struct {
	sync.Mutex
	key     string
	project *project.Project
}

func (c *toolCache) close() {
	c.Lock()
	defer c.Unlock()
	c.drop()
}

func (c *toolCache) drop() {
	if c.project != nil {
		c.project.Close()
		c.project = nil
	}
}

// untrusted returns the handler of a document. The tools get ctx, and not the request's, since one that
// is built once for all requests must not fail because the reader has gone on to the next seed.
func (s *Server) untrusted(ctx context.Context, build func(context.Context, *request, *batch.Replay) (document, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		doc, err := s.withTools(r, func(req *request, replay *batch.Replay) (document, error) { return build(ctx, req, replay) })
		if err != nil {
			http.Error(w, err.Error(), statusOf(err))
			return
		}
		if w.Header().Set("Content-Type", "text/plain; charset=utf-8"); doc.html {
			w.Header().Set("Content-Type", "text/html; charset=utf-8")
		}
		w.Write(doc.data)
	}
}

func (s *Server) withTools(r *http.Request, build func(*request, *batch.Replay) (document, error)) (document, error) {
	c := &s.tools
	c.Lock()
	defer c.Unlock()
	if err := r.Context().Err(); err != nil {
		return document{}, err
	}
	req, err := s.open(r)
	if err != nil {
		return document{}, err
	}
	defer req.Close()
	if len(req.stored) == 0 {
		return document{}, missing{noRuns}
	}
	if key := fmt.Sprint(req.settings, req.stored[0].Created); c.key != key || c.project == nil {
		c.drop()
		if c.project, err = project.OpenStored(s.root, s.observer); err != nil {
			return document{}, err
		}
		c.key = key
	}
	lent := *req.Project
	lent.Problem = c.project.Problem
	replay, err := req.replay(&lent, req.Query)
	if err != nil {
		return document{}, err
	}
	doc, err := build(req, replay)
	if err != nil {
		c.drop() // the reader may mend a tool, and try again
	}
	return doc, err
}

// seedFile returns a test, an answer, a log or a dialogue, whole.
func seedFile(ctx context.Context, r *request, replay *batch.Replay) (document, error) {
	if r.Query.Get("name") == "test" {
		test, err := replay.Test(ctx)
		return document{data: test}, err
	}
	output, err := replay.Output()
	switch r.Query.Get("name") {
	case "answer":
		return document{data: output.Answer}, err
	case "log":
		return document{data: output.Log}, err
	case "dialogue":
		return document{data: transcript(output.Dialogue)}, err
	}
	return document{}, missing{errors.New("name must be test, answer, log or dialogue")}
}

// picture returns the contest's picture as a page.
func picture(ctx context.Context, _ *request, replay *batch.Replay) (document, error) {
	drawn, err := replay.Picture(ctx, contest.DrawRequest{})
	if err != nil {
		return document{}, err
	}
	return pictureDocument(drawn)
}

func pictureDocument(drawn contest.Picture) (document, error) {
	if strings.EqualFold(drawn.Ext, ".txt") {
		return document{data: drawn.Data}, nil
	}
	page, err := view.Convert(drawn.Data, drawn.Ext, ".html")
	if drawn.Warning != "" {
		const style = "position: fixed; inset: auto 0 0; margin: 0; padding: 6px; background: #fdf0e6; color: #1b2430; font: 14px sans-serif"
		page = fmt.Appendf(page, "<p style=%q>Warning: %s</p>", style, html.EscapeString(drawn.Warning))
	}
	return document{withScripts(page, "fit.js"), true}, err
}

// withScripts adds some of the files in web/ to the end of a page.
func withScripts(page []byte, names ...string) []byte {
	for _, name := range names {
		script, _ := fs.ReadFile(web, "web/"+name)
		page = slices.Concat(page, []byte("\n<script>"), script, []byte("</script>"))
	}
	return page
}
