package stats

import (
	"cmp"
	"slices"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Spread is what the mean of a comparison hides. It covers the pairs in which neither failed.
type Spread struct {
	Median        float64 `json:"median_difference"`        // of B's points minus A's
	LargestLosses []Loss  `json:"largest_losses,omitempty"` // of B, the largest first
	// Outliers counts the few pairs that decide the comparison, and WithoutOutliers is its standing on the rest.
	// Both are zero unless that would be another.
	Outliers        int      `json:"outliers,omitempty"`
	WithoutOutliers Standing `json:"without_outliers,omitempty"`
}

// A Loss is a pair in which B did worse than A.
type Loss struct {
	Seed       contest.Seed `json:"seed"`
	Difference float64      `json:"difference"` // B's points minus A's
}

// Spread describes the differences of some pairs. An outlier lies beyond Tukey's outer fences,
// three interquartile ranges from the quartiles, and they are few if at most one pair in ten is.
func (s Scale) Spread(pairs []Pair) Spread {
	const mostLosses, fences, few = 3, 3, 10
	pairs = slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool { return p.A.Verdict != result.OK || p.B.Verdict != result.OK })
	n, sign := len(pairs), s.Goal().Sign()
	if n == 0 {
		return Spread{}
	}
	difference := func(p Pair) float64 { return finite(s.Points(p.B) - s.Points(p.A)) }
	lead := func(p Pair) float64 { return sign * difference(p) }
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(lead(a), lead(b)) })

	spread := Spread{Median: difference(pairs[(n-1)/2])/2 + difference(pairs[n/2])/2}
	for _, p := range pairs[:min(n, mostLosses)] {
		if lead(p) < 0 {
			spread.LargestLosses = append(spread.LargestLosses, Loss{p.A.Seed, difference(p)})
		}
	}
	low, high := lead(pairs[n/4]), lead(pairs[n-1-n/4])
	usual := slices.DeleteFunc(slices.Clone(pairs), func(p Pair) bool {
		return lead(p) < low-fences*(high-low) || lead(p) > high+fences*(high-low)
	})
	if outliers := n - len(usual); outliers > 0 && few*outliers <= n {
		if rest := s.Compare(usual).Standing; rest != s.Compare(pairs).Standing {
			spread.Outliers, spread.WithoutOutliers = outliers, rest
		}
	}
	return spread
}
