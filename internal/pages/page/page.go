// Package page gives quench's HTML pages one frame and one look. A page is a single file that
// fetches nothing, and html/template keeps whatever it shows as text.
package page

import (
	"bytes"
	"embed"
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
	set *template.Template
}

// Parse returns the page that the files define, and panics if they are faulty. They must define
// "title" and "body", and hold page.css and page.js. They may call package figure's functions as
// fixed, int and count, besides funcs.
func Parse[T any](files fs.FS, funcs template.FuncMap) Template[T] {
	set := template.New("").Funcs(template.FuncMap{
		"fixed":  figure.Fixed,
		"int":    figure.Int,
		"count":  figure.Count,
		"style":  func() template.CSS { return template.CSS(read(frame, "frame.css") + read(files, "page.css")) },
		"script": func() template.JS { return template.JS(read(frame, "frame.js") + read(files, "page.js")) },
	}).Funcs(funcs)
	template.Must(set.ParseFS(frame, Frame))
	return Template[T]{template.Must(set.ParseFS(files, "*.html"))}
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
