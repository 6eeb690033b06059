package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A spanSpace is the working space of respan.
type spanSpace struct {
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
	if t.usesLeft--; t.usesLeft < 0 || noise == 0 {
		t.listPairs(reach)
	}
	t.listEdges()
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

// root takes its first steps blindly, since nearly all paths are that short and a loop's end is mispredicted.
func (t *Tree) root(i nodeID) nodeID {
	r := t.parent[t.parent[t.parent[i]]]
	for t.parent[r] != r {
		t.parent[r] = t.parent[t.parent[r]]
		r = t.parent[r]
	}
	t.parent[i] = r
	return r
}

// roomNear returns i or, if it has no link to spare, a node near it in the tree that has.
func (t *Tree) roomNear(i nodeID) nodeID {
	for t.nodes[i].degree == maxDegree {
		i = t.nodes[i].anyLink(t.rand.Next())
	}
	return i
}

// sortCandidates is a counting sort, which is why costs are rounded to ranks.
func (t *Tree) sortCandidates(noise anneal.Temperature) {
	const ranksPerGap, zeroRank = 12, 32
	scale, lcg := ranksPerGap<<16/int64(max(int(t.penalty), int(noise), 64)), quickRand(t.rand.Next())
	var start [257]int32
	for i := range t.candidates {
		c := &t.candidates[i]
		a, b := &t.nodes[c.a], &t.nodes[c.b]
		lcg = lcg.next()
		weight := cost(a.penalty+b.penalty)>>1*cost(grid.Gap(a.at, b.at)) + t.contact(a, b) - noise.Allowance(lcg.tenBits())
		rank := int32(int64(weight)*scale>>16) + zeroRank
		c.rank = uint8(255 + gain(rank-gain(rank)-255)) // clamped, without branches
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
