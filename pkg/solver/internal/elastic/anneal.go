package elastic

import "quench/pkg/anneal"

// Settings are the constants of the phase for one case. tuned/space.toml explains each.
type Settings struct {
	Temperature anneal.Schedule
	Contact     float64

	InitialShare, GrownAt, GrowthShape float64

	Penalty, Feedback, Damping, Closing float64
	Gaps, LastGaps, GapShape            float64
	LocalRate, Diffusion                float64

	SpanEvery, Reach, SpanNoise float64

	Shifts, ShiftNoise float64

	Swaps, Moves, Fills float64
}

const (
	// lastReach is the least reach at which respan can move a gap.
	lastReach = 2
	// fewNodes is how many are worth sweeping before the clock is read again.
	fewNodes = 20
	// sampleFrom is the part of a run after which its Estimate is sampled.
	sampleFrom = 0.7
)

// An Estimate is the mean of a tree's state over the end of a run.
type Estimate struct {
	Cost    float64 // of walks and contacts
	Excess  float64 // of the gaps over the number of those who wait
	Penalty float64 // of a missing cell
}

// Anneal spends the budget on the part of the schedule between two points of progress.
func (t *Tree) Anneal(budget anneal.Budget, from, to float64) Estimate {
	anneal.Phase("elastic", t.cost)
	var sum Estimate
	last, untilSpan, samples := from, 0.0, 0.0
	for {
		spent := budget.Progress()
		progress := from + (to-from)*spent
		excess := float64(t.updatePenalties() - len(t.waiting()))
		if spent > sampleFrom {
			samples++
			sum.Cost += t.cost()
			sum.Excess += excess
		}
		t.temp = anneal.Temperature(t.set.Temperature.At(progress))
		t.grow(progress)
		if anneal.Observed {
			anneal.Cooling(t.set.Temperature, progress, float64(t.temp))
		}
		if spent == 1 {
			return Estimate{sum.Cost / samples, sum.Excess / samples, t.penalty}
		}
		if untilSpan--; untilSpan < 0 {
			untilSpan += t.set.SpanEvery
			reach := t.set.Reach + (lastReach-t.set.Reach)*progress
			t.respan(t.rand.Round(reach), anneal.Temperature(float64(t.temp)*t.set.SpanNoise))
		}
		for k := 1 + fewNodes/t.size; k > 0; k-- {
			t.sweep()
		}
		t.adaptPenalty(excess, progress, progress-last)
		last = progress
	}
}

// Close raises the penalty ever faster until everyone is in the tree and no gap is left.
// It hurries more in a large tree, whose rounds are long, and reports whether that happened within the budget.
func (t *Tree) Close(budget anneal.Budget) bool {
	for round := 1; t.updatePenalties() > 0 || t.size < t.inst.K; round++ {
		if budget.Spent() {
			return false
		}
		t.scalePenalty(1 + t.set.Closing*float64(round*(t.size+200)))
		t.grow(1)
		if round%2 == 0 {
			t.respan(lastReach, 0)
		}
		// Partners may all be stuck, so anyone is asked.
		for i := nodeID(t.size); i != none && len(t.gapped) > 0; i-- {
			anneal.Trying("reinsert")
			t.tryReinsert(i, t.gapped[t.rand.Next().Below(len(t.gapped))], t.temp.Allowance(t.rand.Next()))
		}
		t.sweep()
	}
	return true
}
