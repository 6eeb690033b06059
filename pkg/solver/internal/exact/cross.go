package exact

import (
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A group is some individuals who take their cells from one cluster or from the other, all together.
type group struct {
	members []grid.ID
	change  units // of the cost, if they change over
	fresh   bool  // no earlier partition had this group
}

// A crossSpace is the working space of cross.
type crossSpace struct {
	other [grid.Size]grid.Cell // each individual's cell in the cluster that is not on the board
	// known holds the change of each group that has been costed, by a hash of its members and their cells.
	// It only ranks the groups: adopt costs one anew.
	known  map[uint32]units
	useful []group
	partitionSpace
}

// cross is a partition crossover: it gives the board the best mix that it can find of its own cluster and the other.
// Two good clusters differ in many separate places, and each is the better in some. It tries some fixed
// partitions, and so many random ones. The result is connected, and costs no more than either.
func (b *Board) cross(partitions float64) {
	if everyone := b.differing(); b.flip(everyone) > 0 {
		b.flip(everyone)
	}
	b.known = map[uint32]units{}
	b.link()
	for kind := byNeighbour; kind > byCell; kind-- {
		b.improve(b.partition(kind, always))
	}
	// A group that loses may have a part that gains. Random partitions, with some ties broken, look for those.
	for k := range b.rand.Round(partitions) {
		b.improve(b.partition(byShape+linkage(k%2), anneal.Chance(leastHold+(mostHold-leastHold)*b.rand.Float64())))
	}
	b.improve(b.partition(byCell, always))
	b.redraw(b.at[:b.inst.K+1])
}

// The share of the ties that hold in a random partition lies between these.
const leastHold, mostHold = 0.3, 0.9

// improve adopts the groups of a partition that gain, best first, unless an earlier partition has tried them.
func (b *Board) improve(groups []group) {
	for i := range groups {
		g, hash := &groups[i], uint32(0)
		for _, who := range g.members {
			seed := anneal.Rand(who)<<16 | anneal.Rand(b.at[who])
			hash += uint32(seed.Next())
		}
		change, known := b.known[hash]
		if !known {
			change = b.flip(g.members)
			b.flip(g.members)
			b.known[hash] = change
		}
		g.change, g.fresh = change, !known
	}
	// Only groups that gain, or lose less than the best gains, can be adopted. Few do, so only those are sorted.
	least := units(0)
	for _, g := range groups {
		if g.fresh {
			least = min(least, g.change)
		}
	}
	b.useful = b.useful[:0]
	for _, g := range groups {
		if least < 0 && g.change+least < 0 {
			b.useful = append(b.useful, g)
		}
	}
	groups = b.useful
	sort.SliceStable(groups, func(i, j int) bool { return groups[i].change < groups[j].change })
	for i, g := range groups {
		if g.change < 0 && g.fresh {
			b.adopt(g, groups[i+1:])
		}
	}
}

// adopt flips a group if that pays. Where it cuts the cluster in two, one of the
// others, which come cheapest first, may join the parts again and still leave a gain.
func (b *Board) adopt(g group, others []group) {
	change := b.flip(g.members)
	if change < 0 && (!b.reshaped(g) || b.Connected()) {
		return
	}
	var repairs []group
	for _, other := range others {
		if change < 0 && change+other.change < 0 && b.reconnects(other) {
			repairs = append(repairs, other)
		}
	}
	for _, repair := range repairs {
		if change+b.flip(repair.members) < 0 && b.Connected() {
			return
		}
		b.flip(repair.members)
	}
	b.flip(g.members)
}

// reshaped reports whether a group that has been flipped has left a cell empty, and so may have cut the cluster.
func (b *Board) reshaped(g group) bool {
	for _, who := range g.members {
		if b.power[b.other[who]] == 0 {
			return true
		}
	}
	return false
}

// reconnects reports whether a group's other cells touch both the part that the last search visited and the rest.
func (b *Board) reconnects(g group) bool {
	var visited, missed bool
	for _, who := range g.members {
		if c := b.other[who]; b.power[c] == 0 {
			for _, offset := range around(b.ring[c]) {
				if b.power[c+offset] != 0 {
					visited = visited || b.reached[c+offset] != 0
					missed = missed || b.reached[c+offset] == 0
				}
			}
		}
	}
	return visited && missed
}

// flip moves a group to its other cells and returns the change in cost. A second flip undoes it.
func (b *Board) flip(members []grid.ID) units {
	before := b.cost
	for _, who := range members {
		b.remove(who)
	}
	for _, who := range members {
		left := b.at[who]
		b.add(who, b.other[who])
		b.other[who] = left
	}
	return units(b.cost - before)
}

// differing lists those whose cells in the two clusters differ.
func (b *Board) differing() (list []grid.ID) {
	for who := grid.ID(b.inst.K); who > 0; who-- {
		if b.at[who] != b.other[who] {
			list = append(list, who)
		}
	}
	return list
}
