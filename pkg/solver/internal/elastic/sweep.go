package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// sweep tries each kind of move a few times for everyone in the tree.
func (t *Tree) sweep() {
	t.rootAt(t.anyNode(t.rand.Next()))
	for k := t.rand.Round(t.set.Shifts); k > 0; k-- {
		t.shift(grid.Around[t.rand.Next()%8], anneal.Temperature(float64(t.temp)*t.set.ShiftNoise))
	}
	t.storeCells()
	for k := t.rand.Round(t.set.Swaps * float64(t.size)); k > 0; k-- {
		r := t.rand.Next()
		i := t.anyNode(r)
		t.swap(i, t.partner(i, r>>16), t.temp.Allowance(r>>32))
	}
	for k := t.rand.Round(t.set.Moves * float64(t.size)); k > 0; k-- {
		t.relocate(t.anyNode(t.rand.Next()))
	}
	for k := t.rand.Round(t.set.Fills * float64(len(t.gapped))); k > 0; k-- {
		t.fill(t.gapped[t.rand.Next().Below(len(t.gapped))])
	}
}

func (t *Tree) anyNode(r anneal.Bits) nodeID { return nodeID(1 + r.Below(t.size)) }

// partner draws a node from the neighbour list of i's occupant, which has those with the nearest homes.
func (t *Tree) partner(i nodeID, r anneal.Bits) nodeID {
	return t.nodeOf[t.inst.Near[t.nodes[i].who][r%grid.Neighbours]]
}

// edgeAt draws an edge of i, or the place for a new leaf beside it.
func (t *Tree) edgeAt(i nodeID, r anneal.Bits) edge {
	n := &t.nodes[i]
	return edge{i, n.link[uint(r.Below(min(int(n.degree)+1, maxDegree)))%maxDegree]}
}

// relocate tries a few edges for node i, at its occupant's partners.
func (t *Tree) relocate(i nodeID) {
	n := &t.nodes[i]
	if n.degree > 2 {
		return
	}
	anneal.Trying("relocate")
	saving := t.saving(n)
	for k := t.set.Tries; k > 0; k-- {
		r := t.rand.Next()
		if t.reinsert(i, t.edgeAt(t.partner(i, r), r>>16), saving+t.temp.Allowance(r>>32), r>>48) {
			return
		}
	}
}

// fill tries a few partners of an edge's first end for the gap in it.
func (t *Tree) fill(gap edge) {
	anneal.Trying("fill")
	for k := t.set.Tries; k > 0; k-- {
		if t.tryReinsert(t.partner(gap.a, t.rand.Next()), gap) {
			return
		}
	}
}

// tryReinsert tries to move any node into an edge that may be gone by now.
func (t *Tree) tryReinsert(i nodeID, into edge) bool {
	n, r := &t.nodes[i], t.rand.Next()
	return n.degree <= 2 && t.has(into) && t.reinsert(i, into, t.saving(n)+t.temp.Allowance(r), r>>16)
}
