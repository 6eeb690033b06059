// Package page gives quench's HTML pages one frame and one look. A page is a single file that
// fetches nothing, and html/template keeps whatever it shows as text.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"io/fs"

	"quench/internal/text/figure"
)

//go:embed frame.html frame.css frame.js
var frame embed.FS

// Frame names the template that makes a whole page.
const Frame = "frame.html"

// A Template makes pages that show a T.
type Template[T any] struct {
	set    *template.Template
	script string
}

// Parse returns the page that the files define, and panics if they are faulty. They must define
// "title" and "body", and hold page.css and page.js. They may call package figure's functions as
// fixed, int and count, besides funcs. Each of the layers adds to the style and the script, and may redefine templates.
func Parse[T any](files fs.FS, funcs template.FuncMap, layers ...fs.FS) Template[T] {
	layers = append([]fs.FS{files}, layers...)
	style, script := read(frame, "frame.css"), read(frame, "frame.js")
	for _, layer := range layers {
		style, script = style+read(layer, "page.css"), script+read(layer, "page.js")
	}
	set := template.New("").Funcs(template.FuncMap{
		"fixed":  figure.Fixed,
		"int":    figure.Int,
		"count":  figure.Count,
		"style":  func() template.CSS { return template.CSS(style) },
		"script": func() template.JS { return template.JS(script) },
	}).Funcs(funcs)
	template.Must(set.ParseFS(frame, Frame))
	for _, layer := range layers {
		template.Must(set.ParseFS(layer, "*.html"))
	}
	return Template[T]{set, script}
}

// ScriptHash names the page's script, for a content security policy that allows no other.
func (t Template[T]) ScriptHash() string {
	sum := sha256.Sum256([]byte("\n" + t.script)) // as frame.html has it
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}

func read(embedded fs.FS, name string) string {
	data, err := fs.ReadFile(embedded, name)
	if err != nil {
		panic(err)
	}
	return string(data)
}

// Page returns the whole page for data.
func (t Template[T]) Page(data T) ([]byte, error) {
	return t.Part(Frame, data)
}

// Part returns what the named template alone makes of data.
func (t Template[T]) Part(name string, data T) ([]byte, error) {
	var out bytes.Buffer
	if err := t.set.ExecuteTemplate(&out, name, data); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}
