package record

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"path"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	maxPhases = 32 // of each sort; later names share one more
	maxKinds  = 32 // likewise
	maxOpen   = 64 // searches that may take turns; beyond that, the oldest is taken to have ended
	others    = "(others)"

	maxFrames    = 64
	maxFilmBytes = 2 << 20
	// filmSpacing is how many times as long as it took to write a frame the next one waits.
	filmSpacing = 20
)

// A Recorder makes a Recording. Its methods must be called from one goroutine, but for Behind, Kinds and Finish.
// If a search begins on a second one, it records only that as a Fault.
type Recorder struct {
	start     time.Time
	recording Recording

	mu        sync.Mutex // for goroutine and sites
	goroutine string
	off       atomic.Bool

	nextName string // from Phase, for the search that begins next
	nextCost func() float64

	searches int // so far
	timeline timeline

	annealer
	beams []*beam // those that may go on, the latest last
	own   ownBeam

	frameDue                 bool
	nextFrame, frameInterval float64
	zip                      *gzip.Writer
}

// New returns a recorder whose time starts now.
func New() *Recorder {
	return &Recorder{start: time.Now(), frameInterval: 1e-4}
}

func (r *Recorder) clock() float64 { return time.Since(r.start).Seconds() }

// mayBegin reports whether the caller is on the one goroutine that is recorded.
func (r *Recorder) mayBegin() bool {
	var trace [32]byte
	id, _, _ := bytes.Cut(trace[:runtime.Stack(trace[:], false)], []byte("[")) // as in "goroutine 1 [running]"
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.goroutine == "" {
		r.goroutine = string(id)
	} else if r.goroutine != string(id) {
		r.off.Store(true)
	}
	return !r.off.Load()
}

// Phase names the search that begins next, and gives the function that tells its cost, or nil.
func (r *Recorder) Phase(name string, cost func() float64) {
	if r.mayBegin() {
		r.endOwnLoop()
		r.nextName, r.nextCost = name, cost
	}
}

// takeName returns the name of a search that begins: the one given to Phase, or else its place in the solver's source.
func (r *Recorder) takeName() string {
	name := r.nextName
	r.nextName, r.nextCost = "", nil
	for depth := 1; name == ""; depth++ {
		_, file, line, ok := runtime.Caller(depth)
		switch dir := path.Base(path.Dir(file)); {
		case !ok:
			return others
		case dir != "record" && dir != "anneal" && dir != "beam":
			name = fmt.Sprintf("%s:%d", path.Base(file), line)
		}
	}
	return name
}

// phaseNamed returns the phase of a name in a list, to which it adds a fresh one if need be.
func phaseNamed[P any](list *[]*P, name string, nameOf func(*P) *string) *P {
	for _, p := range *list {
		if *nameOf(p) == name {
			return p
		}
	}
	if len(*list) >= maxPhases && name != others {
		return phaseNamed(list, others, nameOf)
	}
	p := new(P)
	*nameOf(p), *list = name, append(*list, p)
	return p
}

// Film takes a frame if one is due. Frames are evenly spaced in time: whenever there are too many, every other one goes.
func (r *Recorder) Film(write func(io.Writer)) {
	// During an annealing, whose moves may offer a frame each, the clock is left to its readings.
	if r.off.Load() || r.current != nil && !r.frameDue {
		return
	}
	r.frameDue = false
	now := r.clock()
	if now < r.nextFrame || !r.mayBegin() {
		return
	}
	var frame bytes.Buffer
	if r.zip == nil {
		r.zip, _ = gzip.NewWriterLevel(nil, gzip.BestSpeed) // only a wrong level fails
	}
	r.zip.Reset(&frame)
	writing := r.clock()
	write(r.zip)
	r.zip.Close()
	film, size := append(r.recording.Film, Frame{now, frame.Bytes()}), 0
	for _, f := range film {
		size += len(f.Gzip)
	}
	if len(film) > maxFrames || size > maxFilmBytes {
		film = everyOther(film)
		r.frameInterval = max(2*r.frameInterval, (now-film[0].At)/float64(len(film)))
	}
	r.recording.Film = film
	r.nextFrame = now + max(r.frameInterval, filmSpacing*(r.clock()-writing))
}

// Finish ends the searches that are still open, and returns all that was recorded.
func (r *Recorder) Finish() *Recording {
	if r.off.Swap(true) {
		return &Recording{Version: Version, Fault: "the solver searches on several goroutines, whose moves cannot be told apart; " +
			"have it use one if anneal.Observed"}
	}
	for len(r.open) > 0 {
		r.end(r.open[0])
	}
	for len(r.beams) > 0 {
		r.endBeam(0)
	}
	r.recording.Version, r.recording.Timeline = Version, r.timeline.moments
	return &r.recording
}
