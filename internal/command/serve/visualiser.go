package serve

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"quench/internal/command/batch"
	"quench/internal/files/textfile"
	"quench/internal/problem"
	"quench/internal/settings/contest"
)

// visualiserPath is where the contest's page is served, with its files below it.
const visualiserPath = "/visualiser/"

const javaScript = "text/javascript; charset=utf-8"

// webTypes has the kinds of file that a web page is made of. Chrome saves a script as NAME.js.download.
var webTypes = map[string]string{
	".js": javaScript, ".mjs": javaScript, ".download": javaScript, ".wasm": "application/wasm", ".css": "text/css; charset=utf-8",
	".svg": "image/svg+xml", ".png": "image/png", ".gif": "image/gif", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".webp": "image/webp",
	".woff": "font/woff", ".woff2": "font/woff2", ".ttf": "font/ttf",
}

// A visualiser is a saved copy of the contest's web page.
type visualiser struct {
	config *contest.Config
	dir    string
}

func visualiserOf(c *contest.Config) visualiser {
	return visualiser{c, filepath.Dir(c.Path(c.Visualiser))}
}

func (v visualiser) page() ([]byte, error) {
	page, err := textfile.ReadFile(v.config.Path(v.config.Visualiser), problem.MaxFile)
	if v.config.Visualiser == "" {
		err = errors.New("visualiser is missing")
	}
	if err != nil {
		return nil, v.config.Fault("visualiser", `%v; save the contest's web page with its scripts, and name it as in visualiser = "web/index.html"`, err)
	}
	return textfile.DecodeMarked(page), nil
}

// file returns one of the visualiser's files, which lie in the page's folder or below it, and are neither hidden nor links.
// In a folder of its own, a file must be of the webTypes or be named by the page. Where the project lies too, it must be both.
func (v visualiser) file(name string) ([]byte, error) {
	page, err := v.page()
	if err != nil || path.Ext(name) == "" || strings.Contains("/"+name, "/.") {
		return nil, fs.ErrNotExist
	}
	root, err := os.OpenRoot(v.dir)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	toProject, err := filepath.Rel(v.dir, v.config.Root)
	ownFolder := err != nil || !filepath.IsLocal(toProject)
	web, named := webTypes[strings.ToLower(path.Ext(name))] != "", names(page, name, root.FS(), nil)
	if allowed := web && named || ownFolder && (web || named); !allowed {
		return nil, fs.ErrNotExist
	}
	if info, err := root.Lstat(name); err != nil || !info.Mode().IsRegular() {
		return nil, fs.ErrNotExist
	}
	return fs.ReadFile(root.FS(), name)
}

// names reports whether a text holds a file's name, or that of a script beside the page which does.
// A script of wasm-bindgen's may not spell out its module's name, which is its own with _bg.wasm.
func names(text []byte, name string, dir fs.FS, seen []string) bool {
	if script, isModule := strings.CutSuffix(name, "_bg.wasm"); bytes.Contains(text, []byte(name)) || isModule && bytes.Contains(text, []byte(script+".js")) {
		return true
	}
	scripts, _ := fs.Glob(dir, "*js")
	return slices.ContainsFunc(scripts, func(script string) bool {
		if slices.Contains(seen, script) || !bytes.Contains(text, []byte(script)) {
			return false
		}
		inner, _ := fs.ReadFile(dir, script)
		return names(inner, name, dir, append(seen, script))
	})
}

func (s *Server) visualiserFile(w http.ResponseWriter, r *http.Request) {
	config, err := contest.Load(s.root)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	name := r.PathValue("file")
	data, err := visualiserOf(config).file(name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Access-Control-Allow-Origin", "null") // the sandboxed page's
	w.Header().Set("Content-Type", cmp.Or(webTypes[strings.ToLower(path.Ext(name))], "application/octet-stream"))
	w.Write(data)
}

// loadedVisualiser returns the contest's page, with a script that gives it the test and the answer.
func loadedVisualiser(ctx context.Context, r *request, replay *batch.Replay) (document, error) {
	page, pageErr := visualiserOf(r.Config).page()
	output, outputErr := replay.Output()
	test, testErr := replay.Test(ctx)
	// Marshal escapes <, so no text can end the script.
	fields, err := json.Marshal(map[string]string{"seed": fmt.Sprint(replay.Result.Seed), "input": string(test), "output": string(output.Answer)})
	page = fmt.Appendf(page, "\n<script type=\"application/json\" id=\"quench-fields\">%s</script>", fields)
	return document{withScripts(page, "fit.js", "fill.js"), true}, errors.Join(pageErr, outputErr, testErr, err)
}
