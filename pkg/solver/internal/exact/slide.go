package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// slide moves someone to a random cell beside it that holds together all that its own does.
// That is the chain that changes the shape most often, so it is worth making without a search.
func (b *Board) slide(who grid.ID, allowance units, r anneal.Bits) {
	from := b.at[who]
	s := &b.squares[from]
	to := from + outlines[s.ring].slides[r%8]
	change := b.walk(who, to) - s.walked()
	if change > allowance+b.set.SlideHope || b.squares[to].stake != onGrid || to == from {
		return
	}
	power := s.power
	change += b.lift(from)
	if change += b.dropCost(to, power); change > allowance {
		b.drop(from, power)
		return
	}
	b.cost += int64(change)
	b.drop(to, power)
	b.seat(who, to)
	b.toggle(to)
	b.toggle(from)
	s.stake, b.marks[to] = onGrid, b.marks[from]
}

// shift moves the whole cluster by an offset, if that is affordable.
// A small cluster may be best a step away, and could not get there one individual at a time.
func (b *Board) shift(offset grid.Cell, allowance units) {
	for who := grid.ID(b.town.K); who > 0; who-- {
		c := b.at[who]
		if b.squares[c+offset].stake == 0 {
			return
		}
		allowance -= b.walk(who, c+offset) - b.squares[c].walked()
	}
	if allowance < 0 {
		return
	}
	for who := grid.ID(b.town.K); who > 0; who-- {
		b.remove(who)
	}
	for who := grid.ID(b.town.K); who > 0; who-- {
		b.add(who, b.at[who]+offset)
	}
	b.survey()
}
