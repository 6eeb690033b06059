package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A finder is the working space of scan.
type finder struct {
	empty, occupied [64]grid.Cell
	partners        [grid.Neighbours]grid.Cell
}

// A deterrent makes the empty cells with certain rings unaffordable.
type deterrent [256]int32

// lonely deters from the cells that touch nothing; idle, from all that join nothing.
var lonely, idle = deterrent{0: onGrid}, deterrent{}

func init() {
	for ring := range idle {
		if outlines[ring].sides <= 1 {
			idle[ring] = onGrid
		}
	}
}

// neighbourhood draws the cells, as a centre and offsets, in which the homeless one looks for a place.
// Those who can afford to be far from home have too many to choose from, and take a sample.
func (b *Board) neighbourhood(ch *chain, r anneal.Bits) (grid.Cell, []grid.Cell) {
	who := ch.homeless
	// The factor is about 1/stepUnits[1], without a division.
	radius := max(int(ch.funds+b.set.Range), 0) >> 8 * int(b.town.Power[who]) * 3 >> 10
	switch {
	case radius <= b.set.Radius:
		return b.town.Home[who], grid.Within(radius)
	case r.Hit(b.set.Beside):
		return ch.cells[ch.length-1], grid.Within(2)[1:]
	case (r >> 16).Hit(b.set.Partners):
		for i, partner := range &b.town.Near[who] {
			b.partners[i] = b.at[partner]
		}
		// Mostly their own cells, and otherwise those beside them.
		return grid.Spiral[max((r>>32).Below(32)-24, 0)], b.partners[:]
	}
	return b.town.Home[who], grid.Within(b.set.Radius)
}

// scan lists the cells that the homeless one may be able to afford, judging by the walks.
// Which they are is unpredictable, so the loops have no branch. One loop for both lists would need more
// registers than a 32-bit machine has.
func (b *Board) scan(ch *chain, r anneal.Bits) (empty, occupied []grid.Cell) {
	centre, offsets := b.neighbourhood(ch, r)
	home, weight := b.town.Home[ch.homeless], stepUnits[b.town.Power[ch.homeless]]
	funds, deter := int32(ch.funds)-onGrid, &lonely
	if ch.start.bridge {
		deter = &idle
	}
	var found, taken uint32
	for _, offset := range offsets {
		c := centre + offset
		s := &b.squares[c]
		b.empty[found%64] = c
		vacant := (int32(s.power) - 1) >> 31 // all ones if so
		found += uint32(^(funds + s.stake - weight*int32(grid.Steps(c, home)) - deter[s.ring]&vacant)) >> 31
	}
	for i, c := range b.empty[:found] {
		b.empty[(uint32(i)-taken)%64], b.occupied[taken%64] = c, c
		taken += uint32(b.squares[c].present())
	}
	return b.empty[:found-taken], b.occupied[:taken]
}

// draw takes a random cell out of a list.
func draw(cells []grid.Cell, r anneal.Bits) (grid.Cell, []grid.Cell) {
	i, last := r.Below(len(cells)), len(cells)-1
	c := cells[i]
	cells[i] = cells[last]
	return c, cells[:last]
}
