package solver

import (
	"math"

	"quench/pkg/anneal"
	"quench/pkg/solver/internal/elastic"
	"quench/pkg/solver/internal/exact"
	"quench/tuned"
)

// A density is the share of a case's cells that are occupied.
type density float64

// law scales a constant that was tuned for density 0.1 by a power of the density.
func (d density) law(value, slope float64) float64 { return value * math.Pow(float64(d)/0.1, slope) }

func (d density) elastic() elastic.Settings {
	return elastic.Settings{
		Heat:      anneal.Schedule{From: d.law(tuned.ElasticHot, tuned.ElasticHotSlope), To: d.law(tuned.ElasticCold, tuned.ElasticColdSlope), Shape: tuned.ElasticShape},
		Price:     d.law(tuned.ElasticPrice, tuned.ElasticPriceSlope),
		Gaps:      d.law(tuned.ElasticGaps, tuned.ElasticGapsSlope),
		GapShape:  tuned.ElasticGapShape,
		Steer:     tuned.ElasticSteer,
		Reach:     d.law(tuned.ElasticReach, -0.5),
		SpanNoise: tuned.ElasticSpanNoise,
		SpanEvery: tuned.ElasticSpanEvery,
		Bond:      d.law(tuned.ElasticBond, tuned.ElasticBondSlope),
		Lone:      tuned.ElasticLone,
		SwapSlack: tuned.ElasticSwapSlack,
		Partners:  tuned.ElasticPartners,
		Pull:      tuned.ElasticPull,
		Mix: elastic.Mix{
			Steps: tuned.ElasticSteps, HomeSwaps: tuned.ElasticHomeSwaps, NearSwaps: tuned.ElasticNearSwaps,
			Slides: tuned.ElasticSlides, HomeMoves: tuned.ElasticHomeMoves, NearMoves: tuned.ElasticNearMoves,
			LooseMoves: tuned.ElasticLooseMoves, Fills: tuned.ElasticFills, Retracts: tuned.ElasticRetracts,
		},
	}
}

func (d density) exact() exact.Settings {
	units := func(cost float64) int { return int(cost * exact.Unit) }
	return exact.Settings{
		Heat:       anneal.Schedule{From: d.law(tuned.ExactHot, tuned.ExactHotSlope), To: tuned.ExactCold, Shape: 1},
		Quench:     tuned.ExactQuench,
		Beside:     anneal.Chance(tuned.ExactBeside),
		Partner:    anneal.Chance(tuned.ExactPartner),
		Loose:      anneal.Chance(tuned.ExactLoose),
		Swaps:      tuned.ExactSwaps,
		SwapSlack:  units(tuned.ExactSwapSlack),
		ChainSlack: units(tuned.ExactChainSlack),
		Range:      units(tuned.ExactRange),
		Tries:      tuned.ExactTries,
		Patience:   tuned.ExactPatience,
	}
}
