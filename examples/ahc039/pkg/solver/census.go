package solver

import (
	"slices"

	"contest/pkg/fishing"
)

const (
	strip = 120 // the number of fish in each vertical strip
	cell  = 256 // the side of a cell in the rough table
	cells = fishing.Side/cell + 1
)

// A census counts the mackerel less the sardines below and to the left of any point, in constant time.
//
// It is a table of two-dimensional prefix sums over the fishes' ranks. A whole one would take 200 MB, so it has two
// levels: one for the whole strips to the left of the point, and one for the strip that the point is in.
// Even those miss the processor's cache, so a hot search, which needs no detail, counts on a grid of cells instead.
type census struct {
	rough bool // count by the grid
	grid  [cells][cells]int16

	taken  [2][fishing.Side/64 + 1]uint64 // by axis: the set of coordinates on which a fish lies
	rank   [2][fishing.Side + 1]int16     // by axis and coordinate: how many fish lie before it
	strips [][]stripSum                   // by strip, and rank in y
	within [][strip + 1]int8              // by rank in x, and rank in y within the strip
}

type stripSum struct {
	left int16 // the count in all earlier strips
	rank uint8 // how many of this strip's fish lie below
}

type fish struct {
	at    fishing.Point
	worth int8
	x     int // its rank in x
}

func newCensus(sea fishing.Sea) *census {
	var all []fish
	for _, p := range sea.Mackerel {
		all = append(all, fish{at: p, worth: 1})
	}
	for _, p := range sea.Sardines {
		all = append(all, fish{at: p, worth: -1})
	}
	c := &census{strips: make([][]stripSum, len(all)/strip+1), within: make([][strip + 1]int8, len(all)+1)}
	c.sortAlong(0, all)
	for i := range all {
		all[i].x = i
	}
	c.sortAlong(1, all)
	for s := range c.strips {
		sums, first := make([]stripSum, len(all)+1), s*strip
		for y, f := range all {
			sum := sums[y]
			if f.x < first {
				sum.left += int16(f.worth)
			} else if f.x < first+strip {
				for x := first; x < min(first+strip, len(c.within)); x++ {
					c.within[x][sum.rank+1] = c.within[x][sum.rank]
					if f.x < x {
						c.within[x][sum.rank+1] += f.worth
					}
				}
				sum.rank++
			}
			sums[y+1] = sum
		}
		c.strips[s] = sums
	}
	for i := range c.grid {
		for j := range c.grid[i] {
			middle := func(i int) int32 { return int32(min(i*cell+cell/2, fishing.Side)) }
			c.grid[i][j] = int16(c.count(middle(i), middle(j)))
		}
	}
	return c
}

// sortAlong sorts the fish along an axis, and fills in that axis's tables.
func (c *census) sortAlong(axis int, all []fish) {
	slices.SortFunc(all, func(a, b fish) int { return a.at[axis] - b.at[axis] })
	before := 0
	for v := range c.rank[axis] {
		c.rank[axis][v] = int16(before)
		for ; before < len(all) && all[before].at[axis] == v; before++ {
			c.taken[axis][v/64] |= 1 << (v % 64)
		}
	}
}

// count returns the mackerel less the sardines whose coordinates are both below x and y.
func (c *census) count(x, y int32) int {
	if c.rough {
		return int(c.grid[uint32(x)/cell][uint32(y)/cell])
	}
	rank := uint(c.rank[0][x])
	sum := c.strips[rank/strip][c.rank[1][y]]
	return int(sum.left) + int(c.within[rank][sum.rank])
}

// snap returns a coordinate near v that is in the sea and clear of fish. A net drawn on such lines has no fish on
// an edge, so the census is exact for it.
func (c *census) snap(axis int, v int32) int32 {
	u := uint32(max(0, min(v, fishing.Side)))
	for u > 0 && c.taken[axis&1][u/64]>>(u%64)&1 != 0 {
		u--
	}
	return int32(u)
}
