package chart

import (
	"math"
	"strconv"

	"quench/internal/text/figure"
)

// maxSteps is the most steps between the ticks of an axis.
const maxSteps = 6

// roundTicks steps by 1, 2 or 5 times a power of ten, and labels in few digits: 2.5M, not 2.5e+06.
// gonum's own ticks are seldom more than three.
type roundTicks struct{ unit string }

func (r roundTicks) Ticks(low, high float64) []Tick {
	least := high/maxSteps - low/maxSteps
	exponent := int(math.Ceil(math.Log10(least / 5)))
	step := math.Pow10(exponent)
	if step < least {
		step *= 2
	}
	if step < least {
		step *= 2.5
	}
	zeros, suffix := magnitude(max(-low, high))
	var ticks []Tick
	for i := range maxSteps + 1 {
		value := (math.Ceil(low/step) + float64(i)) * step
		label := figure.Fixed(value/math.Pow10(zeros), max(zeros-exponent, 0)) + suffix + r.unit
		switch {
		case value > high+step/1e6:
			return ticks
		case value == 0:
			label = "0"
		case exponent < -6 || exponent > 12:
			label = strconv.FormatFloat(value, 'g', 4, 64) + r.unit
		}
		ticks = append(ticks, Tick{Value: min(value, high), Label: label})
	}
	return ticks
}

// magnitude returns the letter that suits numbers up to x, and how many zeros it stands for.
func magnitude(x float64) (zeros int, suffix string) {
	switch {
	case x >= 1e9:
		return 9, "G"
	case x >= 1e6:
		return 6, "M"
	case x >= 1e4:
		return 3, "k"
	}
	return 0, ""
}
