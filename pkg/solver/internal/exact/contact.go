package exact

import (
	"math/bits"

	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// The methods in this file keep the powers and the tallies, and leave the rings to toggle.
// So a ring may hold a cell that was lifted. An empty cell's power of 0 makes it count for nothing.

// A tally holds how many touch an individual, in its high byte, and the sum of its differences in power from them.
type tally uint16

const oneNeighbour tally = 1 << 8

func (t tally) count() tally { return t &^ (oneNeighbour - 1) }
func (t tally) sum() units   { return units(uint8(t)) }

var (
	// contact is what someone with a tally pays.
	contact [grid.Size]units
	// meeting is what two powers add to each other's tally: nothing if either is an empty cell's.
	meeting [256][256]tally
	// touching lists a ring's offsets, and then that of an empty cell.
	touching [256][8]grid.Cell
	// padded is the size of a ring, but at least 3.
	padded [256]uint8
)

func init() {
	for t := oneNeighbour; t < 9*oneNeighbour; t++ {
		contact[t] = scluster.ContactWeight * Unit / units(t/oneNeighbour) * t.sum()
	}
	for p := 1; p <= scluster.MaxPower; p++ {
		for q := 1; q <= scluster.MaxPower; q++ {
			meeting[p][q] = oneNeighbour + tally(grid.Abs(p-q))
		}
	}
	for ring := range uint(256) {
		padded[ring] = uint8(max(bits.OnesCount(ring), 3))
		rest := ring
		for i := range touching[ring] {
			if rest == 0 {
				rest = ^ring & (ring + 1) // the first empty cell
			}
			touching[ring][i] = grid.Around[bits.TrailingZeros(rest)]
			rest &= rest - 1
		}
	}
}

// around returns the offsets of the cells in a ring. Most rings have one to three, and a loop
// whose length varies is mispredicted, so it makes them up to three with an empty cell's.
func around(ring grid.Ring) []grid.Cell { return touching[ring][:padded[ring]] }

// present is 1 if a cell has an occupant who has not been lifted, and 0 if not.
func (b *Board) present(c grid.Cell) uint8 { return uint8(b.power[c]+31) >> 5 }

// lift empties c and returns the change in the cost of contact.
func (b *Board) lift(c grid.Cell) units {
	meets, change := &meeting[b.power[c]], -contact[b.tally[c]]
	for _, offset := range around(b.ring[c]) {
		n := c + offset
		old := b.tally[n]
		new := old - meets[b.power[n]]
		b.tally[n] = new
		change += contact[new] - contact[old]
	}
	b.power[c], b.tally[c] = 0, 0
	return change
}

// dropCost returns the change in the cost of contact if someone of the given power fills c.
func (b *Board) dropCost(c grid.Cell, power grid.Power) (change units) {
	meets, own := &meeting[power], tally(0)
	for _, offset := range around(b.ring[c]) {
		n := c + offset
		old, more := b.tally[n], meets[b.power[n]]
		change += contact[old+more] - contact[old]
		own += more
	}
	return change + contact[own]
}

// drop fills c, and returns what dropCost would.
func (b *Board) drop(c grid.Cell, power grid.Power) (change units) {
	meets, own := &meeting[power], tally(0)
	for _, offset := range around(b.ring[c]) {
		n := c + offset
		old, more := b.tally[n], meets[b.power[n]]
		change += contact[old+more] - contact[old]
		b.tally[n] = old + more
		own += more
	}
	b.power[c], b.tally[c] = power, own
	return change + contact[own]
}

// replaceCost returns the change in the cost of contact if the power on c becomes the given one.
func (b *Board) replaceCost(c grid.Cell, power grid.Power) units {
	before, after, own := &meeting[b.power[c]], &meeting[power], b.tally[c]
	change := -contact[own]
	for _, offset := range around(b.ring[c]) {
		n := c + offset
		old, more := b.tally[n], after[b.power[n]]-before[b.power[n]]
		change += contact[old+more] - contact[old]
		own += more
	}
	return change + contact[own]
}

// replace changes the power on c.
func (b *Board) replace(c grid.Cell, power grid.Power) {
	before, after, own := &meeting[b.power[c]], &meeting[power], b.tally[c]
	for _, offset := range around(b.ring[c]) {
		n := c + offset
		more := after[b.power[n]] - before[b.power[n]]
		b.tally[n] += more
		own += more
	}
	b.power[c], b.tally[c] = power, own
}
