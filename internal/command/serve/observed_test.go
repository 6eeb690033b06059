package serve

import (
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"quench/internal/dev/browsertest"
	"quench/internal/observe/record"
	"quench/internal/results/result"
	"quench/internal/results/store"
)

// addObserved stores a run whose first seed has two annealings, a beam and a film. Its second has no recording.
func (s *site) addObserved() *record.Recording {
	r := record.New()
	for restart := range 2 {
		r.Phase(markup, nil)
		for move := range 20_000 {
			progress := float64(move) / 20_000
			r.Read(nil, record.Reading{From: 10, To: 1, Progress: progress, Temperature: 10 - 9*progress})
			if r.Trying([]string{"good", markup}[move%2]); move%10 == 0 {
				r.Accepted(progress - 1)
			}
			r.Film(func(w io.Writer) { fmt.Fprint(w, "answer ", restart, move) })
		}
		time.Sleep(time.Millisecond)
	}
	r.Phase("finish", nil)
	r.NewBeam(1)
	for turn := range 30 {
		r.Turn(1, record.Span{Width: 5, Limit: 8, Offers: 20, Best: float64(-turn)})
	}
	recording, results := r.Finish(), s.scores(2, 1)
	recording.Film = append(recording.Film, recording.Film[0]) // a slow machine may have time for only one
	var err error
	results[0].Probe, err = json.Marshal(recording)
	s.Must(err)
	s.record(s.begin(store.Run{Name: "inside", Instrument: result.Observed}), results)
	return recording
}

func TestObservedSeed(t *testing.T) {
	s := newSite(t)
	frames := len(s.addObserved().Film)
	s.expect("seed?run=1&seed=1&frame=999", 200, "never pays", "2 annealings", "1 beam", "20,000", fmt.Sprintf("frame %d of %[1]d", frames))
	s.expect("seed?run=1&seed=2", 200, "never pays", "nothing was observed: the solver panicked")
	s.expect("frame?run=1&seed=1&frame=1", 200, "answer 0 0")
	s.expect("frame?run=1&seed=1&frame=0", 404)
	s.expect("frame?run=1&seed=2&frame=1", 404)
}

func TestFilmInBrowser(t *testing.T) {
	b, s := browsertest.Start(t), newSite(t)
	s.addObserved()
	b.Visit(s.url, "seed?run=1&seed=1")
	b.Expect("#advice", markup+": the move")
	b.CheckLayout("serve-observed")
	b.Press("#film [name=frame]", kb.ArrowRight)
	b.Await("#film", "frame 2 of")
	if got := browsertest.Eval[string](b, `new URL($("frame").src).searchParams.get("frame") + location.search`); got != "2?run=1&seed=1&frame=2" {
		t.Errorf("the frame and the address are %s", got)
	}
	if images := b.Count("img"); images > 0 {
		t.Errorf("text became %d elements", images)
	}
}
