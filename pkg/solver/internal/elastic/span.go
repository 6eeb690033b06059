package elastic

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// word is the machine's own, since a judge may have 32 bits.
const word = bits.UintSize

// A spanSpace is the working space of respan.
type spanSpace struct {
	rows               [64 / word][64]uint // a bit for each occupied cell, in strips of a word's columns
	nodeAt             [grid.Size]nodeID
	candidates, sorted []candidate
	parent             [grid.Size]nodeID // in a union-find forest
}

// A candidate is a possible edge, with its noisy cost rounded to a rank.
type candidate struct {
	a, b nodeID
	rank uint8
}

// respan makes the tree a minimum spanning tree under noisy weights, by Kruskal's algorithm. It chooses among
// the present edges and the pairs at most reach rows and columns apart. No other move changes how the tree branches.
func (t *Tree) respan(reach int, noise anneal.Temperature) {
	t.listCandidates(reach)
	t.sortCandidates(noise)
	for i := 1; i <= t.size; i++ {
		t.parent[i] = nodeID(i)
		t.nodes[i].isolate()
	}
	missing := t.size - 1
	// The first pass leaves out the edges at nodes that have no link to spare. Few trees need the second.
	for pass := range 2 {
		for _, e := range t.sorted {
			a, b := t.root(e.a), t.root(e.b)
			if a == b || pass == 0 && (t.nodes[e.a].degree == maxDegree || t.nodes[e.b].degree == maxDegree) {
				continue
			}
			t.parent[a] = b
			t.join(t.roomNear(e.a), t.roomNear(e.b))
			if missing--; missing == 0 {
				return
			}
		}
	}
}

func (t *Tree) root(i nodeID) nodeID {
	for t.parent[i] != i {
		t.parent[i] = t.parent[t.parent[i]]
		i = t.parent[i]
	}
	return i
}

// roomNear returns i or, if it has no link to spare, a node near it in the tree that has.
func (t *Tree) roomNear(i nodeID) nodeID {
	for t.nodes[i].degree == maxDegree {
		i = t.nodes[i].anyLink(t.rand.Next())
	}
	return i
}

func (t *Tree) locate() {
	t.rows = [64 / word][64]uint{}
	for i := nodeID(t.size); i != none; i-- {
		c := t.nodes[i].at
		t.nodeAt[c] = i
		t.rows[c.Col()%64/word][c.Row()%64] |= 1 << uint(c.Col()%word)
	}
}

func (t *Tree) listCandidates(reach int) {
	t.locate()
	list := t.candidates[:0]
	for i := nodeID(t.size); i != none; i-- {
		n := &t.nodes[i]
		for _, j := range n.link {
			if far := t.nodes[j].at; grid.Gap(n.at, far) >= reach {
				// An edge too long to be found below stays, or moves its end to someone in its way.
				// That comes first, because long edges all have the last rank.
				end := i
				if c := n.at + bestSteps[walkSlope[n.at-far]%16][^notClosing[gapSlope[n.at-far]]][0]; t.taken[c] != 0 {
					end = t.nodeAt[c]
				}
				list = append(list, candidate{end, j, 0}, candidate{i, j, 0})
			}
		}
		list = t.listNear(list, i, reach)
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

// sortCandidates is a counting sort, which is why costs are rounded to ranks.
func (t *Tree) sortCandidates(noise anneal.Temperature) {
	const ranksPerGap, zeroRank = 12, 32
	scale := ranksPerGap << 16 / int64(max(int(t.penalty), int(noise), 64))
	var start [257]int32
	for i := range t.candidates {
		c := &t.candidates[i]
		a, b := &t.nodes[c.a], &t.nodes[c.b]
		weight := cost(a.penalty+b.penalty)>>1*cost(grid.Gap(a.at, b.at)) + t.contact(a, b) - noise.Allowance(t.rand.Next())
		c.rank = uint8(min(max(int(int64(weight)*scale>>16)+zeroRank, 0), 255))
		start[int(c.rank)+1]++
	}
	for rank := range 256 {
		start[rank+1] += start[rank]
	}
	t.sorted = append(t.sorted[:0], t.candidates...)
	for _, c := range t.candidates {
		t.sorted[start[c.rank]] = c
		start[c.rank]++
	}
}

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
