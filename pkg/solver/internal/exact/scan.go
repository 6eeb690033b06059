package exact

import (
	"math/bits"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// A scan goes through the cells of a window, from a random one on.
type scan struct {
	centre grid.Cell
	first  uint8
}

// start turns a window so that its lowest bit is the scan's first cell.
func (s scan) start(w window) window { return window(bits.RotateLeft64(uint64(w), -int(s.first))) }

// cell returns the first of the cells that are left of a turned window.
func (s scan) cell(left window) grid.Cell {
	return s.centre + inWindow[(uint8(bits.TrailingZeros64(uint64(left)))+s.first)%64]
}

// affordableSteps is about slack divided by the cost of a step, without a division.
func affordableSteps(slack units, power grid.Power) int {
	return int(slack) >> 8 * int(power) * 25 >> 13
}

// neighbourhood returns the cells in which the ejected individual looks for a place. An occupied one may be
// further from home than an empty one, since its occupant's walk is saved.
// Those who can afford more than a window holds have too many to choose from, and take a sample.
func (b *Board) neighbourhood(ch *chain, r anneal.Bits) (s scan, empty, occupied window) {
	who := ch.ejected
	home, power := b.home[who], b.inst.Power[who]
	near, far := affordableSteps(ch.slack, power), affordableSteps(ch.slack+b.set.Range, power)
	s = scan{home, uint8(r >> 48)}
	if far > windowRadius {
		switch b.set.Centres.Draw(r) {
		case lastCell:
			s.centre = ch.cells[ch.length-1]
		case partnersCell:
			s.centre = b.at[b.inst.Near[who][r>>32%grid.Neighbours]]
		case nearHome:
			offsets := grid.Within(min(max(near-2, 0), maxStray))
			s.centre += offsets[(r >> 32).Below(len(offsets))]
		}
		if far = b.set.Radius; s.centre != home {
			near = far
		}
	}
	w := b.about(s.centre)
	if empty = w.frontier(); ch.start.cut() {
		empty = w.bridges()
	}
	return s, s.start(empty & diamond[uint8(near)]), s.start(w & diamond[uint8(far)])
}

// The centres of a sample, in the order of their weights in Settings.
const (
	lastCell = iota
	partnersCell
	nearHome
)

// maxStray is the most steps from home that a centre near it lies.
const maxStray = 3

// affordable returns those of some occupied cells that the ejected individual may be able to afford, judging by the walks.
// Which they are is unpredictable, so the loop has no branch.
func (b *Board) affordable(ch *chain, s scan, cells window) window {
	home, step, slack := b.home[ch.ejected], b.step[ch.ejected], ch.slack
	for left := cells; left != 0; left &= left - 1 {
		c := s.cell(left)
		cells ^= left & -left & window((slack+b.credit[c]-step*units(grid.Steps(c, home)))>>31)
	}
	return cells
}

// closing is affordable for the last link of a chain, whose victim must also walk to the hole or its substitute.
func (b *Board) closing(ch *chain, s scan, cells window, substitute grid.Cell) window {
	home, step, slack, hole := b.home[ch.ejected], b.step[ch.ejected], ch.slack, ch.cells[0]
	for left := cells; left != 0; left &= left - 1 {
		c := s.cell(left)
		victim := b.who[c]
		back := b.step[victim] * units(min(grid.Steps(hole, b.home[victim]), grid.Steps(substitute, b.home[victim])))
		saved := b.walked[c] + b.tally[c].sum()*b.set.ContactHope
		cells ^= left & -left & window((slack+saved-back-step*units(grid.Steps(c, home)))>>31)
	}
	return cells
}
