package elastic

import (
	"math"

	"quench/pkg/solver/internal/grid"
)

// targetSize returns how many belong in the tree at a point of progress.
func (t *Tree) targetSize(progress float64) int {
	grown := math.Pow(math.Min(progress/t.set.GrownAt, 1), t.set.GrowthShape)
	waiting := (1 - math.Min(t.set.InitialShare, 1)) * (1 - grown) * float64(t.inst.K-2)
	return t.inst.K - int(waiting)
}

// nearest returns the node that is nearest to c.
func (t *Tree) nearest(c grid.Cell) nodeID {
	best := math.MaxInt32
	for i := 1; i <= t.size; i++ {
		best = min(best, grid.Steps(t.nodes[i].at, c)<<16|i)
	}
	return nodeID(best)
}

// grow inserts those who are due, as far as there is room beside the tree.
func (t *Tree) grow(progress float64) {
	for targetSize := t.targetSize(progress); t.size < targetSize && t.insertNext(); {
		// Keep up with the tree's changes, a few at a time.
		for k := min(len(t.waiting()), 3); k > 0; k-- {
			n := &t.waiting()[t.rand.Next().Below(len(t.waiting()))]
			t.nodeOf[n.who] = t.nearest(n.home)
		}
	}
}

// insertNext puts the weakest of those who wait where it costs least: into a gap, or else beside a node.
func (t *Tree) insertNext() bool {
	i := nodeID(t.size + 1)
	n := &t.nodes[i]
	least, into := cost(math.MaxInt32), edge{}
	consider := func(e edge) {
		if c, added := t.insertion(n, e, 0); added < least && t.taken[c] == 0 && t.has(e) {
			least, into, n.at = added, e, c
		}
	}
	for _, gap := range t.gapped {
		consider(gap)
	}
	consider(edge{t.nodeOf[n.who], none})
	for j := nodeID(t.size); into.a == none; j-- {
		if j == none {
			return false
		}
		consider(edge{j, none})
	}
	t.size++
	t.nodeOf[n.who], t.taken[n.at] = i, 1
	t.splice(i, into)
	return true
}
