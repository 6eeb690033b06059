package exact

import (
	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

const maxChain = 8

// A chain is an ejection chain in progress: someone was lifted from the first cell, the hole, and has ejected
// the occupant of the second, who has ejected the next, and so on. The last one ejected has no cell yet.
// Until it lands, the chain has changed only the powers on the board.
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
	s := &b.squares[hole]
	power := s.power
	saving := s.walked() - b.lift(hole)
	ch := chain{
		cells: [maxChain]grid.Cell{hole}, length: 1, ejected: b.who[hole], start: b.marks[hole],
		allowance: allowance, slack: allowance + saving,
	}
	for {
		r := b.rand.Next()
		// Besides the hole itself, a chain may end on a substitute: a cell that connects all that the hole did.
		substitute := hole
		if offsets := outlines[s.ring].substitutes; len(offsets) > 0 {
			substitute += offsets[(r >> 48).Below(len(offsets))]
			if ch.length == 1 && b.land(&ch, substitute) {
				return
			}
		}
		empty, occupied := b.scan(&ch, r)
		if b.relocate(&ch, empty) {
			return
		}
		next, landed := b.displace(&ch, occupied, substitute)
		if landed {
			return
		}
		if next == hole || ch.length == b.set.Depth || ch.start.cut && ch.length == b.set.CutDepth {
			break
		}
		b.push(&ch, next, b.displacement(&ch, next))
	}
	for ch.length > 1 {
		b.pop(&ch, 0)
	}
	b.drop(hole, power)
}

// relocate tries to land the ejected individual on each of the empty cells.
func (b *Board) relocate(ch *chain, empty []grid.Cell) bool {
	for len(empty) > 0 {
		var c grid.Cell
		c, empty = draw(empty, b.rand.Next())
		if c != ch.cells[0] && (!ch.start.cut || b.bypasses(c, ch.cells[0], ch.start)) && b.land(ch, c) {
			return true
		}
	}
	return false
}

// displace tries to put the ejected individual on each of the occupied cells, and to land its occupant on the
// hole or its substitute. Failing that, it returns a cheap cell to go on from, or the hole if there is none.
func (b *Board) displace(ch *chain, occupied []grid.Cell, substitute grid.Cell) (next grid.Cell, landed bool) {
	hole := ch.cells[0]
	next, least := hole, ch.slack
	for len(occupied) > 0 {
		var c grid.Cell
		r := b.rand.Next()
		c, occupied = draw(occupied, r)
		delta := b.displacement(ch, c)
		if delta > ch.slack || ch.holds(c) {
			continue
		}
		if b.finish(ch, c, delta, hole) || substitute != hole && b.finish(ch, c, delta, substitute) {
			return c, true
		}
		if noisy := delta - b.set.Noise*b.temp.Allowance(r>>16); noisy <= least {
			next, least = c, noisy
		}
	}
	return next, false
}

// displacement returns what it costs for the ejected individual to eject the occupant of c.
func (b *Board) displacement(ch *chain, c grid.Cell) units {
	return b.walk(ch.ejected, c) - b.squares[c].walked() + b.replaceCost(c, b.inst.Power[ch.ejected])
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

// finish tries to end the chain by ejecting the occupant of c, at that cost, and landing it on end.
func (b *Board) finish(ch *chain, c grid.Cell, delta units, end grid.Cell) bool {
	// Where the two cells share no neighbour, the cost is known without touching the board.
	left := ch.slack - delta - b.walk(b.who[c], end)
	if left < 0 || grid.Gap(c, end) > 1 && b.dropCost(end, b.squares[c].power) > left {
		return false
	}
	b.push(ch, c, delta)
	if b.land(ch, end) {
		return true
	}
	b.pop(ch, delta)
	return false
}

// land ends the chain on the empty cell c, if it can afford that and the cluster stays connected.
func (b *Board) land(ch *chain, c grid.Cell) bool {
	hole, power := ch.cells[0], b.inst.Power[ch.ejected]
	left := ch.slack - b.walk(ch.ejected, c) - b.dropCost(c, power)
	if left < 0 || c != hole && !b.reshape(hole, c) {
		return false
	}
	b.drop(c, power)
	b.squares[hole].biasedWalk = onGrid
	who := b.who[hole]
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
	return true
}

// reshape gives up the cell old for the cell new in the rings, if the cluster stays connected.
func (b *Board) reshape(old, new grid.Cell) bool {
	from, to := &b.squares[old], &b.squares[new]
	touches := grid.Gap(old, new) == 0
	if to.biasedWalk == 0 || to.ring == 0 || touches && to.ring&(to.ring-1) == 0 {
		return false // new is off the grid, or touches nothing but old
	}
	b.toggle(new)
	if !b.canVacate(old) {
		b.toggle(new)
		b.marks[old] = mark{order: b.marks[old].order, cut: true}
		return false
	}
	b.toggle(old)
	if touches && outlines[from.ring].sides <= 1 {
		b.marks[new] = b.marks[old]
	} else {
		b.marks[new] = mark{order: b.marks[new+touching[to.ring][0]].order}
	}
	return true
}
