package exact

import (
	"math"
	"math/bits"

	"quench/pkg/solver/internal/grid"
)

// A mark is what the last markCutVertices found out about an occupied cell.
// Marks go out of date, so they only ever rule a move out; canVacate makes the exact test.
type mark struct {
	order uint16 // of the first visit, along the contours
	// A cut vertex, or articulation point, is a cell without which the cluster is disconnected.
	// The part that it cuts off has the orders from first to first+size-1. Any other cell has a size of 0.
	first, size uint16
	last        uint16 // the order of the latest visit
}

func (m mark) cut() bool { return m.size != 0 }

// makeCut marks a cell as a cut vertex of which no bypass is known.
func (m *mark) makeCut() { m.first, m.size = math.MaxUint16, 1 }

// cutMarks holds the cluster's cut vertices, as last computed.
type cutMarks struct {
	marks    [grid.Size]mark
	untraced [grid.Size]grid.Ring // the directions in which a contour has yet to leave a cell
	stale    int                  // individuals swept since then

	reached [grid.Size]uint8     // 1 if the last search by Connected got to the cell
	queue   [grid.Size]grid.Cell // the cells of the last search, by Connected or canVacate
}

// markCutVertices traces every contour of the cluster, the outer one first. A cut vertex is a cell that one contour visits twice.
// Unlike a depth-first search, that has no branch to mispredict.
func (b *Board) markCutVertices() {
	everyone, top := b.at[1:b.inst.K+1], grid.Nowhere
	for _, c := range everyone {
		b.marks[c], b.untraced[c], top = mark{}, outlines[b.ring[c]].exitSet, min(top, c)
	}
	// The first cell in reading order has the outside above it, and so the contour that comes from there is the outer one.
	order := b.trace(setOut(top, turns[b.ring[top]][3].heading), 1)
	for _, c := range everyone {
		for b.untraced[c] != 0 {
			order = b.trace(setOut(c, grid.Dir(bits.TrailingZeros8(uint8(b.untraced[c])))), order)
		}
	}
	b.stale = 0
}

// trace marks the cells of one contour with the orders from start on, and returns the next order.
func (b *Board) trace(w tracer, start uint16) uint16 {
	order := start
	for ; b.untraced[w.at]>>(w.heading%8)&1 != 0; w = b.advance(w) {
		b.untraced[w.at] &^= 1 << (w.heading % 8)
		m := b.marks[w.at]
		if m.last >= start {
			m.first, m.size = m.last+1, order-m.last-1
		}
		if m.order == 0 {
			m.order = order
		}
		m.last = order
		b.marks[w.at] = m
		order++
	}
	return order
}

// shortLoop is the most steps that the tracers of a short loop take together.
const shortLoop = 24

// openLoop marks the cells of a loop that is about to be opened as cut vertices, but for those with a single side.
// Or each would find that out for itself, by a long search. A short loop is left alone: its cells often lie on others too.
func (b *Board) openLoop(cells []grid.Cell) {
	if len(cells) <= shortLoop {
		return
	}
	for _, c := range cells {
		b.marks[c].size |= uint16(outlines[b.ring[c]].sides+2) >> 2
	}
}

// bypasses reports whether the empty cell c touches both parts that a cut vertex holds together. That one must be lifted.
func (b *Board) bypasses(c grid.Cell, cut mark) bool {
	var parts uint8
	for _, offset := range around(b.ring[c]) {
		part := uint8(1)
		if b.marks[c+offset].order-cut.first < cut.size {
			part = 2
		}
		parts |= part * b.present(c+offset)
	}
	return parts == 3
}

// Connected reports whether everyone is in one cluster, by a breadth-first search. The moves ensure that, but a wrong answer
// would cost a whole file, and looking costs microseconds.
func (b *Board) Connected() bool {
	for _, c := range b.at[1 : b.inst.K+1] {
		b.reached[c] = 0
	}
	end := uint16(1)
	b.queue[0], b.reached[b.at[1]] = b.at[1], 1
	for i := uint16(0); i < end; i++ {
		c := b.queue[i]
		for _, offset := range around(b.ring[c]) {
			n := c + offset
			b.queue[end] = n
			end += uint16(b.present(n) &^ b.reached[n])
			b.reached[n] = 1
		}
	}
	return int(end) == b.inst.K
}
