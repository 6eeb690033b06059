package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"quench/pkg/contest"
	"quench/pkg/params"
)

var K = map[string]float64{
	"first": 0.15, "widest": 0.3, "level": 0.84, "rho": 4.5, "pow": 4, "pull": 1.2, "floor": 2.2, "reach": 1, "stretch": 0.9,
	"mirror": 1, "cubic": 0.1, "hyper": 0.15, "nu": 5, "reflect": 0, "uniform": 1, "block": 8, "change": 1.6, "linfloor": 2.5, "cubfloor": 0.03, "decay": 0.65, "nfloor": 0.5, "sqfloor": 0.5, "crossfloor": 0.1, "relpow": 1, "every": 4, "bound": 0.5, "keep": 0.04, "minfloor": 0.08,
}

// window is how many of the latest runs a Search learns from. It bounds the cost of an update.
const window = 3000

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
	seen     int // observations in all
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
	Gain       float64            `json:"gain"`    // Best's estimated lead over the start, as a share of a score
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
	s.Region = newRegion(s.start, K["first"])
	s.Region.keepWide(s.narrowest())
	s.Trail = []mark{{At: s.start}}
	s.Belief.Best = s.initial
	return s
}

// Propose returns two settings to try in one block. They mirror each other about the centre, so that
// their difference shows the slope whatever the curvature may be.
func (s *Search) Propose(random *rand.Rand) [2]params.Values {
	var pair [2]params.Values
	trespass := random.Float64() < 0.15
	shape := s.Region.shape()
	for found, tries := 0, 0; found < 2; tries++ {
		offset := drawOffset(shape, random)
		for _, side := range []float64{1, -1} {
			if side < 0 && K["mirror"] == 0 {
				break
			}
			x := slices.Clone(s.Region.Centre)
			for i := range x {
				x[i] += side * offset[i]
				if K["reflect"] > 0 && !s.space[i].Int {
					x[i] = 1 - math.Abs(1-math.Abs(x[i]))
				}
			}
			values := s.values(x)
			if found < 2 && (trespass || tries > 20 || inside(s.Fences, s.locate(values))) {
				pair[found] = values
				found++
			}
		}
	}
	return pair
}

// Observe takes note of a run.
func (s *Search) Observe(o Observation) {
	s.seen++
	s.samples = append(s.samples[max(len(s.samples)-window+1, 0):], sample{s.locate(o.Values), o.Block, s.sign * o.Score, o.Failed})
}

// Due reports whether enough runs have come in for an update to be worth its cost.
func (s *Search) Due() bool {
	return s.seen-s.Updated >= min(max(16, len(s.space), s.seen/int(K["every"])/2), 200)
}

// Update moves and reshapes the region in the light of the runs so far, and revises the Belief.
func (s *Search) Update() {
	fresh := s.samples[max(len(s.samples)-(s.seen-s.Updated), 0):]
	if slices.ContainsFunc(fresh, func(x sample) bool { return x.failed || !inside(s.Fences, x.at) }) {
		s.Fences = findFences(s.samples)
	}
	s.Updated = s.seen
	data := s.prepare()
	if len(data.rows)-data.blocks < 4 {
		s.explore()
		return
	}
	m := fit(data, s.Region)
	bowl := s.convexify(m)
	centre := bowl.lowest(nil)
	s.believe(m, bowl, centre, data)
	s.Region = s.reshape(bowl, centre)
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
		s.Region = newRegion(s.start, 0.6)
	case good < len(s.samples)/2:
		s.Region = newRegion(centre, K["widest"])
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
			least[i] = max(least[i], 0.5*(p.Position(x+1)-p.Position(x)))
		}
	}
	return least
}

func drawOffset(shape *mat.Dense, random *rand.Rand) []float64 {
	n, _ := shape.Dims()
	z := mat.NewVecDense(n, nil)
	for i := range n {
		switch K["uniform"] {
		case 0:
			z.SetVec(i, random.NormFloat64())
		case 1:
			z.SetVec(i, (2*random.Float64()-1)*math.Sqrt(3))
		}
	}
	var offset mat.VecDense
	offset.MulVec(shape, z)
	return offset.RawVector().Data
}
