package record

import (
	"math"
	"slices"
)

// maxSpans is the most points that the curve of a beam search has.
const maxSpans = 128

// Beams are all the beam searches of one name.
type Beams struct {
	Phase[Descent]
}

// A Descent is the course of a beam search, in spans of so many turns.
type Descent struct {
	Stride int    `json:"stride"`
	Spans  []Span `json:"spans"`
}

// A Span holds sums over N turns.
type Span struct {
	N       int     `json:"n"`
	At      float64 `json:"at"` // when the turn ended
	Seconds float64 `json:"seconds"`
	Width   float64 `json:"width"` // the states that survived
	Limit   float64 `json:"limit"` // the most that could have, or 0 if that is not known
	// Offers counts those that were cheap enough to be considered, and Duplicates those of them that met their hash.
	Offers     float64 `json:"offers"`
	Duplicates float64 `json:"duplicates"`
	// These are costs of the survivors.
	Best   float64 `json:"best"`
	Median float64 `json:"median"`
	Worst  float64 `json:"worst"`
}

// Plus returns the sum of two spans.
func (s Span) Plus(o Span) Span {
	return Span{
		s.N + o.N, s.At + o.At, s.Seconds + o.Seconds, s.Width + o.Width, s.Limit + o.Limit,
		s.Offers + o.Offers, s.Duplicates + o.Duplicates, s.Best + o.Best, s.Median + o.Median, s.Worst + o.Worst,
	}
}

// add adds a span that starts at a turn. It makes the spans longer until they are as long as that one, and few enough.
func (d *Descent) add(turn, stride int, s Span) {
	for d.Stride = max(d.Stride, 1); d.Stride < stride || turn/d.Stride >= maxSpans; d.Stride *= 2 {
		halved := make([]Span, (len(d.Spans)+1)/2)
		for i, span := range d.Spans {
			halved[i/2] = halved[i/2].Plus(span)
		}
		d.Spans = halved
	}
	i := turn / d.Stride
	for len(d.Spans) <= i {
		d.Spans = append(d.Spans, Span{})
	}
	d.Spans[i] = d.Spans[i].Plus(s)
}

func (d *Descent) addAll(o Descent) {
	for i, span := range o.Spans {
		d.add(i*o.Stride, o.Stride, span)
	}
}

// Add adds the sums of another run's phase. It leaves out that one's samples.
func (b *Beams) Add(o *Beams) {
	b.Name, b.Count = o.Name, b.Count+o.Count
	b.Sum.addAll(o.Sum)
}

// A beam is a search that may go on.
type beam struct {
	address    uintptr // a pointer would keep all its states alive
	search     int     // its number
	phase      *Beams
	descent    Descent
	turns      int
	duplicates float64 // in this turn
	last       float64 // when the last one ended
}

// NewBeam begins the beam search at an address.
func (r *Recorder) NewBeam(address uintptr) {
	if !r.mayBegin() {
		return
	}
	if i := slices.IndexFunc(r.beams, func(b *beam) bool { return b.address == address }); i >= 0 {
		r.endBeam(i)
	} else if len(r.beams) == maxOpen {
		r.endBeam(0)
	}
	phase := phaseNamed(&r.recording.Beams, r.takeName(), func(p *Beams) *string { return &p.Name })
	r.searches++
	r.beams = append(r.beams, &beam{address: address, search: r.searches, phase: phase, last: r.clock()})
}

// beamAt returns the search at an address, or nil. It moves it to the end of the list, so that one in use stays open.
func (r *Recorder) beamAt(address uintptr) *beam {
	if r.off.Load() {
		return nil
	}
	for i := len(r.beams) - 1; i >= 0; i-- {
		if b := r.beams[i]; b.address == address {
			r.beams = append(slices.Delete(r.beams, i, i+1), b)
			return b
		}
	}
	return nil
}

// Duplicate counts an offer that has met its hash.
func (r *Recorder) Duplicate(address uintptr) {
	if b := r.beamAt(address); b != nil {
		b.duplicates++
	}
}

// Turn ends a turn of a beam search. The span tells of its width, offers and costs.
func (r *Recorder) Turn(address uintptr, s Span) {
	b := r.beamAt(address)
	if b == nil {
		return
	}
	now := r.clock()
	s.N, s.At, s.Seconds, s.Duplicates = 1, now, now-b.last, s.Duplicates+b.duplicates
	if finite(s.Best) { // a cost of -Inf has no place in a sum
		b.descent.add(b.turns, 1, s)
		r.timeline.add(Moment{At: now, Phase: b.phase.Name, Search: b.search, Cost: s.Best, Best: s.Best})
	}
	b.turns, b.duplicates, b.last = b.turns+1, 0, now
}

// An ownBeam is the beam search that the solver has written itself, of which one is under way at a time.
type ownBeam struct {
	turn  int  // the last, as the solver counts
	span  Span // of the turn under way
	costs []float64
}

// ownAddress stands for the address of that search.
const ownAddress = 0

// OwnOffer counts an offer of the solver's own beam search.
func (r *Recorder) OwnOffer(duplicate bool) {
	if r.own.span.Offers++; duplicate {
		r.own.span.Duplicates++
	}
}

// OwnTurn ends a turn of that search, or the first of another if it is no later than the last.
// Costs that are not finite count for the width alone.
func (r *Recorder) OwnTurn(turn, width int, cost func(state int) float64) {
	if turn <= r.own.turn || r.beamAt(ownAddress) == nil {
		r.NewBeam(ownAddress)
	}
	if r.off.Load() {
		return
	}
	s, costs := r.own.span, r.own.costs[:0]
	for i := range width {
		if c := cost(i); finite(c) {
			costs = append(costs, c)
		}
	}
	slices.Sort(costs)
	if s.Width, s.Best = float64(width), math.NaN(); len(costs) > 0 {
		s.Best, s.Median, s.Worst = costs[0], costs[len(costs)/2], costs[len(costs)-1]
	}
	r.Turn(ownAddress, s)
	r.own = ownBeam{turn: turn, costs: costs}
}

func (r *Recorder) endBeam(i int) {
	b := r.beams[i]
	b.phase.Sum.addAll(b.descent)
	b.phase.sample(b.descent)
	r.beams = slices.Delete(r.beams, i, i+1)
}
