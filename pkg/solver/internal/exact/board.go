// Package exact anneals a cluster on its true cost, and keeps it connected throughout.
//
// Its main move is the ejection chain: someone is lifted, and puts out another, who puts out
// another, until the last lands on an empty cell. Steps, swaps and rotations are all such chains.
// It cools the cluster many times over, and crosses each result with the best so far.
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
	power grid.Power // of the occupant
	ring  grid.Ring  // the occupied cells around
	count uint8      // how many touch the occupant
	sum   uint8      // of the occupant's differences in power from them
	stake int32      // onGrid plus the occupant's walk; 0 off the grid, so that no walk there is affordable
}

const onGrid = 1 << 29

func (s *square) walked() units { return units(s.stake - onGrid) }

// A Board is the state of the phase. It is large: reuse it.
type Board struct {
	town *grid.Town
	set  Settings
	rand anneal.Rand
	heat anneal.Heat
	cost int64

	squares [grid.Size]square
	who     [grid.Size]grid.ID
	at      [grid.Size]grid.Cell
	awake   [grid.Size]grid.ID

	surveyor
	finder
	dragger
	crosser
}

// stepUnits is what one step costs an individual of each power.
var stepUnits = func() (table [256]int32) {
	for power := 1; power <= scluster.MaxPower; power++ {
		table[power] = int32((scluster.MoveWeight*Unit + power/2) / power)
	}
	return table
}()

// Load puts a valid cluster on the board.
func (b *Board) Load(town *grid.Town, set Settings, layout grid.Layout) {
	b.town, b.set, b.cost = town, set, 0
	for row := range scluster.MaxN + 2 {
		for col := range scluster.MaxN + 2 {
			s := &b.squares[grid.Offset(row, col)]
			if *s = (square{}); town.Holds(row, col) {
				s.stake = onGrid
			}
		}
	}
	for who := grid.ID(town.K); who > 0; who-- {
		b.add(who, layout[who])
	}
}

// add puts someone on the empty cell c, and remove takes it off again. Neither keeps the cluster whole.
func (b *Board) add(who grid.ID, c grid.Cell) {
	b.cost += int64(b.walk(who, c) + b.dropCost(c, b.town.Power[who]))
	b.drop(c, b.town.Power[who])
	b.seat(who, c)
	b.toggle(c)
}

func (b *Board) remove(who grid.ID) {
	c := b.at[who]
	b.cost += int64(b.lift(c) - b.squares[c].walked())
	b.squares[c].stake = onGrid
	b.toggle(c)
}

// Cost returns the cost of the cluster, to within the rounding of stepUnits.
func (b *Board) Cost() float64 { return float64(b.cost) / Unit }

// Layout returns a copy of the cluster.
func (b *Board) Layout() grid.Layout { return append(grid.Layout(nil), b.at[:b.town.K+1]...) }

// walk returns what it costs someone to stand on c.
func (b *Board) walk(who grid.ID, c grid.Cell) units {
	return units(stepUnits[b.town.Power[who]]) * units(grid.Steps(c, b.town.Home[who]))
}

func (b *Board) seat(who grid.ID, c grid.Cell) {
	b.who[c], b.at[who] = who, c
	b.squares[c].stake = onGrid + int32(b.walk(who, c))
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
