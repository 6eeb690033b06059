// Package figure writes numbers for people to read.
package figure

import (
	"math"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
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

// Short returns x to three significant digits, without an exponent: "0.0123", "45.6", "7,890".
func Short(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return humanize.Commaf(rounded)
}

// Share returns a part of a whole as a Short percentage, or a dash if the whole is 0.
func Share[T int64 | float64](part, whole T) string {
	if whole == 0 {
		return "-"
	}
	return Short(100*float64(part)/float64(whole)) + "%"
}

// Int returns n with commas between the thousands.
func Int(n int) string {
	return humanize.Comma(int64(n))
}

// LeastMemory is the smallest peak of memory that can be a Go program's, in bytes.
// A lower figure is a sample from before the program had loaded, of a run that ended before the next.
const LeastMemory = 1_200_000

// Memory returns a solver's peak memory in megabytes, or a dash if its run was too short to measure.
func Memory(bytes int64) string {
	if bytes < LeastMemory {
		return "-"
	}
	return Fixed(float64(bytes)/1e6, 1) + " MB"
}

// Count returns n and an English noun that agrees with it: "1 run", "2,000 runs".
func Count(n int, noun string) string {
	return english.Plural(n, noun, "")
}
