package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// slides tries to move each of some individuals to a random cell beside it that holds together all that its own does.
// That is the chain that changes the shape most often, so it is worth making without a search.
func (b *Board) slides(active []grid.ID) {
	n := uint16(0)
	for _, who := range active {
		anneal.Trying("slide")
		r := b.rand.Next()
		from, allowance := b.at[who], b.allowance(r)
		ring := b.ring[from]
		step := outlines[ring].slides[r>>16%8]
		to := from + step
		b.trials[n] = trial{who, to, allowance, ring}
		left := allowance + b.set.SlideThreshold + b.walked[from] + b.walked[to] - b.walk(who, to)
		n += grid.NonNegative(left | (units(step) - 1)) // a step of 0 means that there is no such cell
	}
	for _, t := range b.trials[:n] {
		if b.ring[b.at[t.who]] == t.ring {
			b.slide(t.who, t.to, t.allowance)
		}
	}
}

// slide moves someone to such a cell, if that costs at most the allowance.
func (b *Board) slide(who grid.ID, to grid.Cell, allowance units) {
	from := b.at[who]
	power := b.power[from]
	change := b.walk(who, to) - b.walked[from] + b.lift(from)
	if change += b.dropCost(to, power); change > allowance {
		b.drop(from, power)
		return
	}
	anneal.Accepted(float64(change) / Unit)
	b.cost += int64(change)
	b.drop(to, power)
	b.place(who, to)
	b.shiftCell(from, to)
}
