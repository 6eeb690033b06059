package exact

import (
	"math/bits"

	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// The methods in this file keep the powers, sums and counts, and leave the rings to toggle.
// So a ring may hold a cell that was lifted. An empty cell's power of 0 makes it count for nothing.

var (
	// share is what one unit of a sum of differences costs an individual with so many neighbours.
	share [256]int32
	// apart is the difference of two powers, and 0 if either is an empty cell's.
	apart [256][32]uint8
	// touching lists a ring's offsets, and then that of an empty cell.
	touching [256][8]grid.Cell
	// padded is the size of a ring, but at least 3.
	padded [256]uint8
)

func init() {
	for n := 1; n <= 8; n++ {
		share[n] = int32(scluster.ContactWeight * Unit / n)
	}
	for p := 1; p <= scluster.MaxPower; p++ {
		for q := 1; q <= scluster.MaxPower; q++ {
			apart[p][q] = uint8(grid.Abs(p - q))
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

// present is 1 if the square has an occupant, and 0 if not.
func (s *square) present() uint8 { return uint8(s.power+31) >> 5 }

// contact returns what the occupant pays for those who touch it.
func (s *square) contact() int32 { return int32(s.sum) * share[s.count] }

// lift empties c and returns the change in the cost of contact.
func (b *Board) lift(c grid.Cell) units {
	s := &b.squares[c]
	differences := &apart[s.power]
	change := -s.contact()
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		sum, count := n.sum-differences[n.power%32], n.count-n.present()
		change += int32(sum)*share[count] - n.contact()
		n.sum, n.count = sum, count
	}
	s.power, s.sum, s.count = 0, 0, 0
	return units(change)
}

// dropCost returns the change in the cost of contact if someone of the given power fills c.
func (b *Board) dropCost(c grid.Cell, power grid.Power) units {
	differences := &apart[power]
	var change int32
	var sum, count uint8
	for _, offset := range around(b.squares[c].ring) {
		n := &b.squares[c+offset]
		d := differences[n.power%32]
		change += int32(n.sum+d)*share[n.count+1] - n.contact()
		sum += d
		count += n.present()
	}
	return units(change + int32(sum)*share[count])
}

// drop fills c.
func (b *Board) drop(c grid.Cell, power grid.Power) {
	s := &b.squares[c]
	differences := &apart[power]
	var sum, count uint8
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		d, present := differences[n.power%32], n.present()
		n.sum += d
		n.count += present
		sum, count = sum+d, count+present
	}
	s.power, s.sum, s.count = power, sum, count
}

// replaceCost returns the change in the cost of contact if the power on c becomes the given one.
func (b *Board) replaceCost(c grid.Cell, power grid.Power) units {
	s := &b.squares[c]
	old, new, own := &apart[s.power], &apart[power], share[s.count]
	var change int32
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		change += (int32(new[n.power%32]) - int32(old[n.power%32])) * (own + share[n.count])
	}
	return units(change)
}

// replace changes the power on c.
func (b *Board) replace(c grid.Cell, power grid.Power) {
	s := &b.squares[c]
	old, new := &apart[s.power], &apart[power]
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		d := new[n.power%32] - old[n.power%32]
		n.sum += d
		s.sum += d
	}
	s.power = power
}
