// Package elastic finds the shape of a cluster, by simulated annealing with a penalty method.
//
// Annealing that keeps a cluster connected can hardly change how it branches. So this phase relaxes that
// constraint, and anneals a spanning tree whose edges may stretch. The cells missing along an edge are its gap.
// An edge pays a penalty for each, and a contact cost for the difference in power between its ends.
//
// Two things close the gaps. The tree starts with the weak alone, at about its final length, and the
// strong are inserted one by one. And the penalty adapts, both globally and at each node.
package elastic

import (
	"encoding/binary"
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/grid"
)

// cost counts in the problem's own units.
type cost = anneal.Cost

// A nodeID is the index of a node. A swap exchanges the occupants of two nodes, and leaves the edges as they are.
type nodeID uint16

// none fills the unused links of a node. An edge to it costs nothing, so sums over links need no branch.
const none nodeID = 0

// An edge joins two nodes. With none as b, it is the place for a new leaf beside a.
type edge struct{ a, b nodeID }

const maxDegree = 4

type node struct {
	who     grid.ID
	home    grid.Cell
	at      grid.Cell
	power   grid.Power
	degree  uint8
	link    [maxDegree]nodeID
	penalty int32   // of a missing cell here
	local   float32 // by which that exceeds the tree's, as a share of that
}

// A Tree is the state of the phase. It is large: reuse it.
type Tree struct {
	inst *grid.Instance
	set  Settings
	rand anneal.Rand
	temp anneal.Temperature

	size     int // nodes 1 to size are in the tree; the rest wait, weakest first
	nodes    [grid.Size]node
	nodeOf   [grid.Size]nodeID    // for one who waits, a node near its home
	taken    [grid.Size + 4]uint8 // 1 if occupied or on the border; padded for freeAround
	contacts [256][32]int16       // by two powers

	trades [grid.Size]trade

	penalties
	shiftSpace
	trialSpace
	spanSpace
	pairSpace
}

// stepCost is what one step costs an individual of each power.
var stepCost = func() (table [256]int16) {
	for power := 1; power <= scluster.MaxPower; power++ {
		table[power] = int16((scluster.MoveWeight + power/2) / power)
	}
	return table
}()

// Reset starts on a case, with the weakest in the tree, at home, and the others waiting.
func (t *Tree) Reset(inst *grid.Instance, set Settings) {
	t.inst, t.set = inst, set
	for p := 1; p <= scluster.MaxPower; p++ {
		for q := 1; q <= scluster.MaxPower; q++ {
			t.contacts[p][q] = int16(set.Contact * float64(grid.Abs(p-q)))
		}
	}
	t.nodes[none] = node{at: grid.Nowhere}
	for i := 1; i <= inst.K; i++ {
		t.nodes[i] = node{who: grid.ID(i), home: inst.Home[i], at: inst.Home[i], power: inst.Power[i]}
	}
	everyone := t.nodes[1 : inst.K+1]
	sort.SliceStable(everyone, func(i, j int) bool { return everyone[i].power < everyone[j].power })
	t.size = t.targetSize(0)
	t.resume(set.Penalty)
	t.linkAsPath()
	t.updatePenalties()
	t.respan(int(set.Reach)+1, 0)
}

// A Snapshot is a copy of a tree's state.
type Snapshot struct {
	nodes   []node
	size    int
	penalty float64
}

// Save returns the tree's state.
func (t *Tree) Save() Snapshot {
	return Snapshot{append([]node(nil), t.nodes[1:t.inst.K+1]...), t.size, t.penalty}
}

// Restore returns to a state saved since the last Reset.
func (t *Tree) Restore(s Snapshot) {
	copy(t.nodes[1:], s.nodes)
	t.size = s.size
	t.resume(s.penalty)
}

// resume rebuilds all that follows from the nodes.
func (t *Tree) resume(penalty float64) {
	t.penalty, t.drift, t.usesLeft = penalty, 0, 0
	for row := range t.inst.N + 2 {
		for col := range t.inst.N + 2 {
			c := grid.Offset(row, col)
			if t.taken[c] = 1; t.inst.Contains(row, col) {
				t.taken[c] = 0
			}
		}
	}
	for i, n := range t.members() {
		t.nodeOf[n.who], t.taken[n.at] = nodeID(i+1), 1
	}
	for _, n := range t.waiting() {
		t.nodeOf[n.who] = t.nearest(n.home)
	}
}

func (t *Tree) members() []node { return t.nodes[1 : t.size+1] }
func (t *Tree) waiting() []node { return t.nodes[t.size+1 : t.inst.K+1] }

// Layout returns where everyone stands. After Close has succeeded, it is a cluster.
func (t *Tree) Layout() grid.Layout {
	layout := make(grid.Layout, t.inst.K+1)
	for _, n := range t.members() {
		layout[n.who] = n.at
	}
	return layout
}

// cost returns the sum of the walks and the contacts.
func (t *Tree) cost() float64 {
	twice := 0.0
	for i := 1; i <= t.size; i++ {
		n := &t.nodes[i]
		own := 2 * n.walk(n.at)
		for _, j := range n.link {
			own += t.contact(n, &t.nodes[j])
		}
		twice += float64(own)
	}
	return twice / 2
}

// walk returns what it costs n's occupant to stand on c.
func (n *node) walk(c grid.Cell) cost { return cost(stepCost[n.power]) * cost(grid.Steps(c, n.home)) }

func (t *Tree) contact(a, b *node) cost { return cost(t.contacts[a.power][b.power%32]) }

// freeAround returns the directions in which the cell next to c is free.
func (t *Tree) freeAround(c grid.Cell) grid.Ring {
	block := t.three(c-grid.Row) | t.three(c)<<3 | t.three(c+grid.Row)<<6
	return freeRing[block&0o111|block>>7&0o222|block>>14&0o444]
}

// three returns whether a cell and the two beside it are taken, a byte for each.
// As a closure in freeAround, the judge's compiler would not inline it.
func (t *Tree) three(middle grid.Cell) uint32 {
	return binary.LittleEndian.Uint32(t.taken[middle-1:]) & 0x10101
}

func (t *Tree) place(n *node, c grid.Cell) {
	t.taken[n.at], t.taken[c], n.at = 0, 1, c
}
