package serve

import (
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"quench/internal/dev/storetest"
	"quench/internal/files/atomicfile"
	"quench/internal/project"
	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

const markup = `</script></pre></option><img src=x onerror="throw 1">`

// settings need no tool to run: the tests are files, and the tester has drawn each picture.
const settings = `inputs = "in"
tester = ["./tester", "{solver}"]
picture = "vis.html"
goal = "max"
time_limit = "5s"
`

// A site is a project of made-up results, with a server on loopback.
type site struct {
	*storetest.Project
	url string
}

type quiet struct{}

func (quiet) Notef(string, ...any)      {}
func (quiet) Progress(project.Progress) {}

func newSite(t testing.TB) *site {
	s := &site{Project: storetest.New(t)}
	s.write(contest.File, settings)
	s.write("in/0001.txt", "first test\r\n")
	s.write("in/0002.txt", "second test\n")
	s.url = start(t, s.Config.Root)
	return s
}

func start(t testing.TB, root string) (url string) {
	server, err := Listen(root, "127.0.0.1:0", quiet{})
	if err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- server.Serve(ctx) }()
	t.Cleanup(func() {
		if stop(); <-ended != nil {
			t.Error("the server did not end well")
		}
	})
	return server.URL()
}

func (s *site) write(name, text string) {
	s.Helper()
	s.Must(os.MkdirAll(filepath.Dir(s.Config.Path(name)), 0o755))
	s.Must(atomicfile.Write(s.Config.Path(name), []byte(text)))
}

// scores returns results on seeds 1 to n. The factor tells most on tests with a large N.
func (s *site) scores(n int, factor float64) []result.Result {
	results := s.Results(n, 0, 1)
	for i := range results {
		r, size := &results[i], float64(10+i*7%40)
		r.Score = math.Round(1000 * size * (1 + (factor-1)*size/30) * (1 + 0.005*s.Rand.NormFloat64()))
		r.Features, r.Data = map[string]float64{"N": size}, map[string]float64{"iterations": math.Round(factor * 1e8 / size)}
		r.Answer = fmt.Appendf(nil, "answer %d\n", r.Seed)
	}
	return results
}

// begin stores a run that has no results yet.
func (s *site) begin(r store.Run) *store.Run {
	s.Helper()
	r.Created, r.TimeLimit = time.Now(), s.Config.TimeLimit
	_, err := s.DB.AddRun(&r)
	s.Must(err)
	return &r
}

// record stores results with their answers and logs.
func (s *site) record(r *store.Run, results []result.Result, rivals ...result.Result) {
	s.Helper()
	_, err := s.DB.Keeper(r.ID, len(results)).Keep(results, rivals...)
	s.Must(err)
	s.Must(s.DB.Record(r, results, rivals))
}

// request sends a request to the site. The headers are names and values by turns.
func (s *site) request(method, page string, headers ...string) (*http.Response, string) {
	s.Helper()
	req, err := http.NewRequest(method, s.url+page, nil)
	s.Must(err)
	for i := 0; i < len(headers); i += 2 {
		req.Header.Set(headers[i], headers[i+1])
	}
	req.Host = req.Header.Get("Host")
	response, err := http.DefaultClient.Do(req)
	s.Must(err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	s.Must(err)
	return response, string(body)
}

// expect fails the test unless a page has the status, and holds the texts.
func (s *site) expect(page string, status int, texts ...string) string {
	s.Helper()
	response, body := s.request("GET", page)
	_, shown, _ := strings.Cut(body, "<main")
	if shown, _, _ = strings.Cut(shown, "</main>"); shown == "" {
		shown = body
	}
	if response.StatusCode != status {
		s.Errorf("/%s has status %d, want %d: %.300s", page, response.StatusCode, status, shown)
	}
	for _, text := range texts {
		if !strings.Contains(shown, text) {
			s.Errorf("/%s lacks %q: %.300s", page, text, shown)
		}
	}
	return shown
}
