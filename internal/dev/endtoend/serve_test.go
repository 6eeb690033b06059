//go:build unix

package endtoend

import (
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
)

func TestServeShowsARunThatStartsLater(t *testing.T) {
	p := newBowl(t)
	p.start("serve", "--listen", "8080").exits(2).says("HOST:PORT")
	server := p.start("serve", "--listen", ":0")
	url := server.says(`^(http://127\.0\.0\.1:\d+/)\n`)
	p.start("run", "--seeds", "1-2", "--name", "first").exits(0)
	for page, want := range map[string]string{"": ">first</a>", "seed": "Seed 1", "picture?run=1&seed=2": "first, seed 2"} {
		response, err := http.Get(url + page)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		if response.Body.Close(); !strings.Contains(string(body), want) {
			t.Errorf("/%s lacks %q:\n%s", page, want, body)
		}
	}
	server.signal(syscall.SIGTERM).exits(0)
}
