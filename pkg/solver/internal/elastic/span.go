package elastic

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A spanner is the working space of respan.
type spanner struct {
	rows       [64]uint64 // a bit for each occupied cell
	seatAt     [grid.Size]seat
	candidates []candidate
	sorted     []edge
	parent     [grid.Size]seat // in a union-find forest
}

// A candidate is a possible edge, with its noisy cost rounded to a rank.
type candidate struct {
	edge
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
			if a == b || pass == 0 && max(t.nodes[e.a].degree, t.nodes[e.b].degree) == maxDegree {
				continue
			}
			t.parent[max(a, b)] = min(a, b)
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
			if grid.Gap(n.at, t.nodes[j].at) >= reach && j > i {
				list = append(list, candidate{edge: edge{i, j}})
			}
		}
		// Each pair is found from its first end in reading order.
		row, col := n.at.Row(), n.at.Col()
		window := uint64(2)<<uint(min(col+reach, 62)) - 1<<uint(max(col-reach, 0))
		columns := window &^ (2<<uint(col) - 1)
		for last := min(row+reach, t.town.N); row <= last; row++ {
			for found := t.rows[row&63] & columns; found != 0; found &= found - 1 {
				list = append(list, candidate{edge: edge{i, t.seatAt[grid.Offset(row, bits.TrailingZeros64(found))]}})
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
		c.rank = uint8(min(max(int64(weight)*scale>>16+zeroRank, 0), 255))
		start[int(c.rank)+1]++
	}
	for rank := range 256 {
		start[rank+1] += start[rank]
	}
	if cap(t.sorted) < len(t.candidates) {
		t.sorted = make([]edge, cap(t.candidates))
	}
	t.sorted = t.sorted[:len(t.candidates)]
	for _, c := range t.candidates {
		t.sorted[start[c.rank]] = c.edge
		start[c.rank]++
	}
}

// thread links seats that have no links yet into one path, which winds through the rows.
func (t *Tree) thread() {
	t.locate()
	last := none
	for row := 1; row <= t.town.N; row++ {
		for i := 1; i <= t.town.N; i++ {
			c := grid.Offset(row, i)
			if row%2 == 0 {
				c = grid.Offset(row, t.town.N+1-i)
			}
			if t.taken[c] == 0 {
				continue
			}
			if last != none {
				t.join(last, t.seatAt[c])
			}
			last = t.seatAt[c]
		}
	}
}
