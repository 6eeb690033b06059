package elastic

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A shiftNode is a node of the rooted tree that shift works on. Parents are listed before their children.
type shiftNode struct {
	at, home grid.Cell
	id       nodeID
	parent   uint16 // in the list
	weight   int32  // of a step
	penalty  int32  // of a missing cell on the edge to the parent

	// The dynamic program's values: what it costs for the node to move rather than stay,
	// if all its descendants do what is best then.
	below         int32 // of its descendants alone
	ifParentStays int32 // in all, if the parent stays
	ifParentMoves int32 // in all, if the parent moves

	moved int32 // -1 if so
}

// A shiftSpace is the working space of shift. Element 0 is the root's parent, which is nowhere and never moves.
type shiftSpace struct {
	rooted [grid.Size]shiftNode
}

// blocked is the cost of a step on to a taken cell. It outweighs the penalties of all of a node's edges.
const blocked = 32 * maxPenalty

// logistic holds 256 times the quantiles of the logistic distribution. With such noise,
// a lone choice between two states follows the Boltzmann distribution, as in Gibbs sampling.
var logistic = func() (table [1024]int32) {
	for i := range table {
		u := (float64(i) + 0.5) / float64(len(table))
		table[i] = int32(256 * math.Log(u/(1-u)))
	}
	return table
}()

// rootAt lists the tree in breadth-first order from a root. The list is valid until any move but a shift is made.
func (t *Tree) rootAt(root nodeID) {
	l := &t.rooted
	l[0], l[1] = shiftNode{at: grid.Nowhere}, shiftNode{id: root}
	for k, end := uint16(1), uint16(2); k < end; k++ {
		m := &l[k]
		n, above := &t.nodes[m.id], l[m.parent].id
		m.at, m.home, m.weight, m.penalty = n.at, n.home, int32(stepCost[n.power]), (n.penalty+t.nodes[above].penalty)>>1
		for _, j := range n.link[:n.degree] {
			l[end].id, l[end].parent = j, k
			if j != above {
				end++
			}
		}
	}
}

// storeCells copies the cells from the rooted list back to the tree.
func (t *Tree) storeCells() {
	for k := uint16(t.size); k > 0; k-- {
		t.nodes[t.rooted[k].id].at = t.rooted[k].at
	}
}

// shift moves the best subset of the nodes one step in a direction, with noise on the cost of each one's step.
// A node may step on to a free cell, or on to one that its neighbour in the tree leaves.
//
// A path with no slack cannot move one individual at a time, since each step would open a gap. But whether a node
// moves matters only to its neighbours, so dynamic programming on the tree finds the best of all subsets in
// one pass up and one down. This is a very large-scale neighbourhood search.
func (t *Tree) shift(d grid.Dir, noise anneal.Temperature) {
	l, lcg := &t.rooted, quickRand(t.rand.Next())
	offset, effects := grid.Around[d%8], &stepEffects[d%8]
	for k := uint16(t.size); k > 0; k-- {
		m := &l[k]
		p := &l[m.parent]
		lcg = lcg.next()
		own := m.below + m.weight*effects.walk[walkSlope[m.at-m.home]] +
			blocked*int32(t.taken[m.at+offset]) + logistic[lcg.tenBits()]*int32(noise)>>8
		slope := gapSlope[m.at-p.at]
		stretch := m.penalty * effects.otherEnd[slope] // if the parent moves alone
		stays, moves := own+m.penalty*effects.gap[slope], own-stretch-effects.refund[slope]
		m.below, m.ifParentStays, m.ifParentMoves = 0, stays, moves
		p.below += stretch + gain(moves) - gain(stays)
	}
	for k := uint16(1); k <= uint16(t.size); k++ {
		m := &l[k]
		parentMoved := l[m.parent].moved
		m.moved = (m.ifParentMoves&parentMoved | m.ifParentStays&^parentMoved) >> 31
		t.taken[m.at]--
		m.at += offset & grid.Cell(m.moved)
		t.taken[m.at]++
	}
}

// gain is min(change, 0), with no branch on any compiler.
func gain(change int32) int32 { return change & (change >> 31) }

// A quickRand is a linear congruential generator. Where ten bits will do, it is twice as fast as Rand.
type quickRand uint32

func (r quickRand) next() quickRand      { return r*1664525 + 1013904223 }
func (r quickRand) tenBits() anneal.Bits { return anneal.Bits(r >> 22) }
