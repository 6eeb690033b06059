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
type units = anneal.Cost

// A square is what the moves most often ask of a cell.
type square struct {
	power      grid.Power // of the occupant
	ring       grid.Ring  // the occupied cells around
	count      uint8      // how many touch the occupant
	sum        uint8      // of the occupant's differences in power from them
	biasedWalk int32      // onGrid plus the occupant's walk; 0 off the grid, so that no walk there is affordable
}

const onGrid = 1 << 29

func (s *square) walked() units { return units(s.biasedWalk - onGrid) }

// A Board is the state of the phase. It is large: reuse it.
type Board struct {
	inst *grid.Instance
	set  Settings
	rand anneal.Rand
	temp anneal.Temperature
	cost int64

	squares [grid.Size]square
	who     [grid.Size]grid.ID
	at      [grid.Size]grid.Cell
	active  [grid.Size]grid.ID
	trials  [grid.Size]trial

	cutMarks
	scanSpace
	dragSpace
	crossSpace
}

// stepUnits is what one step costs an individual of each power.
var stepUnits = func() (table [256]int32) {
	for power := 1; power <= scluster.MaxPower; power++ {
		table[power] = int32((scluster.MoveWeight*Unit + power/2) / power)
	}
	return table
}()

// load puts a valid cluster on the board.
func (b *Board) load(inst *grid.Instance, set Settings, layout grid.Layout) {
	b.inst, b.set, b.cost = inst, set, 0
	for row := range scluster.MaxN + 2 {
		for col := range scluster.MaxN + 2 {
			s := &b.squares[grid.Offset(row, col)]
			if *s = (square{}); inst.Contains(row, col) {
				s.biasedWalk = onGrid
			}
		}
	}
	for who := grid.ID(inst.K); who > 0; who-- {
		b.add(who, layout[who])
	}
}

// add puts someone on the empty cell c, and remove takes it off again. Neither keeps the cluster connected.
func (b *Board) add(who grid.ID, c grid.Cell) {
	b.cost += int64(b.walk(who, c) + b.dropCost(c, b.inst.Power[who]))
	b.drop(c, b.inst.Power[who])
	b.place(who, c)
	b.toggle(c)
}

func (b *Board) remove(who grid.ID) {
	c := b.at[who]
	b.cost += int64(b.lift(c) - b.squares[c].walked())
	b.squares[c].biasedWalk = onGrid
	b.toggle(c)
}

// Cost returns the cost of the cluster, to within the rounding of stepUnits.
func (b *Board) Cost() float64 { return float64(b.cost) / Unit }

// Layout returns a copy of the cluster.
func (b *Board) Layout() grid.Layout { return append(grid.Layout(nil), b.at[:b.inst.K+1]...) }

// walk returns what it costs someone to stand on c.
func (b *Board) walk(who grid.ID, c grid.Cell) units {
	return units(stepUnits[b.inst.Power[who]]) * units(grid.Steps(c, b.inst.Home[who]))
}

func (b *Board) place(who grid.ID, c grid.Cell) {
	b.who[c], b.at[who] = who, c
	b.squares[c].biasedWalk = onGrid + int32(b.walk(who, c))
}

// toggle adds c to the rings around it, or takes it out of them.
// It spells out the directions of grid.Around, since no Go compiler unrolls a loop.
func (b *Board) toggle(c grid.Cell) {
	s := &b.squares
	s[c+grid.Row+1].ring ^= 1
	s[c+grid.Row].ring ^= 2
	s[c+grid.Row-1].ring ^= 4
	s[c-1].ring ^= 8
	s[c-grid.Row-1].ring ^= 16
	s[c-grid.Row].ring ^= 32
	s[c-grid.Row+1].ring ^= 64
	s[c+1].ring ^= 128
}
