package view

import (
	"bytes"
	"strings"
	"testing"

	"quench/internal/dev/browsertest"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

func TestConvert(t *testing.T) {
	const drawn = `<html><body><svg width="9"><g/></svg></body></html>`
	for _, tc := range []struct{ picture, from, to, want string }{
		{drawn, ".html", ".HTM", drawn},
		{drawn, ".html", "", drawn},
		{drawn, ".html", ".svg", `<svg xmlns="http://www.w3.org/2000/svg" width="9"><g/></svg>` + "\n"},
		{`<p><svg xmlns="x"></svg>`, ".html", ".svg", `<svg xmlns="x"></svg>` + "\n"},
		{"<svg/>", ".svg", ".html", "<svg/>"},
		{"abc", ".png", ".html", "<!DOCTYPE html>\n" + `<img alt="The answer" src="data:image/png;base64,YWJj">` + "\n"},
		{drawn + drawn, ".html", ".svg", ""},
		{drawn, ".html", ".png", ""},
	} {
		if got, err := Convert([]byte(tc.picture), tc.from, tc.to); string(got) != tc.want || (err != nil) != (tc.want == "") {
			t.Errorf("%s from %s to %s: got %s, %v", tc.picture, tc.from, tc.to, got, err)
		}
	}
}

func TestTextInBrowser(t *testing.T) {
	const markup = `</pre><img src=x onerror="throw 1">`
	long := append(bytes.Repeat([]byte("12 34 56\n"), 30_000), "the end"...)
	page, err := textPage(
		contest.DrawRequest{Name: "idea, seed 7", Test: []byte(strings.Repeat("3 ", 200)), Answer: long},
		&Stored{result.Result{Verdict: result.Invalid, Reason: markup}, []byte(markup)},
	)
	if err != nil || len(page) > len(long) {
		t.Fatalf("%d bytes, %v", len(page), err)
	}
	b := browsertest.Start(t)
	b.Open(page)
	b.Expect("body", "idea, seed 7", "✕ invalid", markup, "270,007 bytes", "the end")
	if images := b.Count("img"); images > 0 {
		t.Errorf("text became %d elements", images)
	}
	b.CheckLayout("view-text")
}
