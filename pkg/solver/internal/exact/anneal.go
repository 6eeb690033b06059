package exact

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// Settings are the constants of the phase for one case. tuned/space.toml explains each.
type Settings struct {
	Temperature      anneal.Schedule
	Quench, CutEvery float64

	StartShare, StartPartitions float64

	Reheat              anneal.Schedule
	Cycles, Decay       float64
	Focus               anneal.Odds
	FocusAt, Partitions float64

	Slides         float64
	SlideThreshold units

	Swaps       float64
	ContactHope units // in Units

	Drags    float64
	Straight anneal.Odds

	Chains   float64
	CutSkip  anneal.Odds
	CutDepth int

	Centres            anneal.Choice // of a sample: the last cell, a partner's, or one near home
	Depth, Radius      int           // the first at most 7
	Noise              units         // a factor
	Range, ContactGain units         // in Units
}

const (
	// fewVisits is how many are worth making before the clock is read again.
	fewVisits = 30
	// leastRounds is the fewest in which a cooling is worth anything.
	leastRounds = 10
)

// Film, which package solver sets, is called between sweeps under `quench run --observe`.
var Film func()

// Anneal leaves on the board the best cluster that it can make of one or more valid ones.
// It cools each of them, crosses it with the best so far, and spends the rest of the budget on cycles.
func (b *Board) Anneal(inst *grid.Instance, set Settings, starts []grid.Layout, budget anneal.Budget) {
	for i, start := range starts {
		if i > 0 && budget.Spent() {
			return
		}
		copy(b.other[:], b.at[:inst.K+1])
		b.load(inst, set, start)
		anneal.Phase("exact", b.Cost)
		b.cool(set.Temperature, 0, budget.Share(set.StartShare), budget)
		if i > 0 {
			b.cross(set.StartPartitions)
		}
	}
	b.cycle(budget)
}

// cycle again and again reheats the best cluster, only so much that it changes in separate places, and cools it.
// Crossing the two keeps the changes that gain.
func (b *Board) cycle(budget anneal.Budget) {
	cycles := b.rand.Round(b.set.Cycles)
	for left := cycles; left > 0 && !budget.Spent(); left-- {
		temp := b.set.Reheat
		temp.From *= math.Pow(b.set.Decay, float64(left)/float64(cycles)-0.5)
		copy(b.other[:], b.at[:b.inst.K+1])
		anneal.Phase("reheat", b.Cost)
		b.cool(temp, b.set.Focus, budget.Share(1/float64(left)), budget)
		b.cross(b.set.Partitions)
	}
}

// cool spends the budget on a schedule, and ends at a temperature of zero.
// Late in it, those who stand as in the other cluster are skipped with the odds of focus.
//
// A slow machine, or a wait for a shared core, would skip the end of the schedule and leave the cluster hot.
// So the cooling falls behind its budget instead, and draws on the limit.
func (b *Board) cool(schedule anneal.Schedule, focus anneal.Odds, budget, limit anneal.Budget) {
	b.markCutVertices()
	for progress := 0.0; ; {
		due := budget.Progress()
		if progress = min(due, progress+1.0/leastRounds); progress == 1 || due == 1 && limit.Spent() {
			return
		}
		b.temp = anneal.Temperature(Unit * schedule.At(progress) * math.Min(1, (1-progress)/b.set.Quench))
		if anneal.Observed {
			anneal.Cooling(schedule, progress, float64(b.temp)/Unit)
			Film()
		}
		skip := anneal.Odds(0)
		if progress > b.set.FocusAt {
			skip = focus
		}
		for k := 1 + fewVisits/b.inst.K; k > 0; k-- {
			b.sweep(b.activeSet(skip), progress)
		}
	}
}

// activeSet lists the individuals that a sweep tries to move. It skips, with the given odds, those who stand as in
// the other cluster. It always skips one whose step costs more than a threshold, which estimates the most it can gain.
func (b *Board) activeSet(skip anneal.Odds) []grid.ID {
	n := uint16(0)
	for who := grid.ID(b.inst.K); who > 0; who-- {
		c, r := b.at[who], b.rand.Next()
		b.active[n] = who
		threshold := b.allowance(r) + 2*b.walked[c] + b.tally[c].sum()*b.set.ContactGain
		// Each of these is negative if it holds, so that the loop needs no branch.
		tooDear, unmoved, unlucky := threshold-b.step[who], units(c^b.other[who])-1, units(uint16(r>>16))-units(skip)
		n += grid.NonNegative(tooDear | unmoved&unlucky)
	}
	return b.active[:n]
}

// sweep tries each kind of move a few times for each of some individuals.
// Drags pay most where the rest has frozen, so their number grows with the progress of the cooling.
func (b *Board) sweep(active []grid.ID, progress float64) {
	for k := b.rand.Round(b.set.Slides); k > 0; k-- {
		b.slides(active)
	}
	for k := b.rand.Round(b.set.Drags * progress); k > 0; k-- {
		b.drags(active)
	}
	if b.stale += len(active); float64(b.stale) >= b.set.CutEvery*float64(b.inst.K) {
		b.markCutVertices()
	}
	for k := b.rand.Round(b.set.Swaps); k > 0; k-- {
		b.swaps(active)
	}
	for k := b.rand.Round(b.set.Chains); k > 0; k-- {
		for _, who := range active {
			if c, r := b.at[who], b.rand.Next(); !b.marks[c].cut() || !(r >> 16).Hit(b.set.CutSkip) {
				b.eject(c, b.allowance(r))
			}
		}
	}
}
