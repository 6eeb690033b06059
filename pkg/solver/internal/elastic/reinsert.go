package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// detour returns what it costs to have n on cell c between a and b, against an edge from a straight to b.
func (t *Tree) detour(n *node, c grid.Cell, a, b *node, penalty int32) cost {
	return n.walk(c) + cost(penalty)*cost(grid.Gap(c, a.at)+grid.Gap(c, b.at)-grid.Gap(a.at, b.at)) +
		t.contact(n, a) + t.contact(n, b) - t.contact(a, b)
}

// saving returns what it saves to take n, which has one link or two, out of the tree.
func (t *Tree) saving(n *node) cost {
	return t.detour(n, n.at, &t.nodes[n.link[0]], &t.nodes[n.link[1]], n.penalty)
}

// insertion returns the best cell for n in an edge, and what it costs to have n there.
// The cell is a taken one if there is no room.
func (t *Tree) insertion(n *node, into edge, r anneal.Bits) (grid.Cell, cost) {
	a, b := &t.nodes[into.a], &t.nodes[into.b]
	ring := t.freeAround(a.at) &^ notClosing[gapSlope[a.at-b.at]]
	c := a.at + bestSteps[walkSlope[a.at-n.home]%16][ring][r%2]
	if int32(stepCost[n.power]) > a.penalty && t.taken[n.home] == 0 {
		c = n.home // a gap is cheaper than a step
	}
	return c, t.detour(n, c, a, b, a.penalty)
}

// reinsert moves node i, which has one link or two, into another edge, if that costs at most the allowance.
func (t *Tree) reinsert(i nodeID, into edge, allowance cost, r anneal.Bits) bool {
	n := &t.nodes[i]
	c, added := t.insertion(n, into, r)
	change := added - t.saving(n)
	if change > allowance || into.a == i || into.b == i || t.taken[c] != 0 {
		return false
	}
	anneal.Accepted(float64(change))
	t.unsplice(i)
	t.splice(i, into)
	t.place(n, c)
	return true
}
