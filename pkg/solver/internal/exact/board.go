// Package exact anneals a cluster on its true cost, and keeps it connected throughout.
package exact

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// Unit is how many of this package's cost units make one of the problem's.
// It makes the mean over any number of neighbours a whole number.
const Unit = 84

// A square is what the board knows of one cell.
type square struct {
	power uint8     // of the occupant; 0 if the cell is empty
	ring  grid.Ring // the occupied cells around
	count uint8     // how many touch the occupant
	sum   uint8     // of the occupant's differences in power from them
	who   grid.ID
	open  bool // on the grid
	// bridge records that the cluster would have fallen apart without this cell.
	// It may be out of date, so it only ever saves work, and never allows a move.
	bridge bool
}

// A Board is the state of the phase. It is large: reuse it.
type Board struct {
	town *grid.Town
	set  Settings
	rand anneal.Rand
	heat anneal.Heat
	cost int64

	squares [grid.Size]square
	at      [grid.Size]grid.Cell
	movers  []grid.ID
}

var (
	// stepCost is what one step costs an individual of each power.
	stepCost [256]int32
	// share is what one unit of a sum of differences costs an individual with so many neighbours.
	share [256]int32
	// apart is the difference of two powers, and 0 if either is an empty cell's.
	apart [256][32]uint8
	// touching lists a ring's offsets, followed by that of an empty cell if it has one.
	touching [256][8]grid.Cell
	ringSize [256]uint8
)

func init() {
	for p := 1; p <= scluster.MaxPower; p++ {
		stepCost[p] = int32((scluster.MoveWeight*Unit + p/2) / p)
		for q := 1; q <= scluster.MaxPower; q++ {
			apart[p][q] = uint8(grid.Abs(p - q))
		}
	}
	for n := 1; n <= 8; n++ {
		share[n] = int32(scluster.ContactWeight * Unit / n)
	}
	for ring := range touching {
		ringSize[ring] = uint8(bits.OnesCount(uint(ring)))
		rest := uint(ring)
		for i := range touching[ring] {
			if rest == 0 {
				touching[ring][i] = grid.Around[bits.TrailingZeros(^uint(ring))]
			} else {
				touching[ring][i] = grid.Around[bits.TrailingZeros(rest)]
				rest &= rest - 1
			}
		}
	}
}

// Load puts a valid cluster on the board.
func (b *Board) Load(town *grid.Town, set Settings, layout grid.Layout) {
	b.town, b.set, b.cost = town, set, 0
	for row := range town.N + 2 {
		for col := range scluster.MaxN + 2 {
			b.squares[grid.Offset(row, col)] = square{open: min(row, col) >= 1 && max(row, col) <= town.N}
		}
	}
	for row := town.N + 2; row <= scluster.MaxN; row++ {
		for col := range scluster.MaxN + 2 {
			b.squares[grid.Offset(row, col)].open = false
		}
	}
	b.movers = b.movers[:0]
	for i := 1; i <= town.K; i++ {
		who, c := grid.ID(i), layout[i]
		b.cost += int64(b.walk(who, c) + b.dropCost(c, town.Power[who]))
		b.drop(c, town.Power[who])
		b.seat(who, c)
		b.toggle(c)
		for range 1 + min(int(town.Power[who]), 12)/4 {
			b.movers = append(b.movers, who)
		}
	}
}

// Cost returns the cost of the cluster, to within the rounding of stepCost.
func (b *Board) Cost() float64 { return float64(b.cost) / Unit }

// Layout returns a copy of the cluster.
func (b *Board) Layout() grid.Layout { return append(grid.Layout(nil), b.at[:b.town.K+1]...) }

// walk returns what it costs someone to stand on c.
func (b *Board) walk(who grid.ID, c grid.Cell) int {
	return int(stepCost[b.town.Power[who]]) * grid.Steps(c, b.town.Home[who])
}

func (b *Board) seat(who grid.ID, c grid.Cell) { b.squares[c].who, b.at[who] = who, c }

// toggle adds c to the rings around it, or takes it out of them.
func (b *Board) toggle(c grid.Cell) {
	const row = grid.Row
	b.squares[c+row+1].ring ^= 1 << 0
	b.squares[c+row].ring ^= 1 << 1
	b.squares[c+row-1].ring ^= 1 << 2
	b.squares[c-1].ring ^= 1 << 3
	b.squares[c-row-1].ring ^= 1 << 4
	b.squares[c-row].ring ^= 1 << 5
	b.squares[c-row+1].ring ^= 1 << 6
	b.squares[c+1].ring ^= 1 << 7
}

// around returns the offsets of the cells in a ring.
func around(ring grid.Ring) []grid.Cell { return touching[ring][:ringSize[ring]] }

// The methods below keep the contacts' sums and counts, and leave the rings to toggle.
// So a ring may hold a cell that was lifted; its power of 0 makes it count for nothing.

// lift empties c and returns the change in the cost of contact.
func (b *Board) lift(c grid.Cell) int {
	s := &b.squares[c]
	differences := &apart[s.power]
	change := -int32(s.sum) * share[s.count]
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		change -= int32(n.sum) * share[n.count]
		n.sum -= differences[n.power&31]
		n.count--
		change += int32(n.sum) * share[n.count]
	}
	s.power, s.sum, s.count = 0, 0, 0
	return int(change)
}

// dropCost returns the change in the cost of contact if someone of the given power fills c.
func (b *Board) dropCost(c grid.Cell, power uint8) int {
	differences := &apart[power]
	var change int32
	var sum, count uint8
	for _, offset := range around(b.squares[c].ring) {
		n := &b.squares[c+offset]
		d := differences[n.power&31]
		change += int32(n.sum+d)*share[n.count+1] - int32(n.sum)*share[n.count]
		sum += d
		count += (n.power + 31) >> 5
	}
	return int(change + int32(sum)*share[count])
}

// drop fills c.
func (b *Board) drop(c grid.Cell, power uint8) {
	s := &b.squares[c]
	differences := &apart[power]
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		d, present := differences[n.power&31], (n.power+31)>>5
		n.sum += d
		n.count += present
		s.sum += d
		s.count += present
	}
	s.power = power
}

// replaceCost returns the change in the cost of contact if the power on c becomes the given one.
func (b *Board) replaceCost(c grid.Cell, power uint8) int {
	s := &b.squares[c]
	old, new, own := &apart[s.power], &apart[power], share[s.count]
	var change int32
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		change += (int32(new[n.power&31]) - int32(old[n.power&31])) * (own + share[n.count])
	}
	return int(change)
}

// replace changes the power on c.
func (b *Board) replace(c grid.Cell, power uint8) {
	s := &b.squares[c]
	old, new := &apart[s.power], &apart[power]
	for _, offset := range around(s.ring) {
		n := &b.squares[c+offset]
		d := new[n.power&31] - old[n.power&31]
		n.sum += d
		s.sum += d
	}
	s.power = power
}
