package exact

import (
	"math/bits"

	"quench/pkg/solver/internal/grid"
)

// coupled lists, for each direction of a step, the neighbours who must take it too:
// the one who stands in the way, and those who would be left out of touch.
var coupled = func() (table [256]grid.Ring) {
	for d, step := range grid.Around {
		for e, neighbour := range grid.Around {
			if d == e || grid.Gap(step, neighbour) > 0 {
				table[d] |= 1 << uint(e)
			}
		}
	}
	return table
}()

// A dragger is the working space of drag.
type dragger struct {
	train   [grid.Size]grid.ID
	carried [grid.Size]mark // by each individual in it
	// boarded holds, for each cell, the number of the last drag whose train its occupant was in.
	boarded [grid.Size]uint32
	drags   uint32
}

// drag takes someone's whole train one step in a direction, if that is affordable. A taut path can only
// move all at once, which no chain or slide does. All who touch still do afterwards, so the cluster stays whole.
func (b *Board) drag(who grid.ID, d grid.Dir, allowance units) {
	train, step := b.couple(who, d, allowance), grid.Around[d%8]
	if len(train) < 2 {
		return // one alone is a slide
	}
	if b.haul(train, step) > allowance {
		b.haul(train, -step)
	}
}

// couple lists someone, those who are coupled to it, those who are coupled to them, and so on.
// It gives up as soon as one would leave the grid, or the walks so far cost more than the allowance.
func (b *Board) couple(who grid.ID, d grid.Dir, allowance units) []grid.ID {
	b.drags++
	b.train[0], b.boarded[b.at[who]] = who, b.drags
	step, length := grid.Around[d%8], uint16(1)
	for i := uint16(0); i < length; i++ {
		c := b.at[b.train[i]]
		s := &b.squares[c]
		if allowance -= b.walk(b.train[i], c+step) - s.walked(); allowance < 0 || b.squares[c+step].stake == 0 {
			return nil
		}
		for ring := s.ring & coupled[d]; ring != 0; ring &= ring - 1 {
			if next := c + grid.Around[bits.TrailingZeros8(uint8(ring))%8]; b.boarded[next] != b.drags {
				b.train[length], b.boarded[next] = b.who[next], b.drags
				length++
			}
		}
	}
	return b.train[:length]
}

// haul moves some individuals by an offset, each with its mark, and returns the change in cost.
func (b *Board) haul(train []grid.ID, offset grid.Cell) units {
	before := b.cost
	for _, who := range train {
		b.carried[who] = b.marks[b.at[who]]
		b.remove(who)
	}
	for _, who := range train {
		b.add(who, b.at[who]+offset)
		b.marks[b.at[who]] = b.carried[who]
	}
	return units(b.cost - before)
}
