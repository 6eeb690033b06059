package elastic

import "quench/pkg/solver/internal/grid"

// lanes holds a small signed number for each of the eight directions, in 16 bits each,
// so that one addition or multiplication works on four directions at once.
type lanes struct{ lo, hi uint64 }

const eachLane = 0x0001000100010001

// A slope tells how a distance changes with a step in each direction.
type slope struct {
	change lanes
	// For a gap: the directions that are not the best way to the edge's other end.
	astray grid.Ring
}

var (
	// gapSlope and walkSlope give an offset's index in slopes. Index 0 is flat.
	gapSlope, walkSlope [grid.Size]uint8
	slopes              [256]slope

	// freeRing turns the nine bits of a 3×3 block of taken cells into the free directions.
	freeRing [512]grid.Ring

	// pick[ring][i] is, for random i, a random offset among those in the ring and zero.
	pick [256][16]grid.Cell

	// homeward[walkSlope][ring] holds the two offsets in the ring that lead nearest to home.
	homeward [16][256][2]grid.Cell
)

func init() {
	known := map[[8]int8]uint8{{}: 0}
	classify := func(from grid.Cell, distance func(a, b grid.Cell) int) uint8 {
		var change [8]int8
		for d, step := range grid.Around {
			change[d] = int8(distance(from+step, 0) - distance(from, 0))
		}
		index, ok := known[change]
		if !ok {
			index = uint8(len(known))
			known[change] = index
			slopes[index] = newSlope(change)
		}
		return index
	}
	each := func(table *[grid.Size]uint8, distance func(a, b grid.Cell) int) {
		for rows := -60; rows <= 60; rows++ {
			for cols := -60; cols <= 60; cols++ {
				table[grid.Offset(rows, cols)] = classify(grid.Offset(rows, cols), distance)
			}
		}
	}
	each(&walkSlope, grid.Steps)
	for change, index := range known {
		for ring := range 256 {
			homeward[index][ring] = lowest(change, grid.Ring(ring))
		}
	}
	each(&gapSlope, grid.Gap)

	for block := range freeRing {
		for d, bit := range [8]uint{0, 1, 2, 5, 8, 7, 6, 3} {
			freeRing[block] |= grid.Ring(^block >> bit & 1 << d)
		}
	}
	for ring := range pick {
		var options []grid.Cell
		for d, step := range grid.Around {
			if ring>>d&1 != 0 {
				options = append(options, step)
			}
		}
		options = append(options, 0)
		for i := range pick[ring] {
			pick[ring][i] = options[(i+ring)%len(options)]
		}
	}
}

func newSlope(change [8]int8) slope {
	var s slope
	least := change[0]
	for d := range 4 {
		s.change.lo += uint64(change[d]) << (16 * d)
		s.change.hi += uint64(change[d+4]) << (16 * d)
		least = min(least, change[d], change[d+4])
	}
	for d := range change {
		if change[d] > least {
			s.astray |= 1 << d
		}
	}
	return s
}

// lowest returns the offsets of the first and the last direction in the ring whose change is least.
// For an empty ring they are zero.
func lowest(change [8]int8, ring grid.Ring) (best [2]grid.Cell) {
	least := int8(127)
	for d, step := range grid.Around {
		if ring>>d&1 == 0 || change[d] > least {
			continue
		}
		if change[d] < least {
			least, best[0] = change[d], step
		}
		best[1] = step
	}
	return best
}
