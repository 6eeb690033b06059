package chart

import (
	"math"

	"gonum.org/v1/plot"

	"quench/internal/figure"
)

// roundTicks places gonum's major ticks, and labels them in few digits: 2.5M rather than 2.5e+06.
type roundTicks struct{ unit string }

func (r roundTicks) Ticks(low, high float64) []Tick {
	var ticks []Tick
	for _, tick := range (plot.DefaultTicks{}).Ticks(low, high) {
		if !tick.IsMinor() {
			ticks = append(ticks, tick)
		}
	}
	scale, suffix := magnitude(max(-low, high))
	decimals := 0
	for _, tick := range ticks {
		decimals = max(decimals, decimalsOf(tick.Value/scale))
	}
	for i, tick := range ticks {
		ticks[i].Label = figure.Fixed(tick.Value/scale, decimals) + suffix + r.unit
		if tick.Value == 0 {
			ticks[i].Label = "0"
		}
	}
	return ticks
}

func magnitude(x float64) (scale float64, suffix string) {
	switch {
	case x >= 1e9:
		return 1e9, "G"
	case x >= 1e6:
		return 1e6, "M"
	case x >= 1e4:
		return 1e3, "k"
	}
	return 1, ""
}

// decimalsOf returns how many decimals a round number has, ignoring errors of rounding.
func decimalsOf(x float64) int {
	const most = 9
	for decimals := range most {
		if math.Abs(x-math.Round(x)) < 1e-6 {
			return decimals
		}
		x *= 10
	}
	return most
}
