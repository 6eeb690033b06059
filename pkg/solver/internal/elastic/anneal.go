package elastic

import "quench/pkg/anneal"

// Settings are the constants of the phase for one case. tuned/space.toml explains each.
type Settings struct {
	Heat anneal.Schedule
	Bond float64

	Founders, GrownAt, GrowthShape float64

	Price, Steer, Leeway, Closing float64
	Gaps, LastGaps, GapShape      float64
	Bid, Spread                   float64

	SpanEvery, Reach, SpanNoise float64

	Heaves, HeaveNoise float64

	Swaps, Moves, Fills float64
	Tries               int
	SwapHope            cost
}

const (
	// lastReach is the least reach at which respan can move a gap.
	lastReach = 2
	// fewSeats is how many are worth sweeping before the clock is read again.
	fewSeats = 20
	// settled is the part of a run after which its standing is sampled.
	settled = 0.7
)

// A Standing is how a tree did late in a run, on average.
type Standing struct {
	Cost   float64 // of walks and bonds
	Excess float64 // of the gaps over the number of those who wait
	Price  float64 // of a missing cell
}

// Anneal spends the budget on the part of the schedule between two points of progress.
func (t *Tree) Anneal(budget anneal.Budget, from, to float64) Standing {
	var sum Standing
	last, untilSpan, samples := from, 0.0, 0.0
	for {
		spent := budget.Progress()
		progress := from + (to-from)*spent
		excess := float64(t.survey() - len(t.waiting()))
		if spent > settled {
			samples++
			sum.Cost += t.cost()
			sum.Excess += excess
		}
		t.heat = anneal.Heat(t.set.Heat.At(progress))
		t.grow(progress)
		if spent == 1 {
			return Standing{sum.Cost / samples, sum.Excess / samples, t.price}
		}
		if untilSpan--; untilSpan < 0 {
			untilSpan += t.set.SpanEvery
			reach := t.set.Reach + (lastReach-t.set.Reach)*progress
			t.respan(t.rand.Round(reach), anneal.Heat(float64(t.heat)*t.set.SpanNoise))
		}
		for k := 1 + fewSeats/t.size; k > 0; k-- {
			t.sweep()
		}
		t.steer(excess, progress, progress-last)
		last = progress
	}
}

// Close raises the price ever faster until everyone is in the tree and no gap is left.
// It hurries more in a large tree, whose rounds are long, and reports whether that happened within the budget.
func (t *Tree) Close(budget anneal.Budget) bool {
	for round := 1; t.survey() > 0 || t.size < t.town.K; round++ {
		if budget.Spent() {
			return false
		}
		t.scalePrice(1 + t.set.Closing*float64(round*(t.size+200)))
		t.grow(1)
		if round%2 == 0 {
			t.respan(lastReach, 0)
		}
		// Partners may all be stuck, so anyone is asked.
		for i := seat(t.size); i != none && len(t.gappy) > 0; i-- {
			t.offer(i, t.gappy[t.rand.Next().Below(len(t.gappy))])
		}
		t.sweep()
	}
	return true
}
