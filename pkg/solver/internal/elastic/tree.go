// Package elastic finds the shape of a cluster.
//
// Annealing that keeps a cluster connected can hardly change how it branches. So this phase
// anneals a spanning tree over the individuals whose edges may stretch. An edge pays a price for
// each cell missing along it, its gap, and the price is steered so that the gaps slowly close.
package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// A seat names a node of the tree. Individuals change seats; edges stay with the seats.
type seat uint16

// none fills the unused links of a node. An edge to it costs nothing, so sums over links need no branch.
const none seat = 0

const maxDegree = 4

type node struct {
	who    grid.ID
	home   grid.Cell
	at     grid.Cell
	power  uint8
	degree uint8
	link   [maxDegree]seat
}

// A Tree is the state of the phase. It is large: reuse it.
type Tree struct {
	town *grid.Town
	set  Settings
	rand anneal.Rand

	heat  anneal.Heat
	price int     // of one missing cell
	steer float64 // the price, unrounded
	gap0  float64

	nodes  [grid.Size]node
	seatOf [grid.Size]seat
	taken  [256]uint64 // a row of bits for the cells that are occupied or off the grid
	bond   [256][32]int16

	active []seat // the seats that start moves
	loose  []seat // active seats that can be given up without opening a gap
	leaves []seat
	gappy  []pair // edges with a gap
	spanner
}

type pair struct{ a, b seat }

// stepCost is what one step costs an individual of each power.
var stepCost = func() (table [256]int16) {
	for power := 1; power <= scluster.MaxPower; power++ {
		table[power] = int16((scluster.MoveWeight + power/2) / power)
	}
	return table
}()

// Reset starts on a case, with everyone at home.
func (t *Tree) Reset(town *grid.Town, set Settings) {
	t.town, t.set = town, set
	for p := 1; p <= scluster.MaxPower; p++ {
		for q := 1; q <= scluster.MaxPower; q++ {
			t.bond[p][q] = int16(set.bond(p, q))
		}
	}
	t.nodes[none] = node{at: grid.Nowhere}
	t.active = t.active[:0]
	for i := 1; i <= town.K; i++ {
		t.nodes[i] = node{who: grid.ID(i), home: town.Home[i], at: town.Home[i], power: town.Power[i]}
		t.active = append(t.active, seat(i))
	}
	t.index()
	t.thread()
}

// all returns the nodes in use.
func (t *Tree) all() []node { return t.nodes[1 : t.town.K+1] }

// index rebuilds the tables that follow from the nodes.
func (t *Tree) index() {
	for row := range t.town.N + 2 {
		t.taken[row] = ^uint64(0)
		if row >= 1 && row <= t.town.N {
			t.taken[row] ^= (1<<uint(t.town.N) - 1) << 1
		}
	}
	for i, n := range t.all() {
		t.seatOf[n.who] = seat(i + 1)
		t.flip(n.at)
	}
}

func (t *Tree) flip(c grid.Cell) { t.taken[c.Row()] ^= 1 << c.Col() }

func (t *Tree) isTaken(c grid.Cell) bool { return t.taken[c.Row()]>>c.Col()&1 != 0 }

// freeAround returns the directions in which the cell next to c is free.
func (t *Tree) freeAround(c grid.Cell) grid.Ring {
	row, left := c.Row(), (c - 1).Col()
	return freeRing[t.taken[row-1]>>left&7|t.taken[row]>>left&7<<3|t.taken[row+1]>>left&7<<6]
}

// walk returns what it costs n's occupant to stand on c.
func (n *node) walk(c grid.Cell) int { return int(stepCost[n.power]) * grid.Steps(c, n.home) }

func (t *Tree) bondOf(a, b *node) int { return int(t.bond[a.power][b.power&31]) }

// edge returns the cost of an edge from a to b.
func (t *Tree) edge(a, b *node) int { return t.price*grid.Gap(a.at, b.at) + t.bondOf(a, b) }

// relink makes the first link of n to old lead to new.
func (n *node) relink(old, new seat) {
	for i := range n.link {
		if n.link[i] == old {
			n.link[i] = new
			return
		}
	}
}

func (n *node) attach(to seat) {
	n.link[n.degree%maxDegree] = to
	n.degree++
}

func (n *node) detach(from seat) {
	n.degree--
	last := &n.link[n.degree%maxDegree]
	n.relink(from, *last)
	*last = none
}

// Cost returns the tree's estimate of its cost without the gaps, and the sum of its gaps.
func (t *Tree) Cost() (cost, gap int) {
	bonds := 0
	for i := range t.all() {
		n := &t.nodes[i+1]
		cost += n.walk(n.at)
		for _, s := range n.link {
			bonds += t.bondOf(n, &t.nodes[s])
			gap += grid.Gap(n.at, t.nodes[s].at)
		}
	}
	return cost + bonds/2, gap / 2
}

// Layout returns where everyone stands. It is a cluster if the tree has no gap.
func (t *Tree) Layout() grid.Layout {
	layout := make(grid.Layout, t.town.K+1)
	for _, n := range t.all() {
		layout[n.who] = n.at
	}
	return layout
}
