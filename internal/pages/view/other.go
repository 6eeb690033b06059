package view

import (
	"bytes"
	"embed"
	"encoding/base64"
	"fmt"
	"io/fs"
	"strconv"
	"strings"
	"time"

	"quench/internal/pages/page"
	"quench/internal/results/result"
)

// mediaTypes has the formats of pictures, by their files' extensions.
var mediaTypes = map[string]string{
	".html": html, ".htm": html, ".svg": svg, ".png": "image/png", ".gif": "image/gif", ".jpg": "image/jpeg", ".jpeg": "image/jpeg",
}

const html, svg = "text/html", "image/svg+xml"

// Convert makes a contest's own picture, whose file has the extension from, fit a file that has the
// extension to. Any picture can be a page, and a page that holds one SVG picture can be that.
func Convert(picture []byte, from, to string) ([]byte, error) {
	have, want := mediaTypes[strings.ToLower(from)], mediaTypes[strings.ToLower(to)]
	switch {
	case have == want, have == "", want == "", have == svg && want == html:
		return picture, nil
	case want == html:
		return fmt.Appendf(nil, "<!DOCTYPE html>\n<img alt=\"The answer\" src=\"data:%s;base64,%s\">\n", have, base64.StdEncoding.EncodeToString(picture)), nil
	case have == html && want == svg && bytes.Count(picture, []byte("<svg")) == 1:
		_, rest, _ := bytes.Cut(picture, []byte("<svg"))
		if inner, _, closed := bytes.Cut(rest, []byte("</svg>")); closed {
			namespace := ` xmlns="http://www.w3.org/2000/svg"` // which a page may leave out, and a file may not
			if tag, _, _ := bytes.Cut(inner, []byte(">")); bytes.Contains(tag, []byte("xmlns=")) {
				namespace = ""
			}
			return fmt.Appendf(nil, "<svg%s%s</svg>\n", namespace, inner), nil
		}
	}
	return nil, fmt.Errorf("the picture cannot be made a %s file; end the name in %s", to, from)
}

//go:embed text
var textFiles embed.FS

// A transcript is what the page of Text sees.
type transcript struct {
	Name, Reason, Score string
	Verdict             result.Verdict
	Time                time.Duration
	Files               []excerpt
}

// An excerpt is a file, without its middle if it is long.
type excerpt struct {
	Title, Text string
	Size        int
	Cut         bool
}

func excerptOf(title string, data []byte) excerpt {
	const end = 100_000 // bytes
	e := excerpt{Title: title, Text: string(data), Size: len(data), Cut: len(data) > 2*end}
	if e.Cut {
		e.Text = e.Text[:end] + "\n…\n" + e.Text[e.Size-end:]
	}
	e.Text = strings.ToValidUTF8(e.Text, "\ufffd")
	return e
}

// Text returns a page that shows a result and its files, for a contest that draws no picture. The test may be nil.
func Text(name string, r result.Result, test, answer, log []byte) ([]byte, error) {
	t := transcript{Name: name, Reason: r.Reason, Score: strconv.FormatFloat(r.Score, 'f', -1, 64), Verdict: r.Verdict, Time: r.Time}
	if test != nil {
		t.Files = append(t.Files, excerptOf("Test", test))
	}
	t.Files = append(t.Files, excerptOf("Answer", answer), excerptOf("Standard error", log))
	files, err := fs.Sub(textFiles, "text")
	if err != nil {
		return nil, err
	}
	return page.Parse[transcript](files, nil).Page(t)
}
