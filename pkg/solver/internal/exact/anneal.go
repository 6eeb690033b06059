package exact

import (
	"quench/pkg/anneal"
)

// Settings are the constants of the phase for one case.
type Settings struct {
	Heat            anneal.Schedule
	Quench          float64
	Beside, Partner anneal.Odds
	Swaps           float64
	Loose           anneal.Odds
	SwapSlack       int
	ChainSlack      int
	Range           int
	Tries           int
	Patience        int
}

const batch = 128

// Anneal runs the part of the schedule between two points of progress.
func (b *Board) Anneal(budget anneal.Budget, from, to float64) {
	moves := 0
	for spent := budget.Progress(); spent < 1; spent = budget.Progress() {
		progress := from + (to-from)*spent
		b.heat = anneal.Heat(Unit * b.set.Heat.At(progress) * min(1, (1-progress)/b.set.Quench))
		b.sweep()
		if moves += batch; moves > 16*b.town.K {
			moves = 0
			for _, c := range b.at[1 : b.town.K+1] {
				b.squares[c].bridge = false
			}
		}
	}
}

func (b *Board) sweep() {
	for range batch {
		r := b.rand.Next()
		c := b.at[b.movers[r.Below(len(b.movers))]]
		if b.squares[c].bridge && outlines[b.squares[c].ring].sides > 1 && (r >> 32).Hit(b.set.Loose) {
			continue
		}
		b.eject(c, b.heat.Allowance(r>>16))
	}
	for range int(batch * b.set.Swaps) {
		r := b.rand.Next()
		who := b.movers[r.Below(len(b.movers))]
		b.swap(b.at[who], b.at[b.town.Near[who][r>>16%16]], b.heat.Allowance(r>>32))
	}
}
