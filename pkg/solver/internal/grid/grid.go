// Package grid is the geometry that the solver's phases share.
//
// Cells and individuals are 16-bit numbers, and the arrays that they index have 65536 elements.
// So the hot loops need no bounds checks, and the pages that a case never touches cost nothing.
package grid

import "quench/pkg/scluster"

// A Cell is a place on the grid or, as the difference of two places, an offset.
// Rows lie far enough apart that every offset is a different number.
type Cell uint16

const (
	stride = 128
	reach  = 63 // no two cells, the border's included, are more rows or columns apart

	// Size is the length of an array indexed by Cell or ID.
	Size = 1 << 16

	// Row is the offset of one row down.
	Row Cell = stride
	up       = Size - stride

	// Nowhere is a cell that all distance tables put at zero from every real one.
	Nowhere Cell = 1 << 15
)

// An ID is an individual's number in the files, from 1. Zero is nobody.
type ID uint16

// A Layout gives the cell of each individual. Element 0 is unused.
type Layout []Cell

// Offset returns the offset of so many rows down and columns right.
func Offset(rows, cols int) Cell { return Cell(rows*stride + cols) }

// At returns the cell of p. Rows and columns count from 1, which leaves a border all round.
func At(p scluster.Point) Cell { return Offset(p.Row+1, p.Col+1) }

// Row returns the row of a cell on the grid, from 1.
func (c Cell) Row() int { return int(c / stride) }

// Col returns the column of a cell on the grid, from 1.
func (c Cell) Col() int { return int(c % stride) }

// Answer returns the layout in the problem's terms.
func (l Layout) Answer() scluster.Answer {
	a := make(scluster.Answer, len(l)-1)
	for i, c := range l[1:] {
		a[i] = scluster.Point{Row: c.Row() - 1, Col: c.Col() - 1}
	}
	return a
}

// A Dir is one of the eight directions, clockwise from the upper left. The odd ones are straight.
type Dir uint8

// A Ring is a set of directions, a bit for each.
type Ring uint8

var (
	// Around holds each direction's offset.
	Around = [8]Cell{up - 1, up, up + 1, 1, Row + 1, Row, Row - 1, Size - 1}

	// ByDistance lists the offsets between any two cells in order of Steps, from zero.
	ByDistance []Cell

	steps, gaps [Size]uint8
)

// Steps returns the Manhattan distance from a to b.
func Steps(a, b Cell) int { return int(steps[a-b]) }

// Gap returns how many cells it takes to join a and b.
func Gap(a, b Cell) int { return int(gaps[a-b]) }

// Within returns the offsets of at most so many steps.
func Within(radius int) []Cell { return ByDistance[:2*radius*(radius+1)+1] }

// Abs returns the absolute value of x.
func Abs(x int) int { return max(x, -x) }

// NonNegative is 1 if x is at least 0, and 0 if not, with no branch on any compiler.
func NonNegative(x int32) uint16 { return uint16(uint32(^x) >> 31) }

func init() {
	for far := range 2*reach + 1 {
		for rows := -min(far, reach); rows <= min(far, reach); rows++ {
			cols := far - Abs(rows)
			// The row has two offsets this far away, or one, or none.
			for col := -cols; col <= cols && cols <= reach; col += max(2*cols, 1) {
				c := Offset(rows, col)
				steps[c], gaps[c] = uint8(far), uint8(max(Abs(rows), cols, 1)-1)
				ByDistance = append(ByDistance, c)
			}
		}
	}
}
