package serve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"sync"

	"quench/internal/command/batch"
	"quench/internal/observe/advice"
	"quench/internal/observe/record"
	"quench/internal/pages/report"
	"quench/internal/results/history"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// An observed is what the seed's screen shows of an observed run, in observed.html.
type observed struct {
	Advice   advice.Advice // on all the run's seeds
	Trouble  string        // why this one has no Recording
	Timeline []report.Plot
	*record.Recording

	Frame int     // of the film, from 1; 0 if there is none
	At    float64 // its time
}

// An adviceCache holds the advice on the last run that was shown, since that reads all its recordings.
type adviceCache struct {
	sync.Mutex
	key    string
	advice advice.Advice
}

// observed returns nil unless the run was observed.
func (r *request) observed(run *history.Run, seed contest.Seed) *observed {
	if run.Instrument != result.Observed {
		return nil
	}
	c := r.advice
	c.Lock()
	if key := fmt.Sprint(run.ID, run.Created, r.revision); c.key != key {
		c.key, c.advice = key, r.Advice(run.Run, r.History().Observation(run))
	}
	o := &observed{Advice: c.advice, At: math.NaN()}
	c.Unlock()

	var err error
	if o.Recording, err = r.History().Recording(run.ID, seed); err != nil {
		o.Trouble = err.Error()
		return o
	}
	if len(o.Film) > 0 {
		o.Frame, _ = strconv.Atoi(r.Query.Get("frame"))
		o.Frame = min(max(o.Frame, 1), len(o.Film))
		o.At = o.Film[o.Frame-1].At
	}
	o.Timeline = report.TimelinePlots(o.Recording, o.At)
	return o
}

// filmFrame returns a frame of an observed run's film: the contest's picture of it, or else its text.
func filmFrame(ctx context.Context, r *request, replay *batch.Replay) (document, error) {
	recording, err := r.History().Recording(replay.Run.ID, replay.Result.Seed)
	if err != nil {
		return document{}, missing{err}
	}
	number, _ := strconv.Atoi(r.Query.Get("frame"))
	if number < 1 || number > len(recording.Film) {
		return document{}, missing{errors.New("the film has no such frame")}
	}
	answer, err := recording.Film[number-1].Answer()
	if err != nil {
		return document{}, err
	}
	test, err := replay.Test(ctx)
	if err != nil && !errors.Is(err, batch.ErrNoTest) {
		return document{}, err
	}
	drawn, err := r.Problem.Draw(ctx, contest.DrawRequest{Name: fmt.Sprint("frame ", number), Test: test, Answer: answer})
	if errors.Is(err, contest.ErrNoPicture) {
		return document{data: answer}, nil
	} else if err != nil { // a scorer may refuse an answer that is still on its way
		return document{data: fmt.Appendf(nil, "[no picture: %v]\n\n%s", err, answer)}, nil
	}
	return pictureDocument(drawn)
}
