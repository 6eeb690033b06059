package solver

import (
	"math"

	"contest/pkg/game"
	"contest/tuned"
)

// tactics are the settings of one beam search. None suits every plan, so each search draws its own.
type tactics struct {
	shadowWeight, shadowExponent float64 // see guide.setShadowPrices

	// A state's bucket counts this many turns of its coming income as apples in hand.
	incomeTurns float64

	// Of a bucket's states with the same powers, only the best is kept. The powers of flat kinds and of each level of
	// a booster count for that only before these turns, or else the beam would fill with the same plan's openings.
	flatUntil    int
	boosterUntil [game.Levels]int

	// The trust region: in the opening, no power may pass by more than its slack what the guide's plan has lead turns
	// later. The guide overrates plans that are far from its own, and they would crowd out the sound ones.
	lead  int
	slack [maxChain][game.Levels]float64
}

func (s *solver) randomTactics() *tactics {
	uniform := s.random.Float64
	tilt := tuned.ExponentNoise * (2*uniform() - 1)
	const pivot = 1e6 // the shadow price is tilted about the turn whose income is this many times below the last
	t := &tactics{
		shadowWeight:   tuned.ShadowWeight * s.jitter(tuned.ShadowNoise) * math.Pow(pivot, -tilt),
		shadowExponent: tuned.ShadowExponent + tilt,
		flatUntil:      int(tuned.FlatKeyTurns * uniform()),
		lead:           int(tuned.TrustLead * 2 * uniform()),
	}
	if uniform() < tuned.IncomeShare {
		t.incomeTurns = tuned.IncomeTurns * 2 * uniform()
	}
	for level := range t.boosterUntil {
		if uniform() < tuned.BoosterKeyShare {
			t.boosterUntil[level] = int(tuned.BoosterKeyTurns * float64(level+1) * uniform())
		}
	}
	trustRegion := uniform() < tuned.TrustShare
	for i := range t.slack {
		for level := range game.Levels {
			t.slack[i][level] = game.Turns
			if trustRegion && level > 0 {
				t.slack[i][level] = float64(s.random.Round(tuned.TrustSlack))
			}
		}
	}
	return t
}

// A keyWeights hashes a state's powers as a weighted sum, which a purchase changes by its own weight.
type keyWeights struct {
	power      [maxChain][game.Levels]float64
	flatIncome float64
}

// hashWeights are arbitrary whole numbers, small enough that a key is exact.
var hashWeights = keyWeights{
	power: [...][game.Levels]float64{
		{1, 1 << 8, 1 << 16, 1 << 24},
		{2654435761, 2246822519, 3266489917, 668265263},
		{374761393, 3432918353, 461845907, 2869860233},
	},
	flatIncome: 1597334677,
}

// keyWeights returns the weights of a turn, which are 0 for the powers that no longer tell states apart.
func (t *tactics) keyWeights(turn int) keyWeights {
	w := hashWeights
	if turn >= t.flatUntil {
		w.flatIncome = 0
	}
	for level, until := range t.boosterUntil {
		for i := 1; i < maxChain && turn >= until; i++ {
			w.power[i][level] = 0
		}
	}
	return w
}

// limits returns the trust region of a turn: the most that each power may be.
func (t *tactics) limits(g *guide, turn int) (limits [maxChain][game.Levels]float64) {
	ahead := &g.path[min(turn+t.lead, game.Turns-1)]
	opening := g.path[turn][0].power[2] < tuned.TrustEnd
	for i := range limits {
		for level := range game.Levels {
			limits[i][level] = game.Turns
			if opening {
				limits[i][level] = ahead[i].power[level] + t.slack[i][level]
			}
		}
	}
	return limits
}
