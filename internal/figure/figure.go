// Package figure writes numbers for people to read.
package figure

import (
	"math"
	"strconv"
	"strings"
)

// Fixed returns x with the given number of decimals, and commas between the thousands.
func Fixed(x float64, decimals int) string {
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if math.IsInf(x, 0) {
		return text
	}
	digits, negative := strings.CutPrefix(text, "-")
	whole, _, _ := strings.Cut(digits, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if negative && strings.Trim(digits, "0.") != "" {
		return "-" + digits
	}
	return digits
}

// Int returns n with commas between the thousands.
func Int(n int) string {
	return Fixed(float64(n), 0)
}

// Count returns n and a regular noun: "1 run", "2,000 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Int(n) + " " + noun
}
