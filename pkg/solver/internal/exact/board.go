// Package exact anneals a cluster on its true cost, and keeps it connected throughout.
//
// Its main move is the ejection chain: someone is lifted and ejects another, who ejects another,
// until the last lands on an empty cell. Steps, swaps and rotations are all such chains.
// It cools several clusters, and reheats the best many times. Partition crossover combines each result with the best so far.
package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// Unit is how many of this package's costs make one of the problem's.
// It makes the mean over any number of neighbours a whole number.
const Unit = 84

// units is a cost in Units.
type units = int32

// offGrid is what the cells of the border have in place of a walk, so that no move there is affordable.
const offGrid = -1 << 29

// A Board is the state of the phase. It is large: reuse it.
//
// It has an array for each property of a cell, rather than an array of structs, since Go then reads one in a single instruction.
type Board struct {
	inst *grid.Instance
	set  Settings
	rand anneal.Rand
	temp anneal.Temperature
	cost int64

	// By cell. All but the ring are the occupant's.
	who    [grid.Size]grid.ID
	power  [grid.Size]grid.Power
	walked [grid.Size]units
	credit [grid.Size]units // the most that its walk falls if it is ejected: a step less than nothing, if it is at home
	tally  [grid.Size]tally
	ring   [grid.Size]grid.Ring // the occupied cells around

	// By individual.
	at, home [grid.Size]grid.Cell
	step     [grid.Size]units

	active [grid.Size]grid.ID
	trials [grid.Size]trial

	bitmap
	cutMarks
	dragSpace
	crossSpace
}

// load puts a valid cluster on the board.
func (b *Board) load(inst *grid.Instance, set Settings, layout grid.Layout) {
	b.inst, b.set, b.cost = inst, set, 0
	for row := range scluster.MaxN + 2 {
		for col := range scluster.MaxN + 2 {
			c := grid.Offset(row, col)
			if b.power[c], b.tally[c], b.ring[c], b.walked[c] = 0, 0, 0, 0; !inst.Contains(row, col) {
				b.walked[c] = offGrid
			}
		}
	}
	for who := grid.ID(inst.K); who > 0; who-- {
		power := units(inst.Power[who])
		b.home[who], b.step[who] = inst.Home[who], (scluster.MoveWeight*Unit+power/2)/power
		b.add(who, layout[who])
	}
	b.redraw(layout)
}

// add puts someone on the empty cell c, and remove takes it off again. Neither keeps the cluster connected,
// or the bitmap up to date.
func (b *Board) add(who grid.ID, c grid.Cell) {
	b.place(who, c)
	b.cost += int64(b.walked[c] + b.drop(c, b.inst.Power[who]))
	b.toggle(c)
}

func (b *Board) remove(who grid.ID) {
	c := b.at[who]
	b.cost += int64(b.lift(c) - b.walked[c])
	b.walked[c] = 0
	b.toggle(c)
}

// Cost returns the cost of the cluster, to within the rounding of each step's.
func (b *Board) Cost() float64 { return float64(b.cost) / Unit }

// Layout returns a copy of the cluster.
func (b *Board) Layout() grid.Layout { return append(grid.Layout(nil), b.at[:b.inst.K+1]...) }

// allowance draws what a move may cost.
func (b *Board) allowance(r anneal.Bits) units { return units(b.temp.Allowance(r)) }

// walk returns what it costs someone to stand on c.
func (b *Board) walk(who grid.ID, c grid.Cell) units {
	return b.step[who] * units(grid.Steps(c, b.home[who]))
}

func (b *Board) place(who grid.ID, c grid.Cell) {
	b.who[c], b.at[who], b.walked[c] = who, c, b.walk(who, c)
	b.credit[c] = b.walked[c] - b.step[who]&((b.walked[c]-1)>>31)
}

// toggle adds c to the rings around it, or takes it out of them.
// It spells out the directions of grid.Around, since no Go compiler unrolls a loop.
func (b *Board) toggle(c grid.Cell) {
	b.ring[c+grid.Row+1] ^= 1
	b.ring[c+grid.Row] ^= 2
	b.ring[c+grid.Row-1] ^= 4
	b.ring[c-1] ^= 8
	b.ring[c-grid.Row-1] ^= 16
	b.ring[c-grid.Row] ^= 32
	b.ring[c-grid.Row+1] ^= 64
	b.ring[c+1] ^= 128
}

// shiftCell takes the cell old out of the cluster's shape, and puts the cell new in. They must hold together the same cells.
func (b *Board) shiftCell(old, new grid.Cell) {
	b.toggle(old)
	b.toggle(new)
	b.plot(old)
	b.plot(new)
	b.walked[old], b.marks[new] = 0, b.marks[old]
}
