package elastic

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A spanner is the working space of respan.
type spanner struct {
	near   []candidate // the pairs that respan last considered
	sorted []pair
	seatAt [grid.Size]seat
	parent [grid.Size]seat
	backup []node
}

// A candidate is a possible edge, with its noisy cost as a rank from 0 to 255.
type candidate struct {
	pair
	rank uint8
}

// nearPair draws two seats that stood near each other at the last respan. It reads 17 bits.
func (t *Tree) nearPair(r anneal.Bits) pair {
	p := t.near[r.Below(min(len(t.near), 1<<16))].pair
	flip := (p.a ^ p.b) & -seat(r>>16&1)
	return pair{p.a ^ flip, p.b ^ flip}
}

// occupied returns the bits of a row's occupied cells.
func (t *Tree) occupied(row int) uint64 { return t.taken[uint8(row)] & (2<<uint(t.town.N) - 2) }

func (t *Tree) locate() {
	for i, n := range t.all() {
		t.seatAt[n.at] = seat(i + 1)
	}
}

// thread links nodes that have no links yet into one path, which winds through the rows.
func (t *Tree) thread() {
	t.locate()
	last := none
	for row := 1; row <= t.town.N; row++ {
		for col := 1; col <= t.town.N; col++ {
			c := grid.Offset(row, col)
			if row%2 == 0 {
				c = grid.Offset(row, t.town.N+1-col)
			}
			if !t.isTaken(c) {
				continue
			}
			if last != none {
				t.join(pair{last, t.seatAt[c]})
			}
			last = t.seatAt[c]
		}
	}
}

func (t *Tree) join(p pair) {
	t.nodes[p.a].attach(p.b)
	t.nodes[p.b].attach(p.a)
}

// respan makes the tree a noisy minimum spanning tree of its edges and of the pairs
// that are at most reach rows and columns apart. No other move can change how it branches.
func (t *Tree) respan(reach int, noise anneal.Heat) {
	t.listCandidates(reach)
	t.sortCandidates(noise)
	t.backup = append(t.backup[:0], t.all()...)
	for i := 1; i <= t.town.K; i++ {
		t.parent[i] = seat(i)
		t.nodes[i].degree, t.nodes[i].link = 0, [maxDegree]seat{}
	}
	missing := t.town.K - 1
	for _, p := range t.sorted {
		a, b := t.root(p.a), t.root(p.b)
		if a == b || t.nodes[p.a].degree == maxDegree || t.nodes[p.b].degree == maxDegree {
			continue
		}
		t.parent[max(a, b)] = min(a, b)
		t.join(p)
		if missing--; missing == 0 {
			return
		}
	}
	copy(t.all(), t.backup) // the limit on degrees cut someone off
}

func (t *Tree) root(i seat) seat {
	for t.parent[i] != i {
		t.parent[i] = t.parent[t.parent[i]]
		i = t.parent[i]
	}
	return i
}

func (t *Tree) listCandidates(reach int) {
	t.locate()
	near := t.near[:0]
	inside := uint64(2)<<uint(t.town.N) - 2
	for i := seat(1); int(i) <= t.town.K; i++ {
		n := &t.nodes[i]
		for _, j := range n.link {
			if grid.Gap(n.at, t.nodes[j].at) >= reach && j > i {
				near = append(near, candidate{pair: pair{i, j}})
			}
		}
		row, col := int(n.at.Row()), int(n.at.Col())
		window := (uint64(2)<<uint(min(col+reach, 62)) - 1<<uint(max(col-reach, 0))) & inside
		columns := window &^ (2<<uint(col) - 1)
		for last := min(row+reach, t.town.N); row <= last; row++ {
			for b := t.taken[uint8(row)] & columns; b != 0; b &= b - 1 {
				near = append(near, candidate{pair: pair{i, t.seatAt[grid.Offset(row, bits.TrailingZeros64(b))]}})
			}
			columns = window
		}
	}
	t.near = near
}

// sortCandidates sorts by counting, which is why costs are rounded to ranks.
func (t *Tree) sortCandidates(noise anneal.Heat) {
	var start [257]int32
	const ranksPerGap, zeroRank = 24, 64
	scale := ranksPerGap << 16 / max(t.price, int(noise), 64)
	for i := range t.near {
		c := &t.near[i]
		cost := t.edge(&t.nodes[c.a], &t.nodes[c.b]) - noise.Allowance(t.rand.Next())
		c.rank = uint8(min(max(cost*scale>>16+zeroRank, 0), 255))
		start[int(c.rank)+1]++
	}
	for rank := range 256 {
		start[rank+1] += start[rank]
	}
	if cap(t.sorted) < len(t.near) {
		t.sorted = make([]pair, cap(t.near))
	}
	t.sorted = t.sorted[:len(t.near)]
	for _, c := range t.near {
		t.sorted[start[c.rank]] = c.pair
		start[c.rank]++
	}
}
