package elastic

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A spanner is the working space of respan.
type spanner struct {
	rows               [64]uint64 // a bit for each occupied cell
	seatAt             [grid.Size]seat
	candidates, sorted []candidate
	parent             [grid.Size]seat // in a union-find forest
}

// A candidate is a possible edge, with its noisy cost rounded to a rank.
type candidate struct {
	a, b seat
	rank uint8
}

// respan makes the tree a noisy minimum spanning tree of its edges and of the pairs that are
// at most reach rows and columns apart. No other move changes how the tree branches.
func (t *Tree) respan(reach int, noise anneal.Heat) {
	t.listCandidates(reach)
	t.sortCandidates(noise)
	for i := 1; i <= t.size; i++ {
		t.parent[i] = seat(i)
		t.nodes[i].isolate()
	}
	missing := t.size - 1
	// The first pass leaves out the edges at seats that have no link to spare. Few trees need the second.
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

func (t *Tree) root(i seat) seat {
	for t.parent[i] != i {
		t.parent[i] = t.parent[t.parent[i]]
		i = t.parent[i]
	}
	return i
}

// roomNear returns i or, if it has no link to spare, a seat near it in the tree that has.
func (t *Tree) roomNear(i seat) seat {
	for t.nodes[i].degree == maxDegree {
		i = t.nodes[i].anyLink(t.rand.Next())
	}
	return i
}

func (t *Tree) locate() {
	t.rows = [64]uint64{}
	for i := seat(t.size); i != none; i-- {
		c := t.nodes[i].at
		t.seatAt[c] = i
		t.rows[c.Row()%64] |= 1 << uint(c.Col()%64)
	}
}

func (t *Tree) listCandidates(reach int) {
	t.locate()
	list := t.candidates[:0]
	for i := seat(t.size); i != none; i-- {
		n := &t.nodes[i]
		for _, j := range n.link {
			if far := t.nodes[j].at; grid.Gap(n.at, far) >= reach {
				// An edge too long to be found below stays, or moves its end to someone in its way.
				// That comes first, because long edges all have the last rank.
				end := i
				if c := n.at + homeward[walkSlope[n.at-far]%16][^astray[gapSlope[n.at-far]]][0]; t.taken[c] != 0 {
					end = t.seatAt[c]
				}
				list = append(list, candidate{end, j, 0}, candidate{i, j, 0})
			}
		}
		// Each pair is found from its first end in reading order.
		row, col := n.at.Row(), n.at.Col()
		window := uint64(2)<<uint(min(col+reach, 62)) - 1<<uint(max(col-reach, 0))
		columns := window &^ (2<<uint(col) - 1)
		for last := min(row+reach, t.town.N); row <= last; row++ {
			for found := t.rows[row&63] & columns; found != 0; found &= found - 1 {
				list = append(list, candidate{i, t.firstSeat(row, found), 0})
			}
			columns = window
		}
	}
	t.candidates = list
}

// sortCandidates sorts by counting, which is why costs are rounded to ranks.
func (t *Tree) sortCandidates(noise anneal.Heat) {
	const ranksPerGap, zeroRank = 12, 32
	scale := ranksPerGap << 16 / int64(max(int(t.price), int(noise), 64))
	var start [257]int32
	for i := range t.candidates {
		c := &t.candidates[i]
		a, b := &t.nodes[c.a], &t.nodes[c.b]
		weight := cost(a.price+b.price)>>1*cost(grid.Gap(a.at, b.at)) + t.bond(a, b) - noise.Allowance(t.rand.Next())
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

// thread links seats that have no links yet into one path, in reading order.
func (t *Tree) thread() {
	t.locate()
	last := none
	for row, found := range &t.rows {
		for ; found != 0; found &= found - 1 {
			i := t.firstSeat(row, found)
			if last != none {
				t.join(last, i)
			}
			last = i
		}
	}
}

// firstSeat returns the seat on the first of some occupied cells of a row.
func (t *Tree) firstSeat(row int, cells uint64) seat {
	return t.seatAt[grid.Offset(row, bits.TrailingZeros64(cells))]
}
