package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A trade is a swap that has been drawn, but not yet made.
type trade struct {
	i, j      nodeID
	allowance int32
}

// swaps tries a swap for each node, with a partner. As in relocate, a loop without branches lists those that may be affordable.
func (t *Tree) swaps() {
	found := uint16(0)
	for i := nodeID(t.size); i != none; i-- {
		anneal.Trying("swap")
		r := t.rand.Next()
		j, allowance := t.partner(i, r>>16), t.temp.Allowance(r)
		a, b := &t.nodes[i], &t.nodes[j]
		t.trades[found] = trade{i, j, int32(allowance)}
		found += grid.NonNegative(int32(allowance + swapHope*t.contact(a, b) - swapWalks(a, b)))
	}
	for _, try := range t.trades[:found] {
		t.swap(try.i, try.j, cost(try.allowance))
	}
}

// swapHope is how many of the edges at two nodes a swap is assumed to mend, by their difference in power.
const swapHope = 2

// swap lets the occupants of two nodes trade places, if that costs at most the allowance.
func (t *Tree) swap(i, j nodeID, allowance cost) {
	a, b := &t.nodes[i], &t.nodes[j]
	drawn := allowance
	allowance -= swapWalks(a, b)
	power := a.power
	allowance -= t.contactChange(a, b.power)
	a.power = b.power // b must see it, if the two are linked
	if t.contactChange(b, power) > allowance {
		a.power = power
		return
	}
	if anneal.Observed {
		anneal.Accepted(float64(drawn - allowance + t.contactChange(b, power)))
	}
	b.power = power
	a.who, b.who = b.who, a.who
	a.home, b.home = b.home, a.home
	t.nodeOf[a.who], t.nodeOf[b.who] = i, j
}

// swapWalks returns how the walks change if the occupants of two nodes trade places.
func swapWalks(a, b *node) cost {
	return cost(stepCost[a.power])*cost(grid.Steps(b.at, a.home)-grid.Steps(a.at, a.home)) +
		cost(stepCost[b.power])*cost(grid.Steps(a.at, b.home)-grid.Steps(b.at, b.home))
}

// contactChange returns how the contacts of n change if its occupant's power becomes the given one.
func (t *Tree) contactChange(n *node, power grid.Power) cost {
	old, new := &t.contacts[n.power], &t.contacts[power]
	a, b := t.nodes[n.link[0]].power%32, t.nodes[n.link[1]].power%32
	c, d := t.nodes[n.link[2]].power%32, t.nodes[n.link[3]].power%32
	return cost(new[a] - old[a] + new[b] - old[b] + new[c] - old[c] + new[d] - old[d])
}
