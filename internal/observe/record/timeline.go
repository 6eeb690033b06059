package record

// maxMoments is the most points that a timeline has.
const maxMoments = 256

// A Moment is the state of whichever search was under way, at the end of a step or a turn.
type Moment struct {
	At     float64 `json:"at"`
	Phase  string  `json:"phase"`
	Search int     `json:"search"` // numbers the searches of all phases, from 1
	Cost   float64 `json:"cost"`
	Best   float64 `json:"best"` // of that search

	// A beam search has none of these.
	Temperature float64 `json:"temperature,omitempty"`
	Tried       int64   `json:"tried,omitempty"` // in the step
	Accepted    int64   `json:"accepted,omitempty"`
}

// A timeline keeps moments that are evenly spaced in time: whenever there are too many, every other one goes.
type timeline struct {
	moments  []Moment
	interval float64
}

func (t *timeline) add(m Moment) {
	if n := len(t.moments); n > 0 && m.At < t.moments[n-1].At+t.interval {
		return
	}
	if t.moments = append(t.moments, m); len(t.moments) > maxMoments {
		t.moments = everyOther(t.moments)
		t.interval = (m.At - t.moments[0].At) / float64(len(t.moments))
	}
}
