package exact

import "quench/pkg/solver/internal/grid"

// A mark is what the last markCutVertices found out about an occupied cell.
// Marks go out of date, so they only ever rule a move out; canVacate makes the exact test.
type mark struct {
	order uint16 // in a depth-first search, from 1
	// A cut vertex, or articulation point, is a cell without which the cluster is disconnected.
	// The part that it cuts off has the orders from first to first+size-1.
	cut         bool
	first, size uint16
}

// cutMarks holds the cluster's cut vertices, as last computed.
type cutMarks struct {
	marks   [grid.Size]mark
	visited uint16
	stale   int // individuals swept since then
}

// markCutVertices finds the cut vertices by Hopcroft and Tarjan's depth-first search.
func (b *Board) markCutVertices() {
	for _, c := range b.at[1 : b.inst.K+1] {
		b.marks[c] = mark{}
	}
	b.visited, b.stale = 0, 0
	root := b.at[1+b.rand.Next().Below(b.inst.K)]
	b.visit(root)
	b.marks[root].cut = false // its first child always seems to hang on it
}

// visit searches what can be reached from c, and returns its low point: the lowest order that any of it touches.
func (b *Board) visit(c grid.Cell) uint16 {
	b.visited++
	m := &b.marks[c]
	m.order = b.visited
	lowest := m.order
	s := &b.squares[c]
	for _, offset := range touching[s.ring][:s.count] {
		order := b.marks[c+offset].order
		if order == 0 {
			before := b.visited
			if order = b.visit(c + offset); order >= m.order {
				m.cut, m.first, m.size = true, before+1, b.visited-before
			}
		}
		if order < lowest {
			lowest = order
		}
	}
	return lowest
}

// bypasses reports whether the empty cell c touches both parts that a cut vertex holds together.
func (b *Board) bypasses(c, vertex grid.Cell, cut mark) bool {
	var parts uint8
	power := b.squares[vertex].power
	b.squares[vertex].power = 0 // so that it is not present
	for _, offset := range around(b.squares[c].ring) {
		part := uint8(1)
		if b.marks[c+offset].order-cut.first < cut.size {
			part = 2
		}
		parts |= part * b.squares[c+offset].present()
	}
	b.squares[vertex].power = power
	return parts == 3
}

// Connected reports whether everyone is in one cluster. The moves ensure that, but a wrong answer
// would cost a whole file, and looking costs microseconds.
func (b *Board) Connected() bool {
	b.markCutVertices()
	return int(b.visited) == b.inst.K
}
