package record

import (
	"math"
	"slices"
	"sync"
)

// An annealer is the part of a Recorder that follows annealings.
type annealer struct {
	open    []*annealing
	current *annealing // whose move is being tried, or nil

	sites      []site
	choices    sync.Map // the []Kind of each weighted choice, by its key
	lastChoice any      // the one that was last drawn from
	lastKinds  []Kind
}

// An annealing is one that may go on.
type annealing struct {
	key      any // its Run, or nil for a loop of the solver's own
	search   int // its number
	phase    *Annealings
	readCost func() float64
	from     float64 // the schedule's
	cooling  Cooling

	step              int
	moves             [maxKinds + 1]Moves // in this step
	kind              int                 // of the move being tried
	uncounted         bool                // that move has not been given a kind
	began, lastRead   float64             // this step
	readings, degrees float64             // how many there were in this step, and the sum of their temperatures

	start, cost float64 // at the step's start; and that plus the accepted changes
	best, dip   float64 // the lowest cost before this step, and in it
}

// A Reading is an annealing's look at the clock, between two moves.
type Reading struct {
	From, To              float64 // the schedule
	Progress, Temperature float64
}

// Move says that an annealing, which key stands for, is about to try another move.
func (r *Recorder) Move(key any) {
	if r.off.Load() {
		return
	}
	a := r.current
	if a == nil || a.key != key {
		if a = r.resume(key); a == nil {
			return
		}
	}
	if a.uncounted {
		a.moves[0].Tried++
	}
	a.kind, a.uncounted = 0, true
}

// resume makes the open annealing of a key the current one, and returns it, or nil.
func (r *Recorder) resume(key any) *annealing {
	if r.current != nil && r.current.key == key {
		return r.current
	}
	if !r.mayBegin() {
		return nil
	}
	r.current = nil
	for _, a := range r.open {
		if a.key == key {
			r.current = a
		}
	}
	return r.current
}

// Trying gives the move that is about to be tried its kind.
func (r *Recorder) Trying(kind string) { r.try(Kind{Name: kind}) }

func (r *Recorder) try(kind Kind) {
	a := r.current
	if a == nil || r.off.Load() {
		return
	}
	if a.kind = a.phase.kind(kind.Name); a.kind < 0 {
		if len(a.phase.Kinds) >= maxKinds {
			kind = Kind{Name: others}
		}
		if a.kind = a.phase.kind(kind.Name); a.kind < 0 {
			a.kind, a.phase.Kinds = len(a.phase.Kinds), append(a.phase.Kinds, kind)
		}
	}
	a.moves[a.kind].Tried++
	a.uncounted = false
}

// Accepted says that the move being tried is made, and changes the cost by delta.
func (r *Recorder) Accepted(delta float64) {
	a := r.current
	if a == nil || r.off.Load() {
		return
	}
	m := &a.moves[a.kind]
	if m.Accepted++; !finite(delta) || math.Abs(delta) <= 1e-9*a.from { // a neutral move may be off by rounding
		return
	}
	if delta > 0 {
		m.Uphill++
		m.Loss += delta
	} else {
		m.Gain -= delta
	}
	if a.cost += delta; a.cost < a.dip {
		if a.dip = a.cost; a.cost < a.best && a.from > 0 && finite(a.from) {
			a.phase.Records[recordIndex(-delta/a.from)]++
		}
	}
}

func finite(x float64) bool { return x-x == 0 }

// Read takes a reading of the annealing that key stands for. The first begins it, and one of progress 1 ends it.
// A nil key is the solver's own loop, which also begins anew if its progress falls back.
func (r *Recorder) Read(key any, reading Reading) {
	if r.off.Load() {
		return
	}
	a, step := r.resume(key), max(int(reading.Progress*Steps), 0)
	if a != nil && step < a.step {
		r.nextName, r.nextCost = a.phase.Name, a.readCost
		r.end(a)
		a = nil
	}
	if a == nil {
		if r.off.Load() {
			return
		} else if step >= Steps { // it had no time
			r.nextName, r.nextCost = "", nil
			return
		}
		a = r.begin(key, reading, step)
	}
	a.lastRead = r.clock()
	r.frameDue = a.lastRead >= r.nextFrame
	if step > a.step {
		r.endStep(a, a.readCost)
		ended := a.cooling[a.step]
		for a.step++; a.step < min(step, Steps); a.step++ { // so that the means of all steps are of the same annealings
			a.cooling[a.step] = Step{N: 1, At: ended.At, Temperature: ended.Temperature, Cost: ended.Cost, Best: ended.Best}
		}
	}
	if step >= Steps {
		r.end(a)
	} else if finite(reading.Temperature) {
		a.readings, a.degrees = a.readings+1, a.degrees+reading.Temperature
	}
}

func (r *Recorder) begin(key any, reading Reading, step int) *annealing {
	if len(r.open) == maxOpen {
		r.end(r.open[0])
	}
	r.searches++
	a := &annealing{key: key, search: r.searches, readCost: r.nextCost, from: reading.From, step: step, uncounted: key != nil, began: r.clock()}
	a.phase = phaseNamed(&r.recording.Annealings, r.takeName(), func(p *Annealings) *string { return &p.Name })
	if a.readCost != nil {
		if cost := a.readCost(); finite(cost) {
			a.start, a.cost, a.best, a.dip = cost, cost, cost, cost
		}
	}
	p, first := a.phase, a.phase.Kinds == nil
	if first {
		p.Kinds, p.Absolute = []Kind{{}}, true
	}
	p.Absolute = p.Absolute && a.readCost != nil
	p.From.add(r.endAt("From", reading.From), first)
	p.To.add(r.endAt("To", reading.To), first)
	for _, other := range r.recording.Annealings {
		other.Last = other == p
	}
	r.open, r.current = append(r.open, a), a
	return a
}

// endStep closes the step. It asks for the cost if it is given the means, and otherwise goes by the accepted changes.
func (r *Recorder) endStep(a *annealing, readCost func() float64) {
	if readCost != nil {
		// The changes show the dips between two readings, but only if they account for all that happened.
		if cost := readCost(); finite(cost) && math.Abs(cost-a.cost) > 1e-6*(math.Abs(cost)+math.Abs(a.start)) {
			a.cost, a.dip = cost, cost
		}
	}
	a.best = min(a.best, a.dip)
	step := Step{
		N: 1, At: a.lastRead, Seconds: a.lastRead - a.began, Temperature: a.degrees / max(a.readings, 1),
		Cost: a.cost, Best: a.best, Change: a.cost - a.start, Moves: slices.Clone(a.moves[:len(a.phase.Kinds)]),
	}
	a.cooling[a.step] = step
	all := step.All()
	r.timeline.add(Moment{
		At: step.At, Phase: a.phase.Name, Search: a.search, Cost: step.Cost, Best: step.Best,
		Temperature: step.Temperature, Tried: all.Tried, Accepted: all.Accepted,
	})
	clear(a.moves[:len(a.phase.Kinds)])
	a.began, a.start, a.dip, a.readings, a.degrees = a.lastRead, a.cost, a.cost, 0, 0
}

func (r *Recorder) endOwnLoop() {
	if i := slices.IndexFunc(r.open, func(a *annealing) bool { return a.key == nil }); i >= 0 {
		r.end(r.open[i])
	}
}

// end adds an annealing to its phase.
func (r *Recorder) end(a *annealing) {
	if a.step < Steps {
		r.endStep(a, nil) // the solver has moved on, so its cost may be another state's by now
	}
	for i := range a.cooling {
		step := &a.cooling[i]
		if a.phase.Sum[i].add(*step, func(kind int) int { return kind }); step.N > 0 {
			step.Moves = append(step.Moves[:0], step.All())
		}
	}
	a.phase.sample(a.cooling)
	r.open = slices.DeleteFunc(r.open, func(o *annealing) bool { return o == a })
	if r.current == a {
		r.current = nil
	}
}
