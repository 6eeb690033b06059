package exact

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/grid"
)

// Settings are the constants of the phase for one case. tuned/space.toml explains each.
type Settings struct {
	Heat           anneal.Schedule
	Quench, Sweeps float64

	Beside, Partners anneal.Odds
	Depth, Radius    int   // at most 7 and 5
	Whim             units // a factor
	Range, Thaw      units // in Units
}

// fewVisits is how many are worth making before the clock is read again.
const fewVisits = 30

// Anneal spends the budget on the whole schedule.
func (b *Board) Anneal(budget anneal.Budget) {
	for progress := budget.Progress(); progress < 1; progress = budget.Progress() {
		b.heat = anneal.Heat(Unit * b.set.Heat.At(progress) * math.Min(1, (1-progress)/b.set.Quench))
		for k := 1 + fewVisits/b.town.K; k > 0; k-- {
			b.survey()
			for k := b.rand.Round(b.set.Sweeps * float64(b.town.K)); k > 0; k-- {
				b.visit()
			}
		}
	}
}

// visit gives the next individual its turn, unless one step would cost it more than it can hope to gain.
func (b *Board) visit() {
	if b.turn++; b.turn > grid.ID(b.town.K) {
		b.turn = 1
	}
	c := b.at[b.turn]
	s := &b.squares[c]
	allowance := b.heat.Allowance(b.rand.Next())
	if units(stepUnits[s.power]) <= allowance+2*s.walked()+units(s.sum)*b.set.Thaw {
		b.eject(c, allowance)
	}
}
