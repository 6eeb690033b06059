package elastic

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A limb is a seat as heave sees it, in a list that has parents before their children.
type limb struct {
	at, home grid.Cell
	seat     seat
	parent   uint16 // in the list
	weight   int32  // of a step
	price    int32  // of a missing cell on the edge to the parent

	// These are what it costs for the limb to move rather than stay, if all below it do what is best then.
	pull   int32 // below it
	lead   int32 // in all, if the parent stays
	follow int32 // in all, if the parent moves

	moved int32 // -1 if so
}

// A heaver is the working space of heave. Limb 0 is the root's parent, which is nowhere and never moves.
type heaver struct {
	limbs [grid.Size]limb
}

// blocked is the cost of a step on to a taken cell. It outweighs the prices of all of a seat's edges.
const blocked = 32 * maxPrice

// logistic holds 256 times the quantiles of the logistic distribution.
// With such noise, a lone choice between two states falls as it does in a heat bath.
var logistic = func() (table [1024]int32) {
	for i := range table {
		u := (float64(i) + 0.5) / float64(len(table))
		table[i] = int32(256 * math.Log(u/(1-u)))
	}
	return table
}()

// hang lists the tree's limbs from a root. They serve until any other move is made.
func (t *Tree) hang(root seat) {
	l := &t.limbs
	l[0], l[1] = limb{at: grid.Nowhere}, limb{seat: root}
	for k, end := uint16(1), uint16(2); k < end; k++ {
		m := &l[k]
		n, above := &t.nodes[m.seat], l[m.parent].seat
		m.at, m.home, m.weight, m.price = n.at, n.home, int32(stepCost[n.power]), (n.price+t.nodes[above].price)>>1
		for _, j := range n.link[:n.degree] {
			l[end].seat, l[end].parent = j, k
			if j != above {
				end++
			}
		}
	}
}

// settle takes the limbs' cells back to the tree.
func (t *Tree) settle() {
	for k := uint16(t.size); k > 0; k-- {
		t.nodes[t.limbs[k].seat].at = t.limbs[k].at
	}
}

// heave moves the best set of limbs by one offset, with noise on the cost of each one's step.
// A limb may step on to a free cell, or on to one that its neighbour in the tree leaves.
//
// A taut path cannot move one individual at a time, since each step would open a gap. But whether a limb
// moves matters only to its neighbours, so one pass up the tree and one down find the best of all sets.
func (t *Tree) heave(offset grid.Cell, noise anneal.Heat) {
	l, dice := &t.limbs, uint32(t.rand.Next())
	for k := uint16(t.size); k > 0; k-- {
		m := &l[k]
		p, to := &l[m.parent], m.at+offset
		dice = dice*1664525 + 1013904223 // ten bits will do, and this is twice as fast as Rand
		own := m.pull + m.weight*int32(grid.Steps(to, m.home)-grid.Steps(m.at, m.home)) +
			blocked*int32(t.taken[to]) + logistic[dice>>22]*int32(noise)>>8
		gap := grid.Gap(m.at, p.at)
		strain := m.price * int32(grid.Gap(m.at, p.at+offset)-gap) // if the parent moves alone
		m.pull, m.lead, m.follow = 0, own+m.price*int32(grid.Gap(to, p.at)-gap), own-strain
		if inLine(m.at-p.at, offset) {
			m.follow -= blocked // one of the two was charged that for the cell that the other leaves
		}
		p.pull += strain + gain(m.follow) - gain(m.lead)
	}
	for k := uint16(1); k <= uint16(t.size); k++ {
		m := &l[k]
		led := l[m.parent].moved
		m.moved = (m.follow&led | m.lead&^led) >> 31
		t.taken[m.at]--
		m.at += offset & grid.Cell(m.moved)
		t.taken[m.at]++
	}
}

// inLine reports whether two offsets are equal or opposite, with no branch to mispredict.
func inLine(a, b grid.Cell) bool { return int32(int16(a-b))*int32(int16(a+b)) == 0 }

// gain is min(change, 0), with no branch on any compiler.
func gain(change int32) int32 { return change & (change >> 31) }
