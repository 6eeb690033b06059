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

	Sidestep, Beside, Partners anneal.Odds
	Depth, Radius              int  // at most 7 and 5
	Range, Credit, Thaw        cost // made with Amount
	Reserve, Whim              cost // made with Factor
}

// Amount returns one of the problem's costs as Settings hold it.
func Amount(x float64) anneal.Cost { return cost(x * unit) }

// Factor returns a factor as Settings hold it.
func Factor(x float64) anneal.Cost { return cost(x * 256) }

// fewVisits is how many are worth making before the clock is read again.
const fewVisits = 30

// Anneal spends the budget on the whole schedule.
func (b *Board) Anneal(budget anneal.Budget) {
	for progress := budget.Progress(); progress < 1; progress = budget.Progress() {
		b.heat = anneal.Heat(unit * b.set.Heat.At(progress) * math.Min(1, (1-progress)/b.set.Quench))
		for range 1 + fewVisits/b.town.K {
			b.survey()
			for range b.rand.Round(b.set.Sweeps * float64(b.town.K)) {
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
	if cost(stepCost[s.power]) <= allowance+2*s.walked()+cost(s.sum)*b.set.Thaw {
		b.eject(c, allowance)
	}
}
