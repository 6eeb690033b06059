package exact

import (
	"sort"

	"quench/pkg/solver/internal/grid"
)

// A tie is what makes two individuals, whose cells differ between two clusters, change cells together.
type tie int

const (
	byCell      tie = iota // one's cell in a cluster is the other's in the other, so neither can change alone
	byTouch                // their cells touch
	byNeighbour            // their cells touch one cell; groups that lack even this tie have independent costs
)

// A group is some individuals who take their cells from one cluster or from the other, all together.
type group struct {
	members []grid.ID
	change  units // of the cost, if they change over
}

// A crosser is the working space of cross.
type crosser struct {
	other   [grid.Size]grid.Cell // each individual's cell in the cluster that is not on the board
	leader  [grid.Size]grid.ID   // in a union-find forest
	claims  [grid.Size]grid.ID   // who first had a tie to each cell
	claimed []grid.Cell
}

// cross gives the board the best that it can find of its own cluster and the other.
// Two clusters of one descent differ in many separate places, and each is the better in some.
// The result is whole, and costs no more than either.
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
		sort.Slice(groups, func(i, j int) bool { return groups[i].change < groups[j].change })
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
	if change < 0 && b.Whole() {
		return
	}
	var menders []group
	for _, other := range others {
		if change < 0 && change+other.change < 0 && b.mends(other) {
			menders = append(menders, other)
		}
	}
	for _, mender := range menders {
		if change+b.flip(mender.members) < 0 && b.Whole() {
			return
		}
		b.flip(mender.members)
	}
	b.flip(g.members)
}

// mends reports whether a group's other cells touch both the part that the last survey toured and the rest.
func (b *Board) mends(g group) bool {
	var toured, missed bool
	for _, who := range g.members {
		if c := b.other[who]; b.squares[c].power == 0 {
			for _, offset := range around(b.squares[c].ring) {
				if b.squares[c+offset].power != 0 {
					toured = toured || b.marks[c+offset].order != 0
					missed = missed || b.marks[c+offset].order == 0
				}
			}
		}
	}
	return toured && missed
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
	for who := grid.ID(b.town.K); who > 0; who-- {
		if b.at[who] != b.other[who] {
			list = append(list, who)
		}
	}
	return list
}

// groups parts those whose cells differ as finely as the tie allows.
func (b *Board) groups(t tie) (list []group) {
	everyone := b.differing()
	for _, who := range everyone {
		b.leader[who] = who
		b.claim(who, b.at[who])
		b.claim(who, b.other[who])
	}
	if t != byCell {
		for _, c := range b.claimed {
			for _, offset := range &grid.Around {
				if n := c + offset; b.claims[n] != 0 || t == byNeighbour && b.squares[n].power != 0 {
					b.claim(b.claims[c], n)
				}
			}
		}
	}
	for _, c := range b.claimed {
		b.claims[c] = 0
	}
	b.claimed = b.claimed[:0]

	members := make([][]grid.ID, b.town.K+1)
	for _, who := range everyone {
		leader := b.lead(who)
		members[leader] = append(members[leader], who)
	}
	for _, m := range members {
		if m != nil {
			list = append(list, group{members: m})
		}
	}
	return list
}

// claim ties someone to all who have claimed c.
func (b *Board) claim(who grid.ID, c grid.Cell) {
	if b.claims[c] == 0 {
		b.claims[c] = who
		b.claimed = append(b.claimed, c)
	}
	b.leader[b.lead(who)] = b.lead(b.claims[c])
}

func (b *Board) lead(who grid.ID) grid.ID {
	for b.leader[who] != who {
		b.leader[who] = b.leader[b.leader[who]]
		who = b.leader[who]
	}
	return who
}
