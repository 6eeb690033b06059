package elastic

import (
	"math"

	"quench/pkg/solver/internal/grid"
)

// quorum returns how many belong in the tree at a point of progress.
func (t *Tree) quorum(progress float64) int {
	grown := math.Pow(math.Min(progress/t.set.GrownAt, 1), t.set.GrowthShape)
	waiting := (1 - math.Min(t.set.Founders, 1)) * (1 - grown) * float64(t.town.K-2)
	return t.town.K - int(waiting)
}

// nearest returns the seat that is nearest to c.
func (t *Tree) nearest(c grid.Cell) seat {
	best := math.MaxInt32
	for i := 1; i <= t.size; i++ {
		best = min(best, grid.Steps(t.nodes[i].at, c)<<16|i)
	}
	return seat(best)
}

// grow admits those who are due, as far as there is room beside the tree.
func (t *Tree) grow(progress float64) {
	for quorum := t.quorum(progress); t.size < quorum && t.admit(); {
		// Keep up with the tree's changes, a few at a time.
		for k := min(len(t.waiting()), 3); k > 0; k-- {
			n := &t.waiting()[t.rand.Next().Below(len(t.waiting()))]
			t.seatOf[n.who] = t.nearest(n.home)
		}
	}
}

// admit puts the weakest of those who wait where it costs least: into a gap, or else beside a seat.
func (t *Tree) admit() bool {
	i := seat(t.size + 1)
	n := &t.nodes[i]
	least, into := cost(math.MaxInt32), edge{}
	consider := func(e edge) {
		if c, price := t.insertion(n, e, 0); price < least && t.taken[c] == 0 && t.has(e) {
			least, into, n.at = price, e, c
		}
	}
	for _, gap := range t.gappy {
		consider(gap)
	}
	consider(edge{t.seatOf[n.who], none})
	for j := seat(t.size); into.a == none; j-- {
		if j == none {
			return false
		}
		consider(edge{j, none})
	}
	t.size++
	t.seatOf[n.who], t.taken[n.at] = i, 1
	t.splice(i, into)
	return true
}
