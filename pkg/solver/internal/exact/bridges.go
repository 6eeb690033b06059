package exact

import "quench/pkg/solver/internal/grid"

// A mark is what the last survey found out about an occupied cell.
// Marks go out of date, so they only ever rule a move out; canVacate has the last word.
type mark struct {
	order uint16 // in a depth-first tour, from 1
	// A bridge is a cell without which the cluster falls apart.
	// The part that falls off has the orders from first to first+size-1.
	bridge      bool
	first, size uint16
}

// A surveyor knows, or lately knew, which cells hold the cluster together.
type surveyor struct {
	marks  [grid.Size]mark
	toured uint16
	stale  int // turns since the last survey
}

// survey tours the cluster and marks its bridges.
func (b *Board) survey() {
	for _, c := range b.at[1 : b.town.K+1] {
		b.marks[c] = mark{}
	}
	b.toured, b.stale = 0, 0
	root := b.at[1+b.rand.Next().Below(b.town.K)]
	b.explore(root)
	b.marks[root].bridge = false // its first child always seems to hang on it
}

// explore tours what can be reached from c, and returns the lowest order that any of it touches.
func (b *Board) explore(c grid.Cell) uint16 {
	b.toured++
	m := &b.marks[c]
	m.order = b.toured
	lowest := m.order
	s := &b.squares[c]
	for _, offset := range touching[s.ring][:s.count] {
		order := b.marks[c+offset].order
		if order == 0 {
			before := b.toured
			if order = b.explore(c + offset); order >= m.order {
				m.bridge, m.first, m.size = true, before+1, b.toured-before
			}
		}
		if order < lowest {
			lowest = order
		}
	}
	return lowest
}

// bypasses reports whether the empty cell c touches both parts that the lifted bridge held together.
func (b *Board) bypasses(c grid.Cell, bridge mark) bool {
	var parts uint8
	for _, offset := range around(b.squares[c].ring) {
		part := uint8(1)
		if b.marks[c+offset].order-bridge.first < bridge.size {
			part = 2
		}
		parts |= part * b.squares[c+offset].present()
	}
	return parts == 3
}

// Whole reports whether everyone is in one cluster. The moves see to that, but a wrong answer
// would cost a whole file, and looking costs microseconds.
func (b *Board) Whole() bool {
	b.survey()
	return int(b.toured) == b.town.K
}
