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

	Reheat                   anneal.Schedule
	Cycles, CycleShare, Fade float64
	Focus                    anneal.Odds
	FocusAt                  float64

	Slides    float64
	SlideHope units

	Drags    float64
	Straight anneal.Odds

	BridgeRest  anneal.Odds
	BridgeDepth int

	Beside, Partners anneal.Odds
	Depth, Radius    int   // at most 7 and 5
	Whim             units // a factor
	Range, Thaw      units // in Units
}

const (
	// fewVisits is how many are worth making before the clock is read again.
	fewVisits = 30
	// leastRounds is the fewest in which a cooling is worth anything.
	leastRounds = 10
)

// Anneal cools the cluster once, and then in cycles. Each cycle reheats the best cluster so far, only so much
// that it changes in separate places, and cools it again. Crossing the two keeps the changes that gain.
func (b *Board) Anneal(budget anneal.Budget) {
	b.cool(b.set.Heat, 0, budget.Share(1-b.set.CycleShare), budget)
	cycles := b.rand.Round(b.set.Cycles)
	for left := cycles; left > 0 && !budget.Spent(); left-- {
		heat := b.set.Reheat
		heat.From *= math.Pow(b.set.Fade, float64(left)/float64(cycles)-0.5)
		copy(b.other[:], b.at[:b.town.K+1])
		b.cool(heat, b.set.Focus, budget.Share(1/float64(left)), budget)
		b.cross()
	}
}

// cool spends the budget on a schedule, and ends at a temperature of zero.
// Late in it, those who stand as in the other cluster miss turns with the odds of focus.
//
// A slow machine, or a wait for a shared core, would skip the end of the schedule and leave the cluster hot.
// So the cooling falls behind its budget instead, and draws on the limit.
func (b *Board) cool(heat anneal.Schedule, focus anneal.Odds, budget, limit anneal.Budget) {
	for progress := 0.0; ; {
		due := budget.Progress()
		if progress = min(due, progress+1.0/leastRounds); progress == 1 || due == 1 && limit.Spent() {
			return
		}
		b.heat = anneal.Heat(Unit * heat.At(progress) * math.Min(1, (1-progress)/b.set.Quench))
		rest := anneal.Odds(0)
		if progress > b.set.FocusAt {
			rest = focus
		}
		for k := 1 + fewVisits/b.town.K; k > 0; k-- {
			b.sweep(b.rouse(rest), progress)
		}
	}
}

// rouse lists who gets turns in a sweep. Those who stand as in the other cluster rest with
// the given odds, and so does anyone whom one step would cost more than it can hope to gain.
func (b *Board) rouse(rest anneal.Odds) []grid.ID {
	n := 0
	for who := grid.ID(b.town.K); who > 0; who-- {
		c, r := b.at[who], b.rand.Next()
		s := &b.squares[c]
		b.awake[uint16(n)] = who
		hope := b.heat.Allowance(r) + 2*s.walked() + units(s.sum)*b.set.Thaw
		if units(stepUnits[s.power]) <= hope && (c != b.other[who] || !(r >> 16).Hit(rest)) {
			n++
		}
	}
	return b.awake[:n]
}

// sweep tries each kind of move a few times for each of some individuals.
// Drags pay most where the rest has frozen, so their number grows with the progress of the cooling.
func (b *Board) sweep(awake []grid.ID, progress float64) {
	for k := b.rand.Round(b.set.Slides); k > 0; k-- {
		for _, who := range awake {
			r := b.rand.Next()
			b.slide(who, b.heat.Allowance(r), r>>16)
		}
	}
	for k := b.rand.Round(b.set.Drags * progress * float64(len(awake))); k > 0; k-- {
		r := b.rand.Next()
		d := grid.Dir((r >> 16) % 4 * 2)
		if (r >> 32).Hit(b.set.Straight) {
			d++
		}
		b.drag(awake[(r>>48).Below(len(awake))], d, b.heat.Allowance(r))
	}
	if b.stale += len(awake); float64(b.stale) >= b.set.Sweeps*float64(b.town.K) {
		b.survey()
	}
	for _, who := range awake {
		if c, r := b.at[who], b.rand.Next(); !b.marks[c].bridge || !(r >> 16).Hit(b.set.BridgeRest) {
			b.eject(c, b.heat.Allowance(r))
		}
	}
}
