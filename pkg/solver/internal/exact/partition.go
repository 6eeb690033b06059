package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A linkage is what makes two individuals, whose cells differ between two clusters, change cells together.
// Each includes those before it.
type linkage int

const (
	byCell      linkage = iota // one's cell in a cluster is the other's in the other, so neither can change alone
	byShape                    // their cells touch, and each is occupied in only one of the clusters
	byTouch                    // their cells touch
	byNeighbour                // their cells touch one cell; groups that lack even this linkage have independent costs
)

const always anneal.Odds = 1 << 16

// A tie links two individuals.
type tie struct {
	a, b grid.ID
	kind linkage
}

// A partitionSpace is the working space of link and partition.
type partitionSpace struct {
	differ  []grid.ID
	ties    []tie
	groups  []group
	parent  [grid.Size]grid.ID // in a union-find forest
	groupOf [grid.Size]uint16  // by root, from 1
	firstAt [grid.Size]grid.ID // who was first linked to each cell
	shared  [grid.Size]bool    // the cell is occupied in both clusters
	touched []grid.Cell
}

// link lists the ties between those whose cells differ. Flips leave them as they are.
func (b *Board) link() {
	b.differ, b.ties, b.touched = b.differing(), b.ties[:0], b.touched[:0]
	for _, who := range b.differ {
		b.tieAt(who, b.at[who], byCell)
		b.tieAt(who, b.other[who], byCell)
	}
	for _, c := range b.touched {
		for _, offset := range &grid.Around {
			n := c + offset
			if b.firstAt[n] == 0 && b.power[n] == 0 {
				continue
			}
			kind := byShape
			if who := b.who[n]; b.power[n] != 0 && b.at[who] == b.other[who] {
				kind = byNeighbour
			} else if n < c {
				continue // it is tied from there
			} else if b.shared[c] || b.shared[n] {
				kind = byTouch
			}
			b.tieAt(b.firstAt[c], n, kind)
		}
	}
	for _, c := range b.touched {
		b.firstAt[c], b.shared[c] = 0, false
	}
}

// tieAt ties someone to whoever was first linked to c.
func (b *Board) tieAt(who grid.ID, c grid.Cell, kind linkage) {
	if b.firstAt[c] == 0 {
		b.firstAt[c] = who
		b.touched = append(b.touched, c)
		return
	}
	b.shared[c] = b.shared[c] || kind == byCell
	b.ties = append(b.ties, tie{who, b.firstAt[c], kind})
}

// partition returns the connected components, under a linkage, of those whose cells differ.
// A tie other than by cell holds only with the given odds.
func (b *Board) partition(loosest linkage, holds anneal.Odds) []group {
	for _, who := range b.differ {
		b.parent[who], b.groupOf[who] = who, 0
	}
	for _, t := range b.ties {
		if t.kind == byCell || t.kind <= loosest && b.rand.Next().Hit(holds) {
			b.parent[b.root(t.a)] = b.root(t.b)
		}
	}
	n := uint16(0)
	for _, who := range b.differ {
		index := &b.groupOf[b.root(who)]
		if *index == 0 {
			if int(n) == len(b.groups) {
				b.groups = append(b.groups, group{})
			}
			b.groups[n].members = b.groups[n].members[:0]
			n++
			*index = n
		}
		g := &b.groups[*index-1]
		g.members = append(g.members, who)
	}
	return b.groups[:n]
}

func (b *Board) root(who grid.ID) grid.ID {
	for b.parent[who] != who {
		b.parent[who] = b.parent[b.parent[who]]
		who = b.parent[who]
	}
	return who
}
