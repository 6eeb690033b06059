package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A scanSpace is the working space of scan.
type scanSpace struct {
	empty, occupied [64]grid.Cell
	partners        [grid.Neighbours]grid.Cell
}

// A ringPenalty makes the empty cells with certain rings unaffordable.
type ringPenalty [256]int32

// ringPenalties rules out first the cells that touch nothing, and second all that join no two parts.
var ringPenalties = func() (table [2]ringPenalty) {
	table[0][0] = onGrid
	for ring := range outlines {
		if outlines[ring].sides <= 1 {
			table[1][ring] = onGrid
		}
	}
	return table
}()

// ruledOut gives the empty cells that cannot take the place of the marked one.
func (m *mark) ruledOut() *ringPenalty {
	i := 0
	if m.cut {
		i = 1
	}
	return &ringPenalties[i]
}

// affordableSteps is about slack/stepUnits[power], without a division.
func affordableSteps(slack units, power grid.Power) int {
	return int(slack) >> 8 * int(power) * 3 >> 10
}

// neighbourhood draws the cells, as a centre and offsets, in which the ejected individual looks for a place.
// Those who can afford to be far from home have too many to choose from, and take a sample.
func (b *Board) neighbourhood(ch *chain, r anneal.Bits) (grid.Cell, []grid.Cell) {
	who := ch.ejected
	radius := affordableSteps(max(ch.slack+b.set.Range, 0), b.inst.Power[who])
	switch {
	case radius <= b.set.Radius:
		return b.inst.Home[who], grid.Within(radius)
	case r.Hit(b.set.Beside):
		return ch.cells[ch.length-1], grid.Within(2)[1:]
	case (r >> 16).Hit(b.set.Partners):
		for i, partner := range &b.inst.Near[who] {
			b.partners[i] = b.at[partner]
		}
		// Mostly their own cells, and otherwise those beside them.
		return grid.ByDistance[max((r>>32).Below(32)-24, 0)], b.partners[:]
	}
	return b.inst.Home[who], grid.Within(b.set.Radius)
}

// scan lists the cells that the ejected individual may be able to afford, judging by the walks.
// Which they are is unpredictable, so the loops have no branch. One loop for both lists would need more
// registers than a 32-bit machine has.
func (b *Board) scan(ch *chain, r anneal.Bits) (empty, occupied []grid.Cell) {
	centre, offsets := b.neighbourhood(ch, r)
	home, weight := b.inst.Home[ch.ejected], stepUnits[b.inst.Power[ch.ejected]]
	slack, penalty := int32(ch.slack)-onGrid, ch.start.ruledOut()
	var found, taken uint32
	for _, offset := range offsets {
		c := centre + offset
		s := &b.squares[c]
		b.empty[found%64] = c
		vacant := (int32(s.power) - 1) >> 31 // all ones if so
		found += uint32(^(slack + s.biasedWalk - weight*int32(grid.Steps(c, home)) - penalty[s.ring]&vacant)) >> 31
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
