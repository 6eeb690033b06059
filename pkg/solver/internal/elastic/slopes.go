package elastic

import "quench/pkg/solver/internal/grid"

// A slope is a discrete gradient: a class of offsets whose distance changes alike with a step in each direction.
// Slope 0 is flat, and is that of every offset to grid.Nowhere.
type slope uint8

var (
	gapSlope, walkSlope [grid.Size]slope

	// notClosing holds the directions that are not the best way to close a gap.
	notClosing [256]grid.Ring
	// bestSteps holds two offsets in a ring that shorten a walk most, or zeros if the ring is empty.
	bestSteps [16][256][2]grid.Cell
	// stepEffects holds what a step in each direction does, by slope.
	stepEffects [8]struct {
		walk, gap [256]int32 // how it changes these
		otherEnd  [256]int32 // how it changes a gap, if the other end takes it
		refund    [256]int32 // blocked, if one end steps on to the cell of the other, which that leaves if both step
	}
	// freeRing turns the nine bits of a 3×3 block of taken cells into the free directions.
	freeRing [512]grid.Ring
)

func init() {
	for s, change := range classify(&walkSlope, grid.Steps) {
		for d := range change {
			stepEffects[d].walk[s] = int32(change[d])
		}
		for ring := range 256 {
			if best := offsets(change.lowest(grid.Ring(ring))); ring != 0 {
				bestSteps[s][ring] = [2]grid.Cell{best[0], best[len(best)-1]}
			}
		}
	}
	for s, change := range classify(&gapSlope, crowdedGap) {
		notClosing[s] = ^change.lowest(0xff)
		for d := range change {
			e, back := &stepEffects[d], change[(d+4)%8]
			if e.gap[s], e.otherEnd[s] = int32(change[d]), int32(back); max(change[d], back) == crowded {
				e.refund[s] = blocked
			}
		}
	}
	for block := range freeRing {
		for d, bit := range [8]uint{0, 1, 2, 5, 8, 7, 6, 3} {
			freeRing[block] |= grid.Ring(^block >> bit & 1 << uint(d))
		}
	}
}

// crowded is more than any step changes a gap.
const crowded = 2

// crowdedGap is grid.Gap, but makes the edge's other end dear, since that cell is taken.
func crowdedGap(a, b grid.Cell) int {
	if a == b {
		return crowded
	}
	return grid.Gap(a, b)
}

// changes tells how a distance changes with a step in each direction.
type changes [8]int8

// classify fills in the slope of every offset between cells of the grid, and returns the slopes' changes.
func classify(slopes *[grid.Size]slope, distance func(a, b grid.Cell) int) []changes {
	list, known := []changes{{}}, map[changes]slope{}
	for _, offset := range grid.ByDistance {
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
