package beam

import "math"

// A step is a move with what it leads to.
type step[Move any] struct {
	cost   float64
	hash   uint64
	serial int32 // breaks ties
	from   int32 // in an offer, the index of its state; once it is made, its node in the history
	move   Move
}

func (a *step[Move]) before(b *step[Move]) bool {
	return a.cost < b.cost || a.cost == b.cost && a.serial < b.serial
}

// A pool keeps the best offers of a turn, one for each hash. It lets twice the width gather and then
// drops the worse half at once, which is quicker than a heap and leaves no holes in the hash table.
type pool[Move any] struct {
	offers []step[Move]
	slots  []int32 // open addressing: 1 + an index of offers, or 0
	width  int
	bound  float64 // no offer of this cost or more can survive
	serial int32
}

func (p *pool[Move]) reset(width int) {
	p.offers, p.slots, p.width, p.bound, p.serial = p.offers[:0], p.slots[:8*width], width, math.Inf(1), 0
	p.index()
}

func (p *pool[Move]) index() {
	clear(p.slots)
	for i := range p.offers {
		*p.slot(p.offers[i].hash) = int32(i + 1)
	}
}

// slot returns the slot that holds a hash, or else the empty one where it belongs.
func (p *pool[Move]) slot(hash uint64) *int32 {
	const golden = 0x9e3779b97f4a7c15
	for i := int((hash ^ hash>>32) * golden >> 32 * uint64(len(p.slots)) >> 32); ; i++ {
		if i == len(p.slots) {
			i = 0
		}
		if at := p.slots[i]; at == 0 || p.offers[at-1].hash == hash {
			return &p.slots[i]
		}
	}
}

func (p *pool[Move]) add(offer step[Move]) {
	p.serial++
	offer.serial = p.serial
	slot := p.slot(offer.hash)
	if *slot != 0 {
		if observed {
			p.observeDuplicate()
		}
		if duplicate := &p.offers[*slot-1]; offer.cost < duplicate.cost {
			*duplicate = offer
		}
		return
	}
	p.offers = append(p.offers, offer)
	*slot = int32(len(p.offers))
	if len(p.offers) == 2*p.width {
		partialSort(p.offers, p.width-1, p.width)
		p.offers, p.bound = p.offers[:p.width], p.offers[p.width-1].cost
		p.index()
	}
}

// best returns the survivors in order. The pool then needs a reset.
func (p *pool[Move]) best() []step[Move] {
	n := min(len(p.offers), p.width)
	partialSort(p.offers, 0, n)
	return p.offers[:n]
}

// partialSort is a quicksort that finishes only steps[from:to], with all better steps before them and all worse after.
func partialSort[Move any](steps []step[Move], from, to int) {
	for len(steps) > 1 && from < len(steps) && to > 0 {
		// The serials scatter the pivot, so that no pattern of costs is slow every time.
		last := len(steps) - 1
		pivot := int(uint32(steps[last/2].serial) * 0x9e3779b1 >> 8 % uint32(len(steps)))
		steps[pivot], steps[last] = steps[last], steps[pivot]
		n := 0
		for i := range steps[:last] {
			if steps[i].before(&steps[last]) {
				steps[i], steps[n] = steps[n], steps[i]
				n++
			}
		}
		steps[n], steps[last] = steps[last], steps[n]
		partialSort(steps[:n], from, to)
		steps, from, to = steps[n+1:], from-n-1, to-n-1
	}
}
