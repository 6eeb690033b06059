package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// sweep tries each kind of move a few times for everyone in the tree.
func (t *Tree) sweep() {
	t.hang(t.anySeat(t.rand.Next()))
	for k := t.rand.Round(t.set.Heaves); k > 0; k-- {
		t.heave(grid.Around[t.rand.Next()%8], anneal.Heat(float64(t.heat)*t.set.HeaveNoise))
	}
	t.settle()
	for k := t.rand.Round(t.set.Swaps * float64(t.size)); k > 0; k-- {
		r := t.rand.Next()
		i := t.anySeat(r)
		t.swap(i, t.partner(i, r>>16), t.heat.Allowance(r>>32))
	}
	for k := t.rand.Round(t.set.Moves * float64(t.size)); k > 0; k-- {
		t.rehouse(t.anySeat(t.rand.Next()))
	}
	for k := t.rand.Round(t.set.Fills * float64(len(t.gappy))); k > 0; k-- {
		t.fill(t.gappy[t.rand.Next().Below(len(t.gappy))])
	}
}

func (t *Tree) anySeat(r anneal.Bits) seat { return seat(1 + r.Below(t.size)) }

// partner draws the seat of someone whose home is near that of i's occupant.
func (t *Tree) partner(i seat, r anneal.Bits) seat {
	return t.seatOf[t.town.Near[t.nodes[i].who][r%grid.Neighbours]]
}

// edgeAt draws an edge of i, or the place for a new leaf beside it.
func (t *Tree) edgeAt(i seat, r anneal.Bits) edge {
	n := &t.nodes[i]
	return edge{i, n.link[uint(r.Below(min(int(n.degree)+1, maxDegree)))%maxDegree]}
}

// rehouse tries a few edges for seat i, at its occupant's partners.
func (t *Tree) rehouse(i seat) {
	n := &t.nodes[i]
	if n.degree > 2 {
		return
	}
	saving := t.saving(n)
	for k := t.set.Tries; k > 0; k-- {
		r := t.rand.Next()
		if t.reinsert(i, t.edgeAt(t.partner(i, r), r>>16), saving+t.heat.Allowance(r>>32), r>>48) {
			return
		}
	}
}

// fill tries a few partners of an edge's first end for the gap in it.
func (t *Tree) fill(gap edge) {
	for k := t.set.Tries; k > 0; k-- {
		if t.offer(t.partner(gap.a, t.rand.Next()), gap) {
			return
		}
	}
}

// offer tries to move any seat into an edge that may be gone by now.
func (t *Tree) offer(i seat, into edge) bool {
	n, r := &t.nodes[i], t.rand.Next()
	return n.degree <= 2 && t.has(into) && t.reinsert(i, into, t.saving(n)+t.heat.Allowance(r), r>>16)
}
