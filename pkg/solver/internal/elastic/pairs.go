package elastic

import (
	"math/bits"

	"quench/pkg/solver/internal/grid"
)

// word is the machine's own, since a judge may have 32 bits.
const word = bits.UintSize

// pairUses is how often respan uses one list of pairs. Nodes move slowly, and listing them is half of its work.
const pairUses = 3

// A pairSpace finds the candidates of respan. They start with the pairs that were near when last listed: a Verlet list.
type pairSpace struct {
	rows   [64 / word][64]uint // a bit for each occupied cell, in strips of a word's columns
	nodeAt [grid.Size]nodeID

	// Of the last listing.
	pairs, reach, usesLeft int
	listed                 nodeID // how many nodes there were
	listedAt               [grid.Size]grid.Cell
}

func (t *Tree) locate() {
	t.rows = [64 / word][64]uint{}
	for i := nodeID(t.size); i != none; i-- {
		c := t.nodes[i].at
		t.nodeAt[c] = i
		t.rows[c.Col()%64/word][c.Row()%64] |= 1 << uint(c.Col()%word)
	}
}

// listPairs makes the candidates the pairs at most reach rows and columns apart.
func (t *Tree) listPairs(reach int) {
	t.locate()
	t.candidates, t.listedAt[none] = t.candidates[:0], grid.Nowhere
	for i := nodeID(t.size); i != none; i-- {
		t.candidates, t.listedAt[i] = t.listNear(t.candidates, i, reach), t.nodes[i].at
	}
	t.pairs, t.reach, t.usesLeft, t.listed = len(t.candidates), reach, pairUses-1, nodeID(t.size)
}

// listEdges adds the present edges that are not among those pairs.
func (t *Tree) listEdges() {
	t.locate()
	list := t.candidates[:t.pairs]
	for i := nodeID(t.size); i != none; i-- {
		n := &t.nodes[i]
		for _, j := range n.link {
			if grid.Gap(t.listedAt[i], t.listedAt[j]) < t.reach && max(i, j) <= t.listed || j == none {
				continue
			}
			// A long edge may move its end to someone in its way. That comes first, because long edges all have the last rank.
			far := t.nodes[j].at
			next := n.at + bestSteps[walkSlope[n.at-far]%16][^notClosing[gapSlope[n.at-far]]][0]
			if t.taken[next] != 0 && grid.Gap(n.at, far) >= t.reach {
				list = append(list, candidate{t.nodeAt[next], j, 0})
			}
			if i < j {
				list = append(list, candidate{i, j, 0})
			}
		}
	}
	t.candidates = list
}

// listNear appends the pairs of i and those within reach who come after it in reading order.
func (t *Tree) listNear(list []candidate, i nodeID, reach int) []candidate {
	at := t.nodes[i].at
	left, right, last := max(at.Col()-reach, 0), min(at.Col()+reach, t.inst.N), min(at.Row()+reach, t.inst.N)
	for first := left &^ (word - 1); first <= right; first += word {
		rows := &t.rows[uint(first)%64/word]
		window := onwards(left-first) &^ onwards(right+1-first)
		columns := window & onwards(at.Col()+1-first)
		for row := at.Row(); row <= last; row++ {
			for found := rows[row&63] & columns; found != 0; found &= found - 1 {
				list = append(list, candidate{i, t.nodeAt[grid.Offset(row, first+bits.TrailingZeros(found))], 0})
			}
			columns = window
		}
	}
	return list
}

// onwards returns the bits from the given one up.
func onwards(bit int) uint { return ^uint(0) << uint(max(bit, 0)) }

// linkAsPath links nodes that have no links yet into one path, in reading order.
func (t *Tree) linkAsPath() {
	t.locate()
	last := none
	for row := range 64 {
		for strip := range t.rows {
			for found := t.rows[strip][row]; found != 0; found &= found - 1 {
				i := t.nodeAt[grid.Offset(row, strip*word+bits.TrailingZeros(found))]
				if last != none {
					t.join(last, i)
				}
				last = i
			}
		}
	}
}
