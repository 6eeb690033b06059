package report

import (
	"math"
	"strconv"
	"strings"
	"time"

	"quench/internal/text/figure"
)

// decimalsFor returns the decimals that show x to so many significant digits.
func decimalsFor(x float64, digits int) int {
	const most = 12
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0
	}
	return min(max(digits-1-int(math.Floor(math.Log10(math.Abs(x)))), 0), most)
}

// short writes a parameter's value to four digits.
func short(x float64) string {
	if size := math.Abs(x); size >= 1e3 && size < 1e15 {
		return figure.Fixed(x, 0)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

// score writes a whole score as it is, and any other to at least four digits.
func score(x float64) string {
	if x == math.Trunc(x) {
		return figure.Fixed(x, 0)
	}
	return figure.Fixed(x, max(2, decimalsFor(x, 4)))
}

// signedScore writes a difference of scores with its sign.
func signedScore(x float64) string {
	if x > 0 {
		return "+" + score(x)
	}
	return strings.Replace(score(x), "-", "−", 1)
}

// signed writes a percentage with its sign.
func signed(percent float64) string {
	text := figure.Fixed(math.Abs(percent), 2) + "%"
	switch {
	case text == "0.00%":
		return text
	case percent < 0:
		return "−" + text
	}
	return "+" + text
}

func duration(d time.Duration) string {
	switch {
	case d >= 2*time.Hour:
		return figure.Fixed(d.Hours(), 1) + " h"
	case d >= 2*time.Minute:
		return figure.Fixed(d.Minutes(), 1) + " min"
	}
	return short(d.Round(time.Millisecond).Seconds()) + " s"
}

// tail returns about the last n bytes of text.
func tail(text string, n int) string {
	if text = strings.TrimSpace(text); len(text) > n {
		return "…" + strings.ToValidUTF8(text[len(text)-n:], "")
	}
	return text
}
