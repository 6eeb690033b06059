// Package stats adds up scores as a contest does, and says how far a difference can be trusted.
//
// Every figure is finite, whatever the scores are: one that would overflow is the largest float64.
package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// usualConfidence is that of every interval, unless the caller names another.
const usualConfidence = 0.95

// An Estimate is the mean of a sample with its 95% interval.
// A sample of fewer than two has no interval: Low and High then equal Mean.
type Estimate struct {
	N    int     `json:"n"`
	Mean float64 `json:"mean"`
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Mean estimates the mean of the population that xs was drawn from, by Student's t.
func Mean(xs []float64) Estimate {
	if len(xs) < 2 {
		return estimate(xs, 0)
	}
	return estimate(xs, quantile(len(xs), usualConfidence)/math.Sqrt(float64(len(xs))))
}

// estimate returns the mean of xs with a margin of so many standard deviations, which may be infinite.
func estimate(xs []float64, deviations float64) Estimate {
	switch len(xs) {
	case 0:
		return Estimate{}
	case 1:
		return Estimate{1, xs[0], xs[0], xs[0]}
	}
	scaled, exponent := normalised(xs)
	mean, deviation := stat.MeanStdDev(scaled, nil)
	margin := deviations
	if !math.IsInf(margin, 0) {
		margin *= deviation
	}
	restored := func(x float64) float64 { return finite(math.Ldexp(x, exponent)) }
	return Estimate{len(xs), restored(mean), restored(mean - margin), restored(mean + margin)}
}

// normalised divides xs by the power of two that brings the largest below 1. That rounds
// nothing, and keeps their squares from overflowing or vanishing.
func normalised(xs []float64) (scaled []float64, exponent int) {
	largest := 0.0
	for _, x := range xs {
		if size := math.Abs(x); size > largest {
			largest = size
		}
	}
	_, exponent = math.Frexp(largest)
	exponent = max(exponent, -1000) // or the factor itself would overflow
	factor := math.Ldexp(1, -exponent)
	scaled = make([]float64, len(xs))
	for i, x := range xs {
		scaled[i] = x * factor
	}
	return scaled, exponent
}

func finite(x float64) float64 {
	return max(-math.MaxFloat64, min(x, math.MaxFloat64))
}

func quantile(n int, confidence float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile((1 + confidence) / 2)
}

// Bounded reports whether there is an interval. The first few of a [Scale.Sequential] span every float64.
func (e Estimate) Bounded() bool {
	return e.N >= 2 && (e.Low > -math.MaxFloat64 || e.High < math.MaxFloat64)
}

// Margin returns half the width of the interval.
func (e Estimate) Margin() float64 {
	return max(e.High-e.Mean, e.Mean-e.Low)
}

// Clear reports whether Student's interval at a confidence, such as 0.95, leaves out zero.
func (e Estimate) Clear(confidence float64) bool {
	return e.Bounded() && math.Abs(e.Mean) > e.Margin()*(quantile(e.N, confidence)/quantile(e.N, usualConfidence))
}

// Times returns the estimate of the quantity multiplied by factor.
func (e Estimate) Times(factor float64) Estimate {
	times := func(x float64) float64 { return finite(x*finite(factor)) + 0 } // adding 0 turns -0 into 0
	if e.N >= 2 && !e.Bounded() {
		return Estimate{e.N, times(e.Mean), e.Low, e.High}
	}
	low, high := times(e.Low), times(e.High)
	return Estimate{e.N, times(e.Mean), min(low, high), max(low, high)}
}

// side is 1 if the interval lies above zero, -1 if it lies below, and otherwise 0.
func (e Estimate) side() float64 {
	switch {
	case e.N >= 2 && e.Low > 0:
		return 1
	case e.N >= 2 && e.High < 0:
		return -1
	}
	return 0
}

// reachingZero widens the interval on both sides, if need be, until it holds zero.
func (e Estimate) reachingZero() Estimate {
	if e.side() != 0 {
		e.Low, e.High = min(finite(2*e.Mean), 0), max(finite(2*e.Mean), 0)
	}
	return e
}
