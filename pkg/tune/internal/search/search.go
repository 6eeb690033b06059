package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"quench/pkg/contest"
	"quench/pkg/params"
)

const (
	// window is how many of the latest runs a Search learns from. It bounds the cost of an update.
	window = 8000
	// An update is due once the runs have grown by one part in updateParts.
	updateParts = 14
	// trespassShare is how many proposals may cross a fence, which could otherwise never move outwards.
	trespassShare = 0.15
)

// A point holds each parameter's position on its scale, from 0 to 1.
type point []float64

// An Observation is one run of the solver.
type Observation struct {
	Values params.Values
	Block  Block
	Score  float64
	Failed bool
}

// A Block is the runs whose scores can be compared: those of one seed on one machine.
type Block struct {
	Seed   contest.Seed
	Worker string
}

type sample struct {
	at     point
	block  Block
	score  float64 // lower is better
	failed bool
}

// A Search looks for the best values of a space.
type Search struct {
	space    params.Space
	start    point
	initial  params.Values
	sign     float64
	relative bool
	samples  []sample
	seen     int        // observations in all
	shape    *mat.Dense // of the region, once it has been needed
	State
}

// State is what a Search has concluded so far. With the observations, it is all that it needs to go on.
type State struct {
	Region  region  `json:"region"`
	Fences  []fence `json:"fences,omitempty"`
	Trail   []mark  `json:"trail,omitempty"`
	Updated int     `json:"updated"` // the observations at the last update
	Belief  Belief  `json:"belief"`
}

// A Belief is the search's answer for now.
type Belief struct {
	Best       params.Values      `json:"best"`
	Gain       float64            `json:"gain"`    // Best's estimated lead over the start, in the units of the model
	Noise      float64            `json:"noise"`   // the deviation of one run, likewise
	Percent    float64            `json:"percent"` // Gain in percent of a typical score
	Importance map[string]float64 `json:"importance"`
	Signal     bool               `json:"signal"` // whether any parameter clearly matters
}

// A mark is an earlier centre with its estimated lead over the start.
type mark struct {
	At   point   `json:"at"`
	Gain float64 `json:"gain"`
}

// New starts a search at the values start.
func New(space params.Space, start params.Values, goal contest.Goal, scoring contest.Scoring) *Search {
	s := &Search{space: space, sign: -goal.Sign(), relative: scoring == contest.Relative}
	s.start, s.initial = s.locate(start), make(params.Values)
	for _, p := range space {
		s.initial[p.Name] = start[p.Name]
	}
	s.Region = newRegion(s.start, firstDeviation)
	s.Region.keepWide(s.narrowest())
	s.Trail = []mark{{At: s.start}}
	s.Belief.Best = s.initial
	return s
}

// Propose returns two settings to try in one block. They mirror each other about the centre, so that
// their difference shows the slope whatever the curvature may be. Now and then they are twins, which
// lie so close together that their difference shows the noise.
func (s *Search) Propose(random *rand.Rand) [2]params.Values {
	const maxTries = 20
	trespass := random.Float64() < trespassShare
	scale := 1.0
	if random.Float64() < twinShare(s.seen) {
		scale = twinScale
	}
	if s.shape == nil {
		s.shape = s.Region.shape()
	}
	var found []params.Values
	for tries := 0; len(found) < 2; tries++ {
		offset := drawOffset(s.shape, random)
		floats.Scale(scale, offset)
		s.Region.trim(offset)
		for _, side := range []float64{1, -1} {
			values := s.values(floats.AddScaledTo(make(point, len(offset)), s.Region.Centre, side, offset))
			if trespass || tries >= maxTries || inside(s.Fences, s.locate(values)) {
				found = append(found, values)
			}
		}
	}
	return [2]params.Values(found)
}

// Observe takes note of a run.
func (s *Search) Observe(o Observation) {
	s.seen++
	s.samples = append(s.samples[max(len(s.samples)-window+1, 0):], sample{s.locate(o.Values), o.Block, s.sign * o.Score, o.Failed})
}

// Due reports whether enough runs have come in for an update to be worth its cost.
// Both grow with the runs, so the cost for each run stays the same.
func (s *Search) Due() bool {
	return s.seen-s.Updated >= max(16, len(s.space), len(s.samples)/updateParts)
}

// Update moves and reshapes the region in the light of the runs so far, and revises the Belief.
func (s *Search) Update() {
	fresh := s.samples[max(len(s.samples)-(s.seen-s.Updated), 0):]
	if slices.ContainsFunc(fresh, func(x sample) bool { return x.failed || !inside(s.Fences, x.at) }) {
		s.Fences = findFences(s.samples)
	}
	s.Updated, s.shape = s.seen, nil
	data := s.prepare()
	if len(data.rows)-data.blocks < 4 {
		s.explore()
		return
	}
	m := fit(data, s.Region)
	if sum := m.doubt() + m.rawNoise + data.percent + floats.Sum(m.coefficients); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return // scores near the limit of a float64 have overflowed
	}
	bowl := s.convexify(m)
	centre := bowl.lowest(nil)
	s.believe(m, bowl, centre, data)
	s.Region = s.reshape(bowl, leap(m, bowl, centre, data), m.breadth)
}

// leap returns the place of a run that was far better than the rest of its block, if the model agrees that it beats
// the centre, and otherwise the centre. No slope leads from a plateau down a step at its edge.
func leap(m *model, b *bowl, centre point, data dataset) point {
	margin := 4 * m.noise
	least := m.cost(centre) - margin
	for _, r := range data.rows {
		if r.excess > -margin || r.weight < 0.5 || !inside(b.walls, r.at) {
			continue
		}
		if cost := m.cost(r.at); cost < least {
			centre, least = slices.Clone(r.at), cost
		}
	}
	return centre
}

// explore serves while too few runs have succeeded to fit a model: it widens the region,
// and moves it to those that have.
func (s *Search) explore() {
	centre, good := make(point, len(s.space)), 0
	for _, x := range s.samples {
		if !x.failed {
			good++
			for i := range centre {
				centre[i] += (x.at[i] - centre[i]) / float64(good)
			}
		}
	}
	switch {
	case good == 0:
		s.Region = newRegion(s.start, 2*widest)
	case good < len(s.samples)/2:
		s.Region = newRegion(centre, widest)
		s.Belief.Best = s.values(centre)
	}
}

func (s *Search) locate(values params.Values) point {
	x := make(point, len(s.space))
	for i, p := range s.space {
		x[i] = p.Position(values[p.Name])
	}
	return x
}

func (s *Search) values(x point) params.Values {
	values := make(params.Values, len(x))
	for i, p := range s.space {
		values[p.Name] = p.At(x[i])
	}
	return values
}

// narrowest returns each parameter's least deviation. An integer's must still reach its neighbours.
func (s *Search) narrowest() []float64 {
	least := make([]float64, len(s.space))
	for i, p := range s.space {
		least[i] = 1e-4
		if p.Int {
			x := min(p.At(s.Region.Centre[i]), p.Max-1)
			least[i] = max(least[i], 0.7*(p.Position(x+1)-p.Position(x)))
		}
	}
	return least
}
