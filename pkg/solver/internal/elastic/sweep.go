package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// sweep tries each kind of move a few times for everyone in the tree.
func (t *Tree) sweep() {
	t.rootAt(t.anyNode(t.rand.Next()))
	for k := t.rand.Round(t.set.Shifts); k > 0; k-- {
		t.shift(grid.Dir(t.rand.Next()%8), anneal.Temperature(float64(t.temp)*t.set.ShiftNoise))
	}
	t.storeCells()
	for k := t.rand.Round(t.set.Swaps); k > 0; k-- {
		t.swaps()
	}
	t.relocate()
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
