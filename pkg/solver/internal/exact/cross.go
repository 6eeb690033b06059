package exact

import (
	"sort"

	"quench/pkg/solver/internal/grid"
)

// A linkage is what makes two individuals, whose cells differ between two clusters, change cells together.
type linkage int

const (
	byCell      linkage = iota // one's cell in a cluster is the other's in the other, so neither can change alone
	byTouch                    // their cells touch
	byNeighbour                // their cells touch one cell; groups that lack even this linkage have independent costs
)

// A group is some individuals who take their cells from one cluster or from the other, all together.
type group struct {
	members []grid.ID
	change  units // of the cost, if they change over
}

// A crossSpace is the working space of cross.
type crossSpace struct {
	other   [grid.Size]grid.Cell // each individual's cell in the cluster that is not on the board
	parent  [grid.Size]grid.ID   // in a union-find forest
	firstAt [grid.Size]grid.ID   // who was first linked to each cell
	touched []grid.Cell
}

// cross is a partition crossover: it gives the board the best mix that it can find of its own cluster and the other.
// A cluster and its reheated copy differ in many separate places, and each is the better in some.
// The result is connected, and costs no more than either.
func (b *Board) cross() {
	if everyone := b.differing(); b.flip(everyone) > 0 {
		b.flip(everyone)
	}
	for t := byNeighbour; t >= byCell; t-- {
		groups := b.groups(t)
		for i := range groups {
			groups[i].change = b.flip(groups[i].members)
			b.flip(groups[i].members)
		}
		sort.SliceStable(groups, func(i, j int) bool { return groups[i].change < groups[j].change })
		for i, g := range groups {
			if g.change < 0 {
				b.adopt(g, groups[i+1:])
			}
		}
	}
}

// adopt flips a group if that pays. Where it cuts the cluster in two, one of the
// others, which come cheapest first, may join the parts again and still leave a gain.
func (b *Board) adopt(g group, others []group) {
	change := b.flip(g.members)
	if change < 0 && b.Connected() {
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

// reconnects reports whether a group's other cells touch both the part that the last search visited and the rest.
func (b *Board) reconnects(g group) bool {
	var visited, missed bool
	for _, who := range g.members {
		if c := b.other[who]; b.squares[c].power == 0 {
			for _, offset := range around(b.squares[c].ring) {
				if b.squares[c+offset].power != 0 {
					visited = visited || b.marks[c+offset].order != 0
					missed = missed || b.marks[c+offset].order == 0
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

// groups returns the connected components, under a linkage, of those whose cells differ.
func (b *Board) groups(t linkage) (list []group) {
	everyone := b.differing()
	for _, who := range everyone {
		b.parent[who] = who
		b.unionAt(who, b.at[who])
		b.unionAt(who, b.other[who])
	}
	if t != byCell {
		for _, c := range b.touched {
			for _, offset := range &grid.Around {
				if n := c + offset; b.firstAt[n] != 0 || t == byNeighbour && b.squares[n].power != 0 {
					b.unionAt(b.firstAt[c], n)
				}
			}
		}
	}
	for _, c := range b.touched {
		b.firstAt[c] = 0
	}
	b.touched = b.touched[:0]

	members := make([][]grid.ID, b.inst.K+1)
	for _, who := range everyone {
		root := b.root(who)
		members[root] = append(members[root], who)
	}
	for _, m := range members {
		if m != nil {
			list = append(list, group{members: m})
		}
	}
	return list
}

// unionAt joins someone's set with that of everyone who is linked to c.
func (b *Board) unionAt(who grid.ID, c grid.Cell) {
	if b.firstAt[c] == 0 {
		b.firstAt[c] = who
		b.touched = append(b.touched, c)
	}
	b.parent[b.root(who)] = b.root(b.firstAt[c])
}

func (b *Board) root(who grid.ID) grid.ID {
	for b.parent[who] != who {
		b.parent[who] = b.parent[b.parent[who]]
		who = b.parent[who]
	}
	return who
}
