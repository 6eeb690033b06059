package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// target draws a cell for someone who has so much to spend on the walk, and who last stood on from.
func (b *Board) target(who grid.ID, from grid.Cell, funds int, r anneal.Bits) grid.Cell {
	switch {
	case r.Hit(b.set.Beside):
		return from + grid.Spiral[1+(r>>16).Below(12)]
	case r.Hit(b.set.Beside + b.set.Partner):
		return b.at[b.town.Near[who][r>>16%grid.Neighbours]] + grid.Around[r>>20%8]&-grid.Cell(r>>23&1)
	}
	radius := min(max(funds, 0)*int(b.town.Power[who])>>8*3>>10, 20)
	return b.town.Home[who] + grid.Spiral[(r>>16).Below(2*radius*(radius+1)+1)]
}

// swap lets the occupants of two cells trade places.
func (b *Board) swap(c, d grid.Cell, allowance int) {
	s, t := &b.squares[c], &b.squares[d]
	change := b.walk(s.who, d) - b.walk(s.who, c) + b.walk(t.who, c) - b.walk(t.who, d)
	if change > allowance+b.set.SwapSlack {
		return
	}
	p, q := s.power, t.power
	change += b.replaceCost(c, q)
	s.power = q // d must see it, if the two touch
	change += b.replaceCost(d, p)
	s.power = p
	if change > allowance {
		return
	}
	b.replace(c, q)
	b.replace(d, p)
	who := s.who
	b.seat(t.who, c)
	b.seat(who, d)
	b.cost += int64(change)
}

const maxChain = 8

// A chain is a move in the making: someone was lifted from the first cell, and has put out the
// occupant of the second, who has put out the next, and so on. The last is still without a cell.
// Only the powers on the board show it, until it is settled.
type chain struct {
	cells     [maxChain]grid.Cell
	length    int
	homeless  grid.ID
	change    int
	allowance int
}

// eject lifts the occupant of a cell and looks for a chain that ends on an empty one.
// Steps, relocations, swaps and longer cycles are all such chains.
func (b *Board) eject(hole grid.Cell, allowance int) {
	s := &b.squares[hole]
	power := s.power
	ch := chain{length: 1, homeless: s.who, allowance: allowance}
	ch.cells[0] = hole
	ch.change = b.lift(hole) - b.walk(s.who, hole)
	mends := outlines[s.ring].mends
	from := hole
	if len(mends) > 0 && b.land(&ch, hole+mends[b.rand.Next().Below(len(mends))]) {
		return
	}
	for range b.set.Tries {
		r := b.rand.Next()
		c := b.target(ch.homeless, from, allowance-ch.change+b.set.Range, r)
		if b.squares[c].power == 0 {
			if c != hole && b.land(&ch, c) {
				return
			}
		} else if b.extend(&ch, c) {
			from = c
			if b.land(&ch, hole) || len(mends) > 0 && b.land(&ch, hole+mends[(r>>48).Below(len(mends))]) {
				return
			}
		}
	}
	for _, c := range ch.cells[1:ch.length] {
		b.replace(c, b.town.Power[b.squares[c].who])
	}
	b.drop(hole, power)
}

// extend puts the homeless one on the occupied cell c, if the chain can afford it.
func (b *Board) extend(ch *chain, c grid.Cell) bool {
	s := &b.squares[c]
	change := ch.change + b.walk(ch.homeless, c) - b.walk(s.who, c)
	if change > ch.allowance+b.set.ChainSlack+b.set.SwapSlack || !s.open || ch.length == maxChain {
		return false
	}
	power := b.town.Power[ch.homeless]
	if change += b.replaceCost(c, power); change > ch.allowance+b.set.ChainSlack {
		return false
	}
	for _, earlier := range ch.cells[:ch.length] {
		if earlier == c {
			return false
		}
	}
	b.replace(c, power)
	ch.cells[ch.length] = c
	ch.length++
	ch.homeless, ch.change = s.who, change
	return true
}

// land ends the chain on the empty cell c, if it can afford that and the cluster stays whole.
func (b *Board) land(ch *chain, c grid.Cell) bool {
	s, hole := &b.squares[c], ch.cells[0]
	change := ch.change + b.walk(ch.homeless, c)
	if change > ch.allowance || s.ring == 0 || !s.open {
		return false
	}
	if b.squares[hole].bridge && outlines[s.ring].sides <= 1 && grid.Gap(c, hole) > 0 {
		return false
	}
	power := b.town.Power[ch.homeless]
	if change += b.dropCost(c, power); change > ch.allowance || c != hole && !b.reshape(hole, c) {
		return false
	}
	b.drop(c, power)
	who := b.squares[hole].who
	for _, next := range ch.cells[1:ch.length] {
		put := b.squares[next].who
		b.seat(who, next)
		who = put
	}
	b.seat(who, c)
	b.cost += int64(change)
	return true
}

// reshape gives up the cell old for the cell new in the rings, if the cluster stays whole.
func (b *Board) reshape(old, new grid.Cell) bool {
	from, to := &b.squares[old], &b.squares[new]
	if ringSize[to.ring] == 1 && grid.Gap(old, new) == 0 {
		return false // new touches only old
	}
	closes := outlines[to.ring].sides > 1
	steps := grid.Size
	if from.bridge {
		steps = b.set.Patience
	}
	b.toggle(new)
	if !b.canVacate(old, steps) {
		b.toggle(new)
		from.bridge = true
		return false
	}
	opens := outlines[from.ring].sides > 1
	b.toggle(old)
	to.bridge = from.bridge && outlines[to.ring].sides > 1
	if closes && !opens && outlines[to.ring].sides > 1 {
		to.bridge = false
		b.doubtBridges(new)
	}
	return true
}
