package solver

import (
	"math"
	"time"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
	"quench/pkg/solver/internal/elastic"
	"quench/pkg/solver/internal/exact"
	"quench/tuned"
)

// claim returns a case's share of the time, relative to other cases'.
// It follows what the case gains from more time: little if it is tiny, or so dense that it is nearly solved.
func claim(c scluster.Case) float64 {
	k := float64(c.K())
	return math.Pow(k, tuned.TimeByK) * math.Pow(float64(c.N), tuned.TimeByN) *
		k / (k + tuned.TimeSmallK) / (1 + math.Pow(c.Density()/tuned.TimeDense, 2))
}

// Many constants are tuned at two or three densities, and their names end accordingly.
const (
	sparse  = 0.04
	dense   = 0.2
	crowded = 0.6

	// The laws through two points hold only so far.
	sparsest, densest = 0.012, 0.25
)

const (
	maxAttempts = 1000
	maxRivals   = 32
	// Of each heatCycle attempts, the first steadyAttempts keep to the tuned temperature.
	steadyAttempts, heatCycle = 8, 30
)

// A plan is how one case is to be solved.
type plan struct {
	density    float64
	need       float64 // the share of its budget that the case can use
	attempts   int
	rivals     int     // in each attempt
	exactShare float64 // of each attempt's time
}

func planFor(c scluster.Case, budget time.Duration) plan {
	p := plan{density: math.Min(math.Max(c.Density(), sparsest), crowded)}
	k, ms := float64(c.K()), math.Max(budget.Seconds()*1000, 1e-3)
	attempts := ms / (tuned.AttemptTime * k * k)
	p.need = math.Min(maxAttempts/attempts, 1)
	p.attempts = int(math.Min(math.Max(attempts, 1), maxAttempts))
	leisure := p.need * ms / float64(p.attempts) / k
	p.rivals = int(math.Min(p.law(tuned.RivalsSparse, tuned.RivalsDense)*math.Sqrt(leisure)+0.5, maxRivals))
	p.exactShare = math.Min(p.curve(tuned.ExactShareSparse, tuned.ExactShareDense, tuned.ExactShareCrowded), 0.98)
	return p
}

// through returns the power law of the density that passes through two points.
func (p plan) through(x0, y0, x1, y1 float64) float64 {
	return y0 * math.Pow(y1/y0, math.Log(p.density/x0)/math.Log(x1/x0))
}

// law and curve give a constant's value at the case's density.
func (p plan) law(atSparse, atDense float64) float64 {
	p.density = math.Min(p.density, densest)
	return p.through(sparse, atSparse, dense, atDense)
}

func (p plan) curve(atSparse, atDense, atCrowded float64) float64 {
	if p.density < dense {
		return p.law(atSparse, atDense)
	}
	return p.through(dense, atDense, crowded, atCrowded)
}

func (p plan) elastic() elastic.Settings {
	return elastic.Settings{
		Heat: anneal.Schedule{
			From: p.law(tuned.ElasticHotSparse, tuned.ElasticHotDense),
			To:   p.law(tuned.ElasticColdSparse, tuned.ElasticColdDense),
		},
		Bond: tuned.ElasticBond,

		Founders:    p.law(tuned.ElasticFoundersSparse, tuned.ElasticFoundersDense),
		GrownAt:     tuned.ElasticGrownAt,
		GrowthShape: tuned.ElasticGrowthShape,

		Price:    p.law(tuned.ElasticPriceSparse, tuned.ElasticPriceDense),
		Steer:    tuned.ElasticSteer,
		Leeway:   tuned.ElasticLeeway,
		Closing:  tuned.ElasticClosing,
		Gaps:     p.law(tuned.ElasticGapsSparse, tuned.ElasticGapsDense),
		LastGaps: tuned.ElasticLastGaps,
		GapShape: tuned.ElasticGapShape,
		Bid:      tuned.ElasticBid,
		Spread:   tuned.ElasticSpread,

		SpanEvery: tuned.ElasticSpanEvery,
		Reach:     p.law(tuned.ElasticReachSparse, tuned.ElasticReachDense),
		SpanNoise: tuned.ElasticSpanNoise,

		Steps:    p.law(tuned.ElasticStepsSparse, tuned.ElasticStepsDense),
		Swaps:    tuned.ElasticSwaps,
		Moves:    tuned.ElasticMoves,
		Fills:    tuned.ElasticFills,
		Tries:    tuned.ElasticTries,
		SwapHope: anneal.Cost(tuned.ElasticSwapHope),
	}
}

// exact returns the settings of an attempt's second phase. Only tiny cases get many attempts,
// and their best answers may need the weakest to move, so the later ones are hotter and look further.
func (p plan) exact(attempt int) exact.Settings {
	bold := float64(1 + max(attempt%heatCycle-steadyAttempts, 0))
	hot := bold * p.curve(tuned.ExactHotSparse, tuned.ExactHotDense, tuned.ExactHotCrowded)
	return exact.Settings{
		Heat:   anneal.Schedule{From: hot, To: p.law(tuned.ExactColdSparse, tuned.ExactColdDense)},
		Quench: tuned.ExactQuench,
		Sweeps: tuned.ExactSweeps,

		Beside:   anneal.Chance(tuned.ExactBeside),
		Partners: anneal.Chance(tuned.ExactPartners),
		Depth:    tuned.ExactDepth,
		Radius:   tuned.ExactRadius,
		Range:    anneal.Cost(bold * tuned.ExactRange * exact.Unit),
		Thaw:     anneal.Cost(bold * tuned.ExactThaw * exact.Unit),
		Whim:     anneal.Cost(tuned.ExactWhim),
	}
}
