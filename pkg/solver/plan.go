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

// timeWeight returns a case's share of the time, relative to other cases'.
// It follows what the case gains from more time: little if it is tiny, or so sparse or dense that it is nearly solved.
func timeWeight(c scluster.Case) float64 {
	k, density := float64(c.K()), c.Density()
	return math.Pow(k, tuned.TimeByK) * math.Pow(float64(c.N), tuned.TimeByN) *
		k / (k + tuned.TimeSmallK) / (1 + math.Pow(tuned.TimeSparse/density, 1.5) + math.Pow(density/tuned.TimeDense, 2))
}

const (
	maxAttempts   = 1000
	maxCandidates = 32
	// Of each boostPeriod attempts, the first steadyAttempts keep to the tuned temperature.
	steadyAttempts, boostPeriod = 8, 30
)

// A plan is how one case is to be solved.
type plan struct {
	density, k float64
	need       float64 // the share of its budget that the case can use
	attempts   int
	candidates int     // trees, in each attempt
	starts     int     // how many of those go on to the exact phase
	exactShare float64 // of each attempt's time
}

func planFor(c scluster.Case, budget time.Duration) plan {
	k, ms := float64(c.K()), math.Max(budget.Seconds()*1000, 1e-3)
	p := plan{density: c.Density(), k: k}
	attempts := ms / (tuned.AttemptFloor + tuned.AttemptTime*k*k)
	p.need = math.Min(maxAttempts/attempts, 1)
	p.attempts = int(math.Min(math.Max(attempts, 1), maxAttempts))
	msPerIndividual := p.need * ms / float64(p.attempts) / k
	p.candidates = int(math.Min(tuned.RaceCandidates(p.density)*math.Sqrt(msPerIndividual)+0.5, maxCandidates))
	p.starts = int(tuned.Starts(p.density) + 0.5)
	p.candidates = max(p.candidates, p.starts)
	p.exactShare = math.Min(tuned.ExactShare(p.density)*tuned.SmallExactShare(k), 0.98)
	return p
}

func (p plan) elastic() elastic.Settings {
	return elastic.Settings{
		Temperature: anneal.Schedule{
			From: tuned.ElasticHot(p.density),
			To:   tuned.ElasticCold(p.density),
		},
		Contact: tuned.ElasticContact(p.density),

		InitialShare: tuned.ElasticInitialShare(p.density),
		GrownAt:      tuned.ElasticGrownAt,
		GrowthShape:  tuned.ElasticGrowthShape,

		Penalty:   tuned.ElasticPenalty(p.density),
		Feedback:  tuned.ElasticFeedback,
		Damping:   tuned.ElasticDamping,
		Closing:   tuned.ElasticClosing,
		Gaps:      tuned.ElasticGaps(p.density),
		LastGaps:  tuned.ElasticLastGaps,
		GapShape:  tuned.ElasticGapShape(p.density),
		LocalRate: tuned.ElasticLocalRate(p.density),
		Diffusion: tuned.ElasticDiffusion,

		SpanEvery: tuned.ElasticSpanEvery(p.density),
		Reach:     tuned.ElasticReach(p.density),
		SpanNoise: tuned.ElasticSpanNoise,

		Shifts:     tuned.ElasticShifts(p.density),
		ShiftNoise: tuned.ElasticShiftNoise(p.density),

		Swaps: tuned.ElasticSwaps(p.density),
		Moves: tuned.ElasticMoves(p.density),
		Fills: tuned.ElasticFills(p.density),
	}
}

// exact returns the settings of an attempt's second phase. Only tiny cases get many attempts,
// and their best answers may need the weakest to move, so the later ones are hotter and look further.
func (p plan) exact(attempt int) exact.Settings {
	boost := float64(1 + max(attempt%boostPeriod-steadyAttempts, 0))
	cold, beside, partners := tuned.CycleCold(p.density), tuned.ExactBeside(p.density), tuned.ExactPartners(p.density)
	return exact.Settings{
		Temperature: anneal.Schedule{From: boost * tuned.StartHot(p.density), To: cold},
		Quench:      tuned.ExactQuench(p.density),

		StartShare:      tuned.StartShare(p.density),
		StartPartitions: tuned.StartPartitions,

		Reheat: anneal.Schedule{From: boost * tuned.CycleHot(p.density), To: cold},
		Cycles: tuned.Cycles(p.density) * tuned.SmallCycles(p.k),
		Decay:  tuned.CycleDecay(p.density),

		Focus:   anneal.Chance(tuned.CycleFocus(p.density)),
		FocusAt: tuned.CycleFocusAt,

		Partitions: tuned.CyclePartitions,

		Slides:         tuned.ExactSlides(p.density),
		SlideThreshold: int32(tuned.ExactSlideThreshold(p.density) * exact.Unit),

		Drags:    tuned.ExactDrags(p.density),
		Straight: anneal.Chance(tuned.ExactStraight),

		Swaps:       tuned.ExactSwaps(p.density),
		ContactHope: int32(math.Round(tuned.ExactContactHope * exact.Unit)),

		Chains:   tuned.ExactChains(p.density),
		CutSkip:  anneal.Chance(tuned.ExactCutSkip(p.density)),
		CutDepth: tuned.ExactCutDepth,
		CutEvery: tuned.ExactCutEvery(p.density),

		Centres:     anneal.NewChoice(beside, (1-beside)*partners, (1-beside)*(1-partners)),
		Depth:       tuned.ExactDepth,
		Radius:      tuned.ExactRadius,
		Range:       int32(boost * tuned.ExactRange(p.density) * exact.Unit),
		ContactGain: int32(boost * tuned.ExactContactGain(p.density) * exact.Unit),
		Noise:       int32(tuned.ExactNoise),
	}
}
