package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// sweep tries each kind of move a few times for every active seat.
func (t *Tree) sweep() {
	mix := &t.set.Mix
	for range t.rand.Round(mix.Steps) {
		for _, i := range t.active {
			r := t.rand.Next()
			t.step(&t.nodes[i], t.heat.Allowance(r), r>>16)
		}
	}
	for range t.times(mix.HomeSwaps, len(t.active)) {
		r := t.rand.Next()
		i := t.active[r.Below(len(t.active))]
		t.swap(i, t.neighbour(i, r>>16), t.heat.Allowance(r>>32))
	}
	for range t.times(mix.NearSwaps, len(t.active)) {
		r := t.rand.Next()
		p := t.nearPair(r)
		t.swap(p.a, p.b, t.heat.Allowance(r>>32))
	}
	for range t.times(mix.Slides, len(t.active)) {
		r := t.rand.Next()
		j := t.active[r.Below(len(t.active))]
		n := &t.nodes[j]
		t.slide(n.anyLink(r>>16), j, n.anyLink(r>>32), t.heat.Allowance(r>>48))
	}
	for range t.times(mix.HomeMoves, len(t.active)) {
		t.rehouse(t.active[t.rand.Next().Below(len(t.active))], 0, 2)
	}
	for range t.times(mix.NearMoves, len(t.active)) {
		r := t.rand.Next()
		p := t.nearPair(r)
		if n := &t.nodes[p.a]; n.degree <= 2 {
			t.reinsert(p.a, t.edgeAt(p.b, r>>32), t.saving(n)+t.heat.Allowance(r>>48), r>>20)
		}
	}
	for range t.times(mix.LooseMoves, len(t.loose)) {
		t.rehouse(t.loose[t.rand.Next().Below(len(t.loose))], 0, 3)
	}
	for range t.times(mix.Fills, len(t.gappy)) {
		t.fill(t.gappy[t.rand.Next().Below(len(t.gappy))])
	}
	for range t.times(mix.Retracts, len(t.leaves)) {
		t.retract(t.leaves[t.rand.Next().Below(len(t.leaves))])
	}
}

func (t *Tree) times(share float64, n int) int { return t.rand.Round(share * float64(n)) }

// neighbour draws the seat of someone whose home is near that of i's occupant.
func (t *Tree) neighbour(i seat, r anneal.Bits) seat {
	return t.seatOf[t.town.Near[t.nodes[i].who][r.Below(t.set.Partners)%grid.Neighbours]]
}

func (n *node) anyLink(r anneal.Bits) seat { return n.link[uint(r.Below(int(n.degree)))%maxDegree] }

// edgeAt draws an edge of i, or the place for a new leaf beside it.
func (t *Tree) edgeAt(i seat, r anneal.Bits) pair {
	n := &t.nodes[i]
	return pair{i, n.link[uint(r.Below(min(int(n.degree)+1, maxDegree)))%maxDegree]}
}

// rehouse tries a few places for seat i beside those whose homes are near its occupant's.
func (t *Tree) rehouse(i seat, paid, tries int) bool {
	n := &t.nodes[i]
	if n.degree > 2 {
		return false
	}
	funds := t.saving(n) - paid
	for range tries {
		r := t.rand.Next()
		if t.reinsert(i, t.edgeAt(t.neighbour(i, r), r>>16), funds+t.heat.Allowance(r>>32), r>>48) {
			return true
		}
	}
	return false
}

func (t *Tree) linked(p pair) bool {
	link := &t.nodes[p.a].link
	return link[0] == p.b || link[1] == p.b || link[2] == p.b || link[3] == p.b
}

// fill tries a few individuals for the gap in an edge.
func (t *Tree) fill(edge pair) {
	if !t.linked(edge) {
		return
	}
	for range 4 {
		r := t.rand.Next()
		i := t.neighbour(edge.a, r)
		if n := &t.nodes[i]; n.degree <= 2 && t.reinsert(i, edge, t.saving(n)+t.heat.Allowance(r>>16), r>>32) {
			return
		}
	}
}

// retract draws a branch in by one seat: those at its tip each move up, and the one
// they displace leaves by the leaf. Leaves are mostly weak, and would seldom leave themselves.
func (t *Tree) retract(leaf seat) {
	n := &t.nodes[leaf]
	if n.degree != 1 {
		return
	}
	var chain [8]seat
	length, paid := 0, 0
	from, next := leaf, n.link[0]
	for length < t.set.Pull && next != none {
		m := &t.nodes[next]
		paid += swapWalks(n, m) + t.swapBonds(n, m)
		t.trade(leaf, next)
		chain[length] = next
		length++
		if paid-t.saving(n) < t.price+int(t.heat) && (t.rehouse(leaf, paid, 1) || t.plug(leaf, paid)) {
			return
		}
		if m.degree != 2 {
			break
		}
		from, next = next, m.link[0]^m.link[1]^from
	}
	for length > 0 {
		length--
		t.trade(leaf, chain[length])
	}
}

// plug tries to put seat i, which has one link or two, into any gap.
func (t *Tree) plug(i seat, paid int) bool {
	if len(t.gappy) == 0 {
		return false
	}
	r := t.rand.Next()
	edge := t.gappy[r.Below(len(t.gappy))]
	return t.linked(edge) && t.reinsert(i, edge, t.saving(&t.nodes[i])-paid+t.heat.Allowance(r>>16), r>>32)
}

// survey lists the seats and edges that some moves favour, and returns the sum of the gaps.
// The lists go stale as the tree changes, so the moves check what they take from them.
func (t *Tree) survey() int {
	t.loose, t.leaves, t.gappy = t.loose[:0], t.leaves[:0], t.gappy[:0]
	total := 0
	for _, i := range t.active {
		n := &t.nodes[i]
		p, q := t.nodes[n.link[0]].at, t.nodes[n.link[1]].at
		own := grid.Gap(n.at, p) + grid.Gap(n.at, q) + grid.Gap(n.at, t.nodes[n.link[2]].at) + grid.Gap(n.at, t.nodes[n.link[3]].at)
		if own > 0 {
			total += own
			for _, j := range n.link {
				if grid.Gap(n.at, t.nodes[j].at) > 0 {
					t.gappy = append(t.gappy, pair{i, j})
				}
			}
		}
		if n.degree <= 2 && grid.Gap(p, q) <= own {
			t.loose = append(t.loose, i)
		}
		if n.degree == 1 {
			t.leaves = append(t.leaves, i)
		}
	}
	return (total + 1) / 2
}
