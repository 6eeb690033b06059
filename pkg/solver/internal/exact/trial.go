package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A trial is a move that has been drawn, but not yet made.
//
// Most simple moves fail on their walks, and which ones is unpredictable. So a first loop, without branches,
// draws one for everybody and lists those that may be affordable. Only these have their contact costed.
// All that are drawn count as tried, or `quench run --observe` would take the search for hotter than it is.
type trial struct {
	who       grid.ID
	to        grid.Cell
	allowance units
	ring      grid.Ring // about the mover, when a slide was drawn
}

// swaps tries to let each of some individuals trade places with one whose home is near its own.
func (b *Board) swaps(active []grid.ID) {
	n := uint16(0)
	for _, who := range active {
		anneal.Trying("swap")
		r := b.rand.Next()
		partner := b.inst.Near[who][r>>16%grid.Neighbours]
		from, to, allowance := b.at[who], b.at[partner], b.allowance(r)
		hope := (b.tally[from].sum() + b.tally[to].sum()) * b.set.ContactHope
		b.trials[n] = trial{who, to, allowance, 0}
		n += grid.NonNegative(allowance + hope + b.walked[from] + b.walked[to] - b.walk(who, to) - b.walk(partner, from))
	}
	for _, t := range b.trials[:n] {
		b.swap(b.at[t.who], t.to, t.allowance)
	}
}

// swap lets the occupants of two cells trade places, if that costs at most the allowance.
func (b *Board) swap(from, to grid.Cell, allowance units) {
	i, j, p, q := b.who[from], b.who[to], b.power[from], b.power[to]
	change := b.walk(i, to) + b.walk(j, from) - b.walked[from] - b.walked[to] + b.replaceCost(from, q) + b.replaceCost(to, p)
	// If the two touch, each replacement has counted their difference as gone.
	lost := (meeting[p][q] - oneNeighbour) * tally(grid.NonNegative(units(-grid.Gap(from, to))))
	if change += 2 * (contact[b.tally[from].count()+lost] + contact[b.tally[to].count()+lost]); change > allowance {
		return
	}
	anneal.Accepted(float64(change) / Unit)
	b.cost += int64(change)
	b.replace(from, q)
	b.replace(to, p)
	b.place(i, to)
	b.place(j, from)
}
