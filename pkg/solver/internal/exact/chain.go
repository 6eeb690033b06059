package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

const maxChain = 8

// A chain is an ejection chain in progress: someone was lifted from the first cell, the hole, and has ejected
// the occupant of the second, who has ejected the next, and so on. The last one ejected has no cell yet.
// Until it lands, the chain has changed only the powers and the tallies on the board.
type chain struct {
	cells   [maxChain]grid.Cell
	length  int
	ejected grid.ID
	start   mark // of the hole

	allowance units
	slack     units // the allowance less the change so far
}

func (ch *chain) holds(c grid.Cell) bool {
	for _, earlier := range ch.cells[1:ch.length] {
		if earlier == c {
			return true
		}
	}
	return false
}

// eject lifts the occupant of a cell, and makes the first move it finds that costs at most the allowance.
func (b *Board) eject(hole grid.Cell, allowance units) {
	anneal.Trying("chain")
	power := b.power[hole]
	saving := b.walked[hole] - b.lift(hole)
	ch := chain{
		cells: [maxChain]grid.Cell{hole}, length: 1, ejected: b.who[hole], start: b.marks[hole],
		allowance: allowance, slack: allowance + saving,
	}
	for {
		r := b.rand.Next()
		s, empty, occupied := b.neighbourhood(&ch, r)
		if b.relocate(&ch, s, empty) {
			return
		}
		// Besides the hole itself, a chain may end on a substitute: a cell that connects all that the hole did.
		next, delta, landed := b.displace(&ch, s, occupied, hole+outlines[b.ring[hole]].substitutes[r>>56%8])
		if landed {
			return
		}
		if next == hole {
			break
		}
		b.push(&ch, next, delta)
	}
	for ch.length > 1 {
		b.pop(&ch, 0)
	}
	b.drop(hole, power)
}

// relocate tries to land the ejected individual on each of the empty cells.
func (b *Board) relocate(ch *chain, s scan, empty window) bool {
	who, hole := ch.ejected, ch.cells[0]
	for ; empty != 0; empty &= empty - 1 {
		c := s.cell(empty)
		left := ch.slack - b.walk(who, c) + b.walked[c]
		if left < 0 || ch.start.cut() && !b.bypasses(c, ch.start) {
			continue
		}
		if left -= b.dropCost(c, b.inst.Power[who]); left >= 0 {
			if b.reshape(hole, c) {
				b.land(ch, c, left)
				return true
			}
			ch.start = b.marks[hole]
		}
	}
	return false
}

// displace tries to put the ejected individual on each of the occupied cells, and to land its occupant on the
// hole or its substitute. Failing that, it returns a cheap cell to go on from and its cost, or the hole if there is none.
func (b *Board) displace(ch *chain, s scan, occupied window, substitute grid.Cell) (next grid.Cell, cost units, landed bool) {
	who, hole := ch.ejected, ch.cells[0]
	next, least := hole, ch.slack
	last := ch.length == b.set.Depth || ch.start.cut() && ch.length >= b.set.CutDepth
	if last {
		occupied = b.closing(ch, s, occupied, substitute)
	} else {
		occupied = b.affordable(ch, s, occupied)
	}
	for ; occupied != 0; occupied &= occupied - 1 {
		c := s.cell(occupied)
		if c == hole {
			continue
		}
		delta := b.walk(who, c) - b.walked[c] + b.replaceCost(c, b.inst.Power[who])
		if delta > ch.slack || ch.holds(c) {
			continue
		}
		if b.finish(ch, c, delta, hole) || substitute != hole && b.walked[substitute] == 0 && b.finish(ch, c, delta, substitute) {
			return c, delta, true
		}
		if noisy := delta - b.set.Noise*b.allowance(b.rand.Next()); noisy <= least && !last {
			next, cost, least = c, delta, noisy
		}
	}
	return next, cost, false
}

func (b *Board) push(ch *chain, c grid.Cell, delta units) {
	b.replace(c, b.inst.Power[ch.ejected])
	ch.cells[ch.length] = c
	ch.length++
	ch.ejected = b.who[c]
	ch.slack -= delta
}

func (b *Board) pop(ch *chain, refund units) {
	ch.length--
	b.replace(ch.cells[ch.length], b.inst.Power[ch.ejected])
	ch.ejected = b.who[ch.cells[ch.length-1]]
	ch.slack += refund
}

// finish tries to end the chain by ejecting the occupant of c, at that cost, and landing it on the hole or a substitute.
func (b *Board) finish(ch *chain, c grid.Cell, delta units, end grid.Cell) bool {
	// Where the two cells share no neighbour, the cost is known without touching the board.
	power, left := b.power[c], ch.slack-delta-b.walk(b.who[c], end)
	if left < 0 || grid.Gap(c, end) > 1 && b.dropCost(end, power) > left {
		return false
	}
	b.push(ch, c, delta)
	if left -= b.dropCost(end, power); left < 0 {
		b.pop(ch, delta)
		return false
	}
	if hole := ch.cells[0]; end != hole {
		b.shiftCell(hole, end)
	}
	b.land(ch, end, left)
	return true
}

// land ends the chain on the empty cell c, which is already a part of the shape, with so much of its allowance left.
func (b *Board) land(ch *chain, c grid.Cell, left units) {
	b.drop(c, b.inst.Power[ch.ejected])
	who := b.who[ch.cells[0]]
	for _, next := range ch.cells[1:ch.length] {
		displaced := b.who[next]
		b.place(who, next)
		who = displaced
	}
	b.place(who, c)
	if anneal.Observed {
		anneal.Accepted(float64(ch.allowance-left) / Unit)
	}
	b.cost += int64(ch.allowance - left)
}

// reshape gives up the cell old for the cell new in the shape, if the cluster stays connected.
func (b *Board) reshape(old, new grid.Cell) bool {
	touches, ring := grid.Gap(old, new) == 0, b.ring[new]
	if touches && ring&(ring-1) == 0 {
		return false // new touches nothing but old
	}
	b.toggle(new)
	if !b.canVacate(old) {
		b.toggle(new)
		b.marks[old].makeCut()
		return false
	}
	b.toggle(old)
	b.plot(old)
	b.plot(new)
	if b.walked[old] = 0; touches && outlines[b.ring[old]].sides <= 1 {
		b.marks[new] = b.marks[old]
	} else {
		b.marks[new] = mark{order: b.marks[new+touching[b.ring[new]][0]].order}
	}
	return true
}
