package elastic

import (
	"math"

	"quench/pkg/solver/internal/grid"
)

// A market sets the price of a missing cell.
//
// One price will not do: the gaps would gather where cells are hardest to fill, and stick there,
// while the rest of the tree froze for want of them. So, as in an auction, a gap bids up the
// premium where it stands until someone takes it, and the premiums spread along the tree.
type market struct {
	price float64
	drift float32 // what the next survey must take off each premium to keep their mean at zero
	gappy []edge  // those with a gap at the last survey, once from each end
}

const (
	minPrice = 10
	maxPrice = 500_000 // above what any walk costs
	maxBid   = 4       // cells of gap at one seat that count
)

// survey lists the gaps, lets them bid, and returns their sum.
func (t *Tree) survey() int {
	t.gappy = t.gappy[:0]
	price, bid, spread := float32(t.price), float32(t.set.Bid), float32(t.set.Spread)
	floor := int(t.price / 8) // or gaps would be free somewhere, and never close
	total, bids, premiums := 0, 0, float32(0)
	for i := seat(t.size); i != none; i-- {
		n := &t.nodes[i]
		a, b, c, d := &t.nodes[n.link[0]], &t.nodes[n.link[1]], &t.nodes[n.link[2]], &t.nodes[n.link[3]]
		gap := grid.Gap(n.at, a.at) + grid.Gap(n.at, b.at) + grid.Gap(n.at, c.at) + grid.Gap(n.at, d.at)
		inflow := a.premium + b.premium + c.premium + d.premium - float32(n.degree)*n.premium
		n.premium += spread*inflow + bid*float32(min(gap, maxBid)) - t.drift
		n.price = int32(min(max(int(price*(1+n.premium)), floor), maxPrice))
		total, bids, premiums = total+gap, bids+min(gap, maxBid), premiums+n.premium
		if gap > 0 {
			for _, j := range n.link {
				if grid.Gap(n.at, t.nodes[j].at) > 0 {
					t.gappy = append(t.gappy, edge{i, j})
				}
			}
		}
	}
	t.drift = (premiums + bid*float32(bids)) / float32(t.size)
	return total / 2
}

// steer moves the price against the miss between the excess gap, which those who wait
// cannot fill, and the one that the schedule wants. The pace is the progress since the last call.
func (t *Tree) steer(excess, progress, pace float64) {
	want := float64(t.town.K) * (t.set.LastGaps + t.set.Gaps*math.Pow(1-progress, t.set.GapShape))
	miss := (excess - want) / (math.Abs(excess) + want + t.set.Leeway*float64(len(t.waiting())) + 0.5)
	// With the root, a short run still moves the price far enough, and a long one does not make it swing.
	t.scalePrice(math.Exp(t.set.Steer * math.Sqrt(math.Min(pace, 0.05)) * miss))
}

func (t *Tree) scalePrice(factor float64) {
	t.price = math.Min(math.Max(t.price*factor, minPrice), maxPrice)
}
