package search

import (
	"math"
	"slices"

	"quench/internal/settings/contest"
	"quench/internal/settings/params"
)

const (
	// A Search keeps its latest runs: at most maxRuns, which take at most maxWords of memory.
	maxRuns, maxWords = 8000, 16 << 20
	// A fit has an entry for each parameter in each part of each run. maxEntries bounds its time and memory.
	maxEntries = 4 << 20
	// An update is due once the runs have grown by one part in updateParts.
	updateParts = 14
)

// An Observation is one run of the solver.
type Observation struct {
	Values   params.Values
	Block    Block
	Score    float64
	Features map[string]float64 // of the whole test file
	Cases    []contest.Case
	Failed   bool
}

// A Block is the runs whose scores can be compared: those of one seed on one machine.
type Block struct {
	Seed   contest.Seed
	Worker string
}

// A sample is an Observation with its values as a point, and its scores signed so that lower is better.
type sample struct {
	at     point
	active []bool
	block  Block
	failed bool
	total  part
	cases  []part
}

// A part is the score of a test file or of one of its cases.
type part struct {
	score    float64   // lower is better
	features []float64 // for each curve, the value of its feature; NaN if it was not reported
}

// partWords is the size of a part without its features, in words of 8 bytes.
const partWords = 4

// A Search looks for the best values of a space.
type Search struct {
	*space
	initial    point // the start
	sign       float64
	scoring    contest.Scoring
	samples    []sample
	entryLimit int    // maxEntries, except in tests
	seen       int    // observations in all
	reported   []bool // for each curve, whether the latest run that succeeded reported its feature
	State
}

// State is what a Search has concluded so far. With the observations, it is all that is needed to resume.
// Its JSON form is stored with each study, so the keys must not change.
type State struct {
	Region             trustRegion         `json:"around"`
	LearnedConstraints []learnedConstraint `json:"fences,omitempty"`
	Baseline           baseline            `json:"landmark"`
	Updated            int                 `json:"updated"` // the observations at the last update
	Belief             Belief              `json:"belief"`
}

// New starts a search of the parameters free. They are part of whole, which has the values start.
func New(free, whole params.Space, start params.Values, goal contest.Goal, scoring contest.Scoring) *Search {
	s := &Search{space: newSpace(free, whole, start), sign: -goal.Sign(), scoring: scoring, entryLimit: maxEntries}
	s.initial, s.reported = s.locate(start), make([]bool, len(s.curves))
	s.Region, s.Baseline.At = s.firstRegion(s.initial), s.initial
	s.Belief.Best = make(params.Values, len(free))
	for _, p := range free {
		s.Belief.Best[p.Name] = start[p.Name]
	}
	return s
}

// Observe records a run, and forgets the oldest if the limits on memory require it.
func (s *Search) Observe(o Observation) {
	x := sample{at: s.locate(o.Values), block: o.Block, failed: o.Failed, total: s.partOf(o.Score, o.Features, nil)}
	x.active = s.active(x.at)
	last := x.total
	for _, c := range o.Cases {
		last = s.partOf(c.Score, c.Features, o.Features)
		x.cases = append(x.cases, last)
	}
	for c, feature := range last.features {
		s.reported[c] = !math.IsNaN(feature) || o.Failed && s.reported[c]
	}
	words := len(x.at) + len(x.cases)*(partWords+len(s.curves))
	window := max(min(maxRuns, maxWords/words, s.entryLimit/len(x.at)), minBatch)
	s.samples = append(s.samples[max(len(s.samples)-window+1, 0):], x)
	s.seen++
}

func (s *Search) partOf(score float64, features, ofFile map[string]float64) part {
	p := part{score: s.sign * score}
	for _, curve := range s.curves {
		name := s.params[curve[0]].Point.Feature
		x, ok := features[name]
		if !ok {
			if x, ok = ofFile[name]; !ok {
				x = math.NaN()
			}
		}
		p.features = append(p.features, x)
	}
	return p
}

// Disqualify counts the runs so far that got one of these scores as failures.
func (s *Search) Disqualify(scores []float64) {
	for i, x := range s.samples {
		s.samples[i].failed = x.failed || slices.Contains(scores, s.sign*x.total.score)
	}
}

// minBatch is the fewest runs between two updates.
const minBatch = 16

// minFreedom is the fewest degrees of freedom that are fitted: one more than a main effect has terms.
const minFreedom = shapes + 1

// Due reports whether enough runs have come in for an update to be worth its cost.
// The cost and the interval both grow with the runs, so the cost for each run stays the same.
func (s *Search) Due() bool {
	return s.seen-s.Updated >= max(minBatch, len(s.params)/2, len(s.samples)/updateParts)
}

// Update refits the surrogate model, moves and resizes the trust region, and revises the Belief.
func (s *Search) Update() {
	fresh := s.samples[max(len(s.samples)-(s.seen-s.Updated), 0):]
	if slices.ContainsFunc(fresh, func(x sample) bool { return x.failed || !s.feasible(x.at) }) {
		s.LearnedConstraints = learnConstraints(s.outcomes())
	}
	s.Updated = s.seen
	data := s.prepare()
	if data.freedom() < minFreedom {
		s.explore()
		return
	}
	m := s.fit(data)
	if !m.finite() {
		return // scores near the limit of a float64 have overflowed
	}
	gaps := s.move(m)
	s.updateBelief(m, gaps, data.percent)
	s.resize(m)
	s.updateOdds(m, gaps)
}

func (s *Search) outcomes() []outcome {
	outcomes := make([]outcome, len(s.samples))
	for i, x := range s.samples {
		outcomes[i] = outcome{s.oneHot(x.at), x.failed}
	}
	return outcomes
}

// feasible reports whether x satisfies the learned constraints.
func (s *Search) feasible(x point) bool {
	return len(s.LearnedConstraints) == 0 || satisfies(s.LearnedConstraints, s.oneHot(x))
}

// explore replaces the update while too few runs have succeeded, or differed, to fit a model.
// It widens the trust region, and if most runs fail it centres it on one that did not.
func (s *Search) explore() {
	good := slices.DeleteFunc(slices.Clone(s.samples), func(x sample) bool { return x.failed })
	switch {
	case len(good) == 0:
		s.Region = s.newRegion(s.initial, exploringWidth)
	case len(good) < len(s.samples)/2:
		last := good[len(good)-1].at
		s.Region, s.Belief.Best = s.newRegion(last, maxWidth), s.repair(s.values(last), s.Belief.Best)
	default:
		for _, i := range s.numbers {
			s.Region.Widths[i] = min(s.Region.Widths[i]*maxResize, exploringWidth)
		}
	}
}
