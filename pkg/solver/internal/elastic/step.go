package elastic

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// Steps are the hottest code of the phase, so a step weighs all eight directions at once, with a
// small number for each packed into the bytes or the 16-bit lanes of a word.
const (
	eachByte = 0x0101010101010101
	eachLane = 0x0001000100010001

	// These limits keep the cost of a step and its allowance within a lane.
	lanePrice = 4000
	laneHeat  = 1800
)

// A slope is a class of offsets: those whose distance changes alike with a step in each direction.
// Slope 0 is flat, and is that of every offset to grid.Nowhere.
type slope uint8

var (
	gapSlope, walkSlope [grid.Size]slope

	gapChange  [256]uint64                    // a byte for each direction
	walkChange [16]struct{ even, odd uint64 } // a lane for each direction

	// astray holds the directions that are not the best way to close a gap.
	astray [256]grid.Ring
	// homeward holds two offsets in a ring that shorten a walk most, or zeros if the ring is empty.
	homeward [16][256][2]grid.Cell
	// pick holds the offsets in a ring, and zero, about equally often.
	pick [256][16]grid.Cell
	// freeRing turns the nine bits of a 3×3 block of taken cells into the free directions.
	freeRing [512]grid.Ring
)

// step moves n to a random cell next to it that it can afford, if that is free, or leaves it.
// It has no branch to mispredict.
func (t *Tree) step(n *node, allowance cost, r anneal.Bits) {
	at := n.at
	const bias = 8 // keeps the bytes positive
	gaps := bias*eachByte +
		gapChange[gapSlope[at-t.nodes[n.link[0]].at]] + gapChange[gapSlope[at-t.nodes[n.link[1]].at]] +
		gapChange[gapSlope[at-t.nodes[n.link[2]].at]] + gapChange[gapSlope[at-t.nodes[n.link[3]].at]]
	walks := &walkChange[walkSlope[at-n.home]%16]
	price, weight := uint64(min(int(n.price), lanePrice)), uint64(stepCost[n.power])

	// A lane keeps its top bit if its step takes no more than the allowance from it.
	funds := (1<<15 + bias*price + uint64(allowance)) * eachLane
	even := funds - price*(gaps&(0xff*eachLane)) - weight*walks.even
	odd := funds - price*(gaps>>8&(0xff*eachLane)) - weight*walks.odd
	const gather = 1<<48 | 1<<34 | 1<<20 | 1<<6
	affordable := grid.Ring((even>>15&eachLane | odd>>14&(eachLane<<1)) * gather >> 48)

	offset := pick[affordable][r%16]
	t.place(n, at+offset&(grid.Cell(t.taken[at+offset])-1))
}

func init() {
	for s, change := range classify(&walkSlope, grid.Steps) {
		for lane := range uint(4) {
			walkChange[s].even += uint64(change[2*lane]) << (16 * lane)
			walkChange[s].odd += uint64(change[2*lane+1]) << (16 * lane)
		}
		for ring := range 256 {
			if best := offsets(change.lowest(grid.Ring(ring))); ring != 0 {
				homeward[s][ring] = [2]grid.Cell{best[0], best[len(best)-1]}
			}
		}
	}
	for s, change := range classify(&gapSlope, crowdedGap) {
		for d := range uint(8) {
			gapChange[s] += uint64(change[d]) << (8 * d)
		}
		astray[s] = ^change.lowest(0xff)
	}
	for ring := range pick {
		options := append(offsets(grid.Ring(ring)), 0)
		for i := range pick[ring] {
			pick[ring][i] = options[(i+ring)%len(options)]
		}
	}
	for block := range freeRing {
		for d, bit := range [8]uint{0, 1, 2, 5, 8, 7, 6, 3} {
			freeRing[block] |= grid.Ring(^block >> bit & 1 << uint(d))
		}
	}
}

// crowdedGap is grid.Gap, but makes a step on to the edge's other end dear, so that few are wasted on it.
func crowdedGap(a, b grid.Cell) int {
	if a == b {
		return 2
	}
	return grid.Gap(a, b)
}

// changes tells how a distance changes with a step in each direction.
type changes [8]int8

// classify fills in the slope of every offset between cells of the grid, and returns the slopes' changes.
func classify(slopes *[grid.Size]slope, distance func(a, b grid.Cell) int) []changes {
	list, known := []changes{{}}, map[changes]slope{}
	for _, offset := range grid.Spiral {
		var change changes
		for d, step := range grid.Around {
			change[d] = int8(distance(offset+step, 0) - distance(offset, 0))
		}
		if known[change] == 0 && grid.Gap(offset, 0) < 60 {
			known[change] = slope(len(list))
			list = append(list, change)
		}
		slopes[offset] = known[change]
	}
	return list
}

// lowest returns the directions among the given ones whose change is least.
func (c changes) lowest(among grid.Ring) (best grid.Ring) {
	least := int8(127)
	for d := range grid.Dir(8) {
		if change := c[d]; among>>d&1 != 0 && change <= least {
			if change < least {
				least, best = change, 0
			}
			best |= 1 << d
		}
	}
	return best
}

func offsets(ring grid.Ring) (list []grid.Cell) {
	for d := range grid.Dir(8) {
		if ring>>d&1 != 0 {
			list = append(list, grid.Around[d])
		}
	}
	return list
}
