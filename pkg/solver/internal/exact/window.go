package exact

import (
	"encoding/binary"

	"quench/pkg/solver/internal/grid"
)

// A window is a bitboard of the 8×8 cells about a centre, from three rows and columns before it to four after.
// It has a byte for each column, and in that a bit for each row.
type window uint64

const (
	topRow    window = 0x0101010101010101
	bottomRow        = topRow << 7

	// windowRadius is the most steps from its centre that a window covers, all but two cells.
	windowRadius = 4
	toCorner     = 3*grid.Row + 3
)

var (
	// inWindow holds the offset of each bit from the centre.
	inWindow [64]grid.Cell
	// diamond holds the cells within so many steps of the centre.
	diamond [256]window
)

func init() {
	for bit := range inWindow {
		inWindow[bit] = grid.Offset(bit%8, bit/8) - toCorner
		for radius := grid.Steps(inWindow[bit], 0); radius < len(diamond); radius++ {
			diamond[radius] |= 1 << uint(bit)
		}
	}
}

// A bitmap holds the cluster's shape so that one load reads any window.
type bitmap struct {
	// columns has a byte for each cell, with a bit for each of the seven cells above it, from the top, and one for itself.
	columns [grid.Size + 8]uint8
}

// plot puts c into the bitmap, or takes it out. Its remainder changes nothing, but spares the bounds checks.
func (m *bitmap) plot(c grid.Cell) {
	top := int(c % (64 * grid.Row))
	m.columns[top+7*int(grid.Row)] ^= 1
	m.columns[top+6*int(grid.Row)] ^= 2
	m.columns[top+5*int(grid.Row)] ^= 4
	m.columns[top+4*int(grid.Row)] ^= 8
	m.columns[top+3*int(grid.Row)] ^= 16
	m.columns[top+2*int(grid.Row)] ^= 32
	m.columns[top+int(grid.Row)] ^= 64
	m.columns[top] ^= 128
}

// redraw makes the bitmap that of a layout.
func (m *bitmap) redraw(layout grid.Layout) {
	clear(m.columns[:72*grid.Row])
	for _, c := range layout[1:] {
		m.plot(c)
	}
}

// about returns the occupied cells about a centre.
func (m *bitmap) about(centre grid.Cell) window {
	return window(binary.LittleEndian.Uint64(m.columns[centre+7*grid.Row-toCorner:]))
}

// These return the cells whose neighbour in that direction is one of w.

func (w window) up() window    { return w &^ bottomRow << 1 }
func (w window) down() window  { return w &^ topRow >> 1 }
func (w window) left() window  { return w << 8 }
func (w window) right() window { return w >> 8 }

// frontier returns the empty cells that touch one of w.
func (w window) frontier() window {
	tall := w | w.up() | w.down()
	return (tall | tall.left() | tall.right()) &^ w
}

// bridges returns the empty cells that have two sides or more: those that join parts of w that do not touch there.
func (w window) bridges() window {
	up, down, left, right := w.up(), w.down(), w.left(), w.right()
	a, b := (left|up.left())&^up, (up|up.right())&^right
	c, d := (right|down.right())&^down, (down|down.left())&^left
	return (a&b | c&d | (a|b)&(c|d)) &^ w
}
