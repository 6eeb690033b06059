package exact

import (
	"math/bits"

	"quench/pkg/anneal"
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

// A dragSpace is the working space of drag.
type dragSpace struct {
	dragged    [grid.Size]grid.ID
	savedMarks [grid.Size]mark // by each individual in it
	// lastDrag holds, for each cell, the number of the last drag that took in its occupant.
	lastDrag  [grid.Size]uint32
	dragCount uint32
}

// drags tries a drag from each of some individuals, all in one direction.
func (b *Board) drags(active []grid.ID) {
	r := b.rand.Next()
	d, n := grid.Dir(r%4*2), uint16(0)
	if (r >> 16).Hit(b.set.Straight) {
		d++
	}
	for _, who := range active {
		anneal.Trying("drag")
		from, allowance := b.at[who], b.allowance(b.rand.Next())
		b.trials[n] = trial{who: who, allowance: allowance}
		left := allowance + b.walked[from] - b.walk(who, from+grid.Around[d%8])
		n += grid.NonNegative(left | (units(b.ring[from]&coupled[d]) - 1)) // one alone is a slide
	}
	for _, t := range b.trials[:n] {
		b.drag(t.who, d, t.allowance)
	}
}

// drag moves someone and its closure one step in a direction, if that is affordable. A path with no slack can only move
// all at once, which no chain or slide does. All who touch still do afterwards, so the cluster stays connected.
func (b *Board) drag(who grid.ID, d grid.Dir, allowance units) {
	dragged, step := b.closure(who, d, allowance), grid.Around[d%8]
	if len(dragged) < 2 {
		return // one alone is a slide
	}
	if change := b.translate(dragged, step); change > allowance {
		b.translate(dragged, -step)
	} else if anneal.Observed {
		anneal.Accepted(float64(change) / Unit)
	}
}

// closure lists someone, those who are coupled to it, those who are coupled to them, and so on.
// It gives up as soon as one would leave the grid, or the walks so far cost more than the allowance.
func (b *Board) closure(who grid.ID, d grid.Dir, allowance units) []grid.ID {
	b.dragCount++
	b.dragged[0], b.lastDrag[b.at[who]] = who, b.dragCount
	step, length := grid.Around[d%8], uint16(1)
	for i := uint16(0); i < length; i++ {
		c := b.at[b.dragged[i]]
		if allowance -= b.walk(b.dragged[i], c+step) - b.walked[c]; allowance < 0 || b.walked[c+step] < 0 {
			return nil
		}
		for ring := b.ring[c] & coupled[d]; ring != 0; ring &= ring - 1 {
			if next := c + grid.Around[bits.TrailingZeros8(uint8(ring))%8]; b.lastDrag[next] != b.dragCount {
				b.dragged[length], b.lastDrag[next] = b.who[next], b.dragCount
				length++
			}
		}
	}
	return b.dragged[:length]
}

// translate moves some individuals by an offset, each with its mark, and returns the change in cost.
func (b *Board) translate(dragged []grid.ID, offset grid.Cell) units {
	before := b.cost
	for _, who := range dragged {
		b.savedMarks[who] = b.marks[b.at[who]]
		b.plot(b.at[who])
		b.remove(who)
	}
	for _, who := range dragged {
		b.add(who, b.at[who]+offset)
		b.plot(b.at[who])
		b.marks[b.at[who]] = b.savedMarks[who]
	}
	return units(b.cost - before)
}
