package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// lanePrice keeps four edges' change, a step and an allowance within one lane.
const lanePrice = 4000

// affordable returns the directions in which a step of n raises the cost by at most allowance.
func (t *Tree) affordable(n *node, allowance int) grid.Ring {
	a := &slopes[gapSlope[n.at-t.nodes[n.link[0]].at]].change
	b := &slopes[gapSlope[n.at-t.nodes[n.link[1]].at]].change
	c := &slopes[gapSlope[n.at-t.nodes[n.link[2]].at]].change
	d := &slopes[gapSlope[n.at-t.nodes[n.link[3]].at]].change
	walk := &slopes[walkSlope[n.at-n.home]].change
	price, weight := uint64(min(t.price, lanePrice)), uint64(stepCost[n.power])
	// A lane keeps its top bit if the change takes no more than the allowance from it.
	funds := uint64(1<<15+min(allowance, 2*lanePrice)) * eachLane
	lo := funds - price*(a.lo+b.lo+c.lo+d.lo) - weight*walk.lo
	hi := funds - price*(a.hi+b.hi+c.hi+d.hi) - weight*walk.hi
	const gather = 1<<48 | 1<<33 | 1<<18 | 1<<3
	return grid.Ring((lo>>15&eachLane | hi>>11&(eachLane<<4)) * gather >> 48)
}

// step moves n to a random free cell next to it that it can afford, or leaves it. It has no branch to mispredict.
func (t *Tree) step(n *node, allowance int, r anneal.Bits) {
	to := n.at + pick[t.affordable(n, allowance)&t.freeAround(n.at)][r%16]
	t.flip(n.at)
	t.flip(to)
	n.at = to
}

// rebond returns how the bonds of n change if its occupant's power becomes the given one.
func (t *Tree) rebond(n *node, power uint8) int {
	old, new := &t.bond[n.power], &t.bond[power]
	a, b := t.nodes[n.link[0]].power&31, t.nodes[n.link[1]].power&31
	c, d := t.nodes[n.link[2]].power&31, t.nodes[n.link[3]].power&31
	return int(new[a] - old[a] + new[b] - old[b] + new[c] - old[c] + new[d] - old[d])
}

// swapWalks returns how the walks change if the occupants of a and b trade seats.
func swapWalks(a, b *node) int {
	return int(stepCost[a.power])*(grid.Steps(b.at, a.home)-grid.Steps(a.at, a.home)) +
		int(stepCost[b.power])*(grid.Steps(a.at, b.home)-grid.Steps(b.at, b.home))
}

// swapBonds returns how the bonds change if the occupants of a and b trade seats.
func (t *Tree) swapBonds(a, b *node) int {
	power := a.power
	change := t.rebond(a, b.power)
	a.power = b.power // b must see it, if the two are linked
	change += t.rebond(b, power)
	a.power = power
	return change
}

func (t *Tree) trade(i, j seat) {
	a, b := &t.nodes[i], &t.nodes[j]
	a.who, b.who = b.who, a.who
	a.home, b.home = b.home, a.home
	a.power, b.power = b.power, a.power
	t.seatOf[a.who], t.seatOf[b.who] = i, j
}

// swap lets the occupants of two seats trade places.
func (t *Tree) swap(i, j seat, allowance int) {
	a, b := &t.nodes[i], &t.nodes[j]
	allowance -= swapWalks(a, b)
	if allowance >= -t.set.SwapSlack && t.swapBonds(a, b) <= allowance {
		t.trade(i, j)
	}
}

// slide moves the end of the edge from i to j on to k, another neighbour of j.
func (t *Tree) slide(i, j, k seat, allowance int) {
	a, b, c := &t.nodes[i], &t.nodes[j], &t.nodes[k]
	if t.edge(a, c)-t.edge(a, b) <= allowance && i != k && c.degree < maxDegree {
		a.relink(j, k)
		b.detach(i)
		c.attach(i)
	}
}

// saving returns what it saves to take n, which has one link or two, out of the tree and close the hole.
func (t *Tree) saving(n *node) int {
	p, q := &t.nodes[n.link[0]], &t.nodes[n.link[1]]
	return n.walk(n.at) + t.price*(grid.Gap(n.at, p.at)+grid.Gap(n.at, q.at)-grid.Gap(p.at, q.at)) +
		t.bondOf(n, p) + t.bondOf(n, q) - t.bondOf(p, q)
}

// reinsert takes seat i out of the tree and puts it into the given edge, or beside the edge's first
// end if the second is none. It does so if that costs at most funds, which count the saving.
func (t *Tree) reinsert(i seat, into pair, funds int, r anneal.Bits) bool {
	n, a, b := &t.nodes[i], &t.nodes[into.a], &t.nodes[into.b]
	ring := t.freeAround(a.at) &^ slopes[gapSlope[a.at-b.at]].astray
	to := a.at + homeward[walkSlope[a.at-n.home]%16][ring][r&1]
	if int(stepCost[n.power]) > t.set.stay(t.price) {
		to = n.home
	}
	cost := n.walk(to) + t.price*(grid.Gap(to, a.at)+grid.Gap(to, b.at)-grid.Gap(a.at, b.at)) +
		t.bondOf(n, a) + t.bondOf(n, b) - t.bondOf(a, b)
	if cost > funds || into.a == i || into.b == i || to != n.at && t.isTaken(to) {
		return false
	}
	t.unlink(i)
	n.attach(into.a)
	if into.b == none {
		a.attach(i)
	} else {
		n.attach(into.b)
		a.relink(into.b, i)
		b.relink(into.a, i)
	}
	t.flip(n.at)
	t.flip(to)
	n.at = to
	return true
}

// unlink takes seat i, which has one link or two, out of the tree and closes the hole.
func (t *Tree) unlink(i seat) {
	n := &t.nodes[i]
	if p, q := n.link[0], n.link[1]; q == none {
		t.nodes[p].detach(i)
	} else {
		t.nodes[p].relink(i, q)
		t.nodes[q].relink(i, p)
	}
	n.degree, n.link = 0, [maxDegree]seat{}
}
