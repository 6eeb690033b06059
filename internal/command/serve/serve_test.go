package serve

import (
	"math"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"quench/internal/results/result"
	"quench/internal/results/store"
	"quench/internal/settings/contest"
)

var screens = []string{"", "compare", "seeds", "seed", "study"}

func TestMakesNoStoreAndFollowsANewOne(t *testing.T) {
	s := newSite(t)
	s.Must(s.DB.Close())
	s.Must(os.RemoveAll(s.Config.Path(store.Dir)))
	for _, screen := range screens {
		s.expect(screen, 200, "blank")
	}
	if store.Exists(s.Config.Root) {
		t.Error("the page made a store")
	}
	var err error
	s.DB, err = store.Open(s.Config.Root)
	s.Must(err)
	s.AddRun("fresh", s.scores(3, 1))
	s.expect("", 200, "fresh")
}

func TestAnswersAgainOnlyAfterAChange(t *testing.T) {
	s := newSite(t)
	run, results := s.begin(store.Run{Name: "base", Partial: true}), s.scores(2, 1)
	tag := ""
	for _, change := range []func(){
		func() { s.record(run, results[:1]) },
		func() { s.record(run, results[1:]) },
		func() { run.Partial = false; s.record(run, nil) },
		func() { s.AddStudy(1, 2, "") },
		func() { s.write(contest.File, settings+`scoring = "relative"`) },
		func() { s.Must(s.DB.Forget(*run)) },
	} {
		change()
		for _, want := range []int{200, 304} {
			response, _ := s.request("GET", "", "If-None-Match", tag)
			if response.StatusCode != want {
				t.Fatalf("status %d, want %d", response.StatusCode, want)
			} else if want == 200 {
				tag = response.Header.Get("ETag")
			}
		}
	}
	s.write(contest.File, "goal =")
	s.expect("", 500, "contest.toml:1")
}

func TestGuard(t *testing.T) {
	s := newSite(t)
	s.record(s.begin(store.Run{}), s.scores(1, 1))
	for _, page := range append(screens, "picture?run=1&seed=1", "file?run=1&seed=1&name=log") {
		for _, c := range []struct {
			method  string
			headers []string
			want    int
		}{
			{"GET", []string{"Host", "localhost:9000"}, 200},
			{"GET", []string{"Host", "other.example"}, 403},
			{"GET", []string{"Host", "127.0.0.1.other.example"}, 403},
			{"GET", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}, 200},
			{"GET", []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "script"}, 403},
			{"POST", nil, 405},
		} {
			response, _ := s.request(c.method, page, c.headers...)
			if response.StatusCode != c.want || response.Header.Get("Access-Control-Allow-Origin") != "" {
				t.Errorf("%s /%s with %q: status %d, want %d; headers %v", c.method, page, c.headers, response.StatusCode, c.want, response.Header)
			}
		}
	}
}

func TestServesOnlyTheVisualisersFiles(t *testing.T) {
	s := newSite(t)
	for _, dir := range []string{"", "web/"} {
		s.write(dir+"index.html", `<script type="module">import "./vis.js"; fetch("contest.toml")</script>`)
		s.write(dir+"vis.js", `import "./lib/draw.js"; fetch("map.json")`)
		for _, name := range []string{"vis_bg.wasm", "lib/draw.js", "other.js", "map.json", "notes.txt", "report.html", ".private/key.js"} {
			s.write(dir+name, "x")
		}
	}
	os.Symlink(filepath.Join("..", contest.File), s.Config.Path("web/link.js")) // which Windows may refuse
	s.expect("visualiser/vis.js", 404)
	for page, other := range map[string]int{"index.html": 404, "web/index.html": 200} {
		s.write(contest.File, settings+`visualiser = "`+page+`"`)
		for _, name := range []string{"vis.js", "vis_bg.wasm", "lib/draw.js"} {
			s.expect("visualiser/"+name, 200)
		}
		s.expect("visualiser/other.js", other)
		s.expect("visualiser/map.json", other)
		for _, name := range []string{contest.File, "notes.txt", "report.html", ".private/key.js", "link.js", "lib/", "..%2fother.js", "../other.js", ".quench/results.db"} {
			s.expect("visualiser/"+name, 404)
		}
	}
	s.write(contest.File, settings+`visualiser = "lost.html"`)
	if _, err := Listen(s.Config.Root, "127.0.0.1:0", quiet{}); err == nil || !strings.Contains(err.Error(), "contest.toml:6") {
		t.Errorf("with a missing visualiser, the error is %v", err)
	}
}

func TestSeedsSortAndFilter(t *testing.T) {
	s := newSite(t)
	of := func(seed contest.Seed, n, score float64) result.Result {
		return result.Result{Seed: seed, Verdict: result.OK, Score: score, Time: time.Duration(n), Features: map[string]float64{"N": n}}
	}
	crash := result.Result{Seed: 10, Verdict: result.Crashed, Reason: "Index out of range", Features: map[string]float64{"N": 20}}
	s.AddRun("base", []result.Result{of(1, 30, 100), of(2, 10, 400), of(10, 20, 200), of(11, 40, 50)})
	s.AddRun("idea", []result.Result{of(1, 30, 90), of(2, 10, 100), crash})
	s.record(s.begin(store.Run{Instrument: result.Profiled}), []result.Result{of(1, 30, 9000)})
	for query, want := range map[string]string{
		"":                                "1 2 10 11",
		"descending=on":                   "11 10 2 1",
		"sort=best":                       "11 1 10 2",
		"sort=2":                          "10 2 1 11",
		"sort=2&descending=on":            "1 2 10 11",
		"sort=2&show=score&descending=on": "2 1 10 11",
		"sort=1&show=time":                "2 10 1 11",
		"sort=feature:N&descending=on":    "11 1 10 2",
		"run=2&page=9":                    "1 2 10",
		"failures=on":                     "10",
		"filter=1,+10-99":                 "1 10 11",
		"filter=N+>%3D+20+1-10":           "1 10",
		"filter=index":                    "10",
		"filter=M<1":                      "",
	} {
		var seeds []string
		for _, row := range regexp.MustCompile(`id="seed-(\d+)"`).FindAllStringSubmatch(s.expect("seeds?"+query, 200), -1) {
			seeds = append(seeds, row[1])
		}
		if got := strings.Join(seeds, " "); got != want {
			t.Errorf("with %s the seeds are %q, want %q", query, got, want)
		}
	}
	s.expect("seeds", 200, "25.00%", "Index out of range")
	s.expect("seeds?filter=M<1", 200, "no feature or [DATA] figure named M")
	s.expect("seed?run=2&seed=2&list="+url.QueryEscape("?sort=2"), 200, `seed=10"><kbd>←`, `seed=1">Next`)
}

func TestEachTimeHasItsOwnLimit(t *testing.T) {
	s := newSite(t)
	s.AddRun("long", s.scores(3, 1))
	s.Config.TimeLimit = 2 * time.Second
	s.AddRun("short", s.scores(3, 1))
	s.expect("compare", 200, "long, of 5 s", "short, of 2 s")
	s.expect("seed?run=1", 200, "of 5 s")
}

func TestARivalHasTheLimitOfItsRace(t *testing.T) {
	s := newSite(t)
	base := s.begin(store.Run{Name: "base"})
	s.Config.TimeLimit = time.Second
	s.record(s.begin(store.Run{Name: "idea", Against: base.ID, OwnLimit: true}), s.scores(2, 2), s.scores(2, 1)...)
	s.expect("compare?a=1&b=2", 200, "limit, 1 s")
}

func TestAShortSearchHasItsOwnLimit(t *testing.T) {
	s := newSite(t)
	study := store.Study{Setup: store.Setup{Goal: contest.Max, Scoring: contest.Sum, TimeLimit: 5 * time.Second, SearchLimit: time.Second}}
	s.Must(s.DB.AddStudy(&study))
	res := s.scores(1, 1)[0]
	s.Must(s.DB.Advance(&study, []store.Trial{
		{Role: store.Search, Result: res}, {Number: 1, Role: store.Defender, Result: res}, {Number: 2, Role: store.Challenger, Result: res},
	}, nil))
	s.expect("study", 200, "search, of 1 s", "race, of 5 s")
}

func TestASeedOpensAtTheRepeatThatFailed(t *testing.T) {
	s := newSite(t)
	s.record(s.begin(store.Run{Name: "once"}), s.scores(1, 1))
	s.record(s.begin(store.Run{Name: "twice", Repeats: 2}), []result.Result{
		{Seed: 1, Repeat: 1, Verdict: result.OK, Score: 7, Log: []byte("lucky")},
		{Seed: 1, Repeat: 2, Verdict: result.Crashed, Log: []byte("panic")},
	})
	s.expect("", 200, "1 × 2")
	s.expect("seed", 200, "panic", "answer 1")
	s.expect("seed?run=2&seed=1&repeat=1", 200, "lucky")
}

func TestAStudysRaceShowsWhileItIsGoing(t *testing.T) {
	s := newSite(t)
	study := store.Study{Setup: store.Setup{Goal: contest.Max, Scoring: contest.Sum}}
	s.Must(s.DB.AddStudy(&study))
	s.Must(s.DB.Advance(&study, []store.Trial{
		{Role: store.Defender, Result: s.scores(1, 1)[0]}, {Number: 1, Role: store.Challenger, Result: s.scores(1, 2)[0]},
	}, nil))
	s.expect("study", 200, "unfinished", "So far it has won 1 and lost 0.")
}

func TestARivalMayBeTheBestOnASeed(t *testing.T) {
	s := newSite(t)
	base, own, rivals := s.begin(store.Run{Name: "base"}), s.scores(1, 1), s.scores(1, 1)
	own[0].Score, rivals[0].Score = 75, 100
	s.record(base, own)
	s.record(s.begin(store.Run{Name: "idea", Against: base.ID}), own, rivals...)
	s.expect("seed?run=2&seed=1", 200, ">75.00%<small>of the best", ">100.00%<small>of the best", "idea · 75.00%")
}

func TestARaceOutlivesItsRival(t *testing.T) {
	s := newSite(t)
	base := s.begin(store.Run{Name: "base"})
	rivals := s.scores(2, 1)
	rivals[0].Answer = []byte("the rival's answer")
	s.record(s.begin(store.Run{Name: "idea", Against: base.ID}), s.scores(2, 2), rivals...)
	s.Must(s.DB.Forget(*base))
	s.expect("compare", 200, "2 wins", "with=rival")
	s.expect("file?run=2&seed=1&rival=on&name=answer", 200, "the rival's answer")
	s.expect("seed?run=1", 404, "forgotten")
	s.expect("seed?run=2&seed=3", 404, "idea has no seed 3")
}

// No axis, interval or share may divide by zero, whatever little is stored.
func TestDegenerateResults(t *testing.T) {
	for _, score := range []float64{0, -5, 1e300} {
		s := newSite(t)
		same := []result.Result{{Seed: math.MaxUint64, Verdict: result.OK, Score: score, Features: map[string]float64{"N": 1}}}
		s.AddRun("interrupted", nil)
		s.AddRun("crashed", []result.Result{{Seed: math.MaxUint64, Verdict: result.Crashed}})
		s.AddRun("one", same)
		s.AddRun("twin", same)
		s.Must(s.DB.AddStudy(&store.Study{}))
		for _, page := range append(screens, "compare?a=1&b=2", "compare?a=2&b=3", "seed?run=1", "seed?run=2&with=1", "seeds?show=time") {
			if wrong := regexp.MustCompile(`.{0,80}(NaN|Inf|ZgotmplZ|%!)`).FindString(s.expect(page, 200)); wrong != "" {
				t.Errorf("with the score %g, /%s has %q", score, page, wrong)
			}
		}
	}
}
