package view

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"strings"
)

// mediaTypes has the formats of pictures, by their files' extensions.
var mediaTypes = map[string]string{
	".html": html, ".htm": html, ".svg": svg, ".png": "image/png", ".gif": "image/gif", ".jpg": "image/jpeg", ".jpeg": "image/jpeg",
}

const html, svg = "text/html", "image/svg+xml"

// Convert makes a picture, whose file has the extension from, fit a file that has the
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
