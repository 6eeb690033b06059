package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// slide moves someone to a random cell beside it that holds together all that its own does.
// That is the chain that changes the shape most often, so it is worth making without a search.
func (b *Board) slide(who grid.ID, allowance units, r anneal.Bits) {
	anneal.Trying("slide")
	from := b.at[who]
	s := &b.squares[from]
	to := from + outlines[s.ring].slides[r%8]
	change := b.walk(who, to) - s.walked()
	if change > allowance+b.set.SlideThreshold || b.squares[to].biasedWalk != onGrid || to == from {
		return
	}
	power := s.power
	change += b.lift(from)
	if change += b.dropCost(to, power); change > allowance {
		b.drop(from, power)
		return
	}
	anneal.Accepted(float64(change) / Unit)
	b.cost += int64(change)
	b.drop(to, power)
	b.place(who, to)
	b.toggle(to)
	b.toggle(from)
	s.biasedWalk, b.marks[to] = onGrid, b.marks[from]
}
