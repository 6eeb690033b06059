package elastic

import (
	"math"

	"quench/pkg/anneal"
)

// Settings are the constants of the phase for one case.
type Settings struct {
	Heat       anneal.Schedule
	Price      float64
	Gaps       float64
	GapShape   float64
	Steer      float64
	Reach      float64
	SpanNoise  float64
	SpanEvery  float64
	Bond, Lone float64
	Stay       float64
	SwapSlack  int
	Partners   int
	Pull       int
	Mix        Mix
}

// Mix is how often a sweep tries each move.
type Mix struct {
	Steps, HomeSwaps, NearSwaps, Slides, HomeMoves, NearMoves, LooseMoves, Fills, Retracts float64
}

func (s *Settings) bond(p, q int) float64 {
	odd := func(p int) float64 { x := float64(p-13) / 12; return x * x }
	return s.Bond*math.Abs(float64(p-q)) - s.Lone*(odd(p)+odd(q))
}

func (s *Settings) stay(price int) int { return price }

// maxPrice is above what any walk costs.
const maxPrice = 500_000

func (t *Tree) setPrice(price float64) {
	t.steer = math.Min(math.Max(price, 10), maxPrice)
	t.price = int(t.steer)
}

// Start readies a tree for annealing.
func (t *Tree) Start() {
	t.setPrice(t.set.Price)
	t.respan(int(t.set.Reach)+1, 0)
	t.gap0 = float64(min(t.survey(), 4*t.town.K))
}

// Anneal runs the part of the schedule between two points of progress.
func (t *Tree) Anneal(budget anneal.Budget, from, to float64) {
	last := from
	due := 0.0
	for spent := budget.Progress(); spent < 1; spent = budget.Progress() {
		progress := from + (to-from)*spent
		t.heat = anneal.Heat(t.set.Heat.At(progress))
		want := t.gap0 * t.set.Gaps * math.Pow(1-progress, t.set.GapShape)
		gap := 0
		rounds := 1 + 100/len(t.active)
		for range rounds {
			if due--; due < 0 {
				due += t.set.SpanEvery
				t.respan(max(2, t.rand.Round(t.set.Reach*(1-progress*progress))), anneal.Heat(float64(t.heat)*t.set.SpanNoise))
			}
			gap += t.survey()
			t.sweep()
		}
		miss := (float64(gap)/float64(rounds) - want) / (float64(gap)/float64(rounds) + want + 0.5)
		t.setPrice(t.steer * math.Exp(t.set.Steer*math.Min(progress-last, 0.02)*miss))
		last = progress
	}
}

// Close raises the price until no gap is left, and reports whether that happened in time.
func (t *Tree) Close(budget anneal.Budget) bool {
	for round := 1; t.survey() > 0; round++ {
		if budget.Spent() {
			return false
		}
		t.setPrice(t.steer * 1.1)
		for _, i := range t.leaves {
			t.retract(i)
		}
		for _, i := range t.loose {
			if t.nodes[i].degree <= 2 {
				t.plug(i, 0)
			}
		}
		t.sweep()
		if round%4 == 0 {
			t.respan(2, 0)
		}
	}
	return true
}

// A Snapshot is a copy of a tree's state.
type Snapshot struct {
	nodes []node
	steer float64
}

func (t *Tree) Save() Snapshot { return Snapshot{append([]node(nil), t.all()...), t.steer} }

func (t *Tree) Restore(s Snapshot) {
	copy(t.all(), s.nodes)
	t.setPrice(s.steer)
	t.index()
}
