package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// Swaps and hops are the simplest chains, and far cheaper to try alone. Most fail on their walks, and which ones
// is unpredictable. So a first loop, without branches, draws one for everybody and lists those that may be affordable.

// A hop goes to one of the nearCells that lie within two steps, or at most maxHop steps from home.
const nearCells, maxHop = 12, 6

// A trial is a move that has been drawn, but not yet made.
type trial struct {
	who       grid.ID
	to        grid.Cell
	allowance int32
}

// nonNegative is 1 if x is at least 0, and 0 if not.
func nonNegative(x units) uint16 { return uint16(uint32(^x) >> 31) }

// swaps tries to let each of some individuals trade places with one whose home is near its own.
func (b *Board) swaps(active []grid.ID) {
	n := uint16(0)
	for _, who := range active {
		r := b.rand.Next()
		partner := b.inst.Near[who][r>>16%grid.Neighbours]
		from, to, allowance := b.at[who], b.at[partner], b.temp.Allowance(r)
		s, t := &b.squares[from], &b.squares[to]
		hope := (units(s.sum) + units(t.sum)) * b.set.ContactHope
		b.trials[n] = trial{who, to, int32(allowance)}
		n += nonNegative(allowance + hope + s.walked() + t.walked() - b.walk(who, to) - b.walk(partner, from))
	}
	for _, t := range b.trials[:n] {
		b.swap(b.at[t.who], t.to, units(t.allowance))
	}
}

// swap lets the occupants of two cells trade places, if that costs at most the allowance.
func (b *Board) swap(from, to grid.Cell, allowance units) {
	anneal.Trying("swap")
	s, t := &b.squares[from], &b.squares[to]
	i, j, p, q := b.who[from], b.who[to], s.power, t.power
	change := b.walk(i, to) + b.walk(j, from) - s.walked() - t.walked() + b.replaceCost(from, q) + b.replaceCost(to, p)
	// If the two touch, each replacement has counted their contact as gone.
	touch := int32(nonNegative(units(-grid.Gap(from, to))))
	if change += units(2 * touch * int32(apart[p][q%32]) * (share[s.count] + share[t.count])); change > allowance {
		return
	}
	anneal.Accepted(float64(change) / Unit)
	b.cost += int64(change)
	b.replace(from, q)
	b.replace(to, p)
	b.place(i, to)
	b.place(j, from)
}

// hops tries to move each of some individuals to an empty cell, which is near either its home or its present cell.
func (b *Board) hops(active []grid.ID, nearHome bool) {
	n := uint16(0)
	for _, who := range active {
		r := b.rand.Next()
		from, allowance := b.at[who], b.temp.Allowance(r)
		s := &b.squares[from]
		slack := allowance + s.walked() + units(s.sum)*b.set.ContactHope - b.set.HopMargin
		to := from + grid.ByDistance[1+(r>>16).Below(nearCells)]
		if nearHome {
			radius := min(max(affordableSteps(slack, s.power), 1), maxHop)
			offsets := grid.Within(radius)
			to = b.inst.Home[who] + offsets[(r>>16).Below(len(offsets))]
		}
		t := &b.squares[to]
		b.trials[n] = trial{who, to, int32(allowance)}
		left := slack - b.walk(who, to) + t.walked() - units(b.marks[from].ruledOut()[t.ring])
		n += nonNegative(left) & nonNegative(-units(t.power))
	}
	for _, t := range b.trials[:n] {
		b.hop(t.who, t.to, units(t.allowance))
	}
}

// hop moves someone to a cell, if that is empty, costs at most the allowance and keeps the cluster connected.
func (b *Board) hop(who grid.ID, to grid.Cell, allowance units) {
	anneal.Trying("hop")
	from := b.at[who]
	s := &b.squares[from]
	if m := b.marks[from]; b.squares[to].power != 0 || m.cut && !b.bypasses(to, from, m) {
		return
	}
	power := s.power
	change := b.walk(who, to) - s.walked() + b.lift(from)
	if change += b.dropCost(to, power); change > allowance || !b.reshape(from, to) {
		b.drop(from, power)
		return
	}
	anneal.Accepted(float64(change) / Unit)
	b.cost += int64(change)
	b.drop(to, power)
	b.place(who, to)
	s.biasedWalk = onGrid
}
