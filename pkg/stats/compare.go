package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"quench/pkg/contest"
	"quench/pkg/run"
)

// A Pair is two solvers' results on one seed.
type Pair struct {
	A, B run.Result
}

// Pairs matches results by seed, in the order of a.
func Pairs(a, b []run.Result) []Pair {
	bySeed := make(map[contest.Seed]run.Result, len(b))
	for _, r := range b {
		bySeed[r.Seed] = r
	}
	var pairs []Pair
	for _, r := range a {
		if other, ok := bySeed[r.Seed]; ok {
			pairs = append(pairs, Pair{r, other})
		}
	}
	return pairs
}

// A Standing is the plain outcome of a comparison: how B stands against A.
type Standing string

// The standings.
const (
	Better  Standing = "better"
	Worse   Standing = "worse"
	Unclear Standing = "no clear difference"
)

// A Comparison says how B did against A on the same seeds.
type Comparison struct {
	Pairs int `json:"pairs"`
	// MeanA, MeanB and Difference, which is B minus A, are in points a seed, over the pairs in which neither failed.
	MeanA      float64  `json:"mean_a"`
	MeanB      float64  `json:"mean_b"`
	Difference Estimate `json:"difference"`
	// Wins, Losses and Ties are B's, over all pairs. A failed run loses to any other.
	Wins   int `json:"wins"`
	Losses int `json:"losses"`
	Ties   int `json:"ties"`
	// FailedA and FailedB count the pairs in which only that one failed.
	FailedA  int      `json:"failed_a"`
	FailedB  int      `json:"failed_b"`
	Standing Standing `json:"standing"`
}

// Compare weighs B against A. One that fails clearly more often is the worse, whatever it scores
// when it does not. Otherwise the 95% interval of the difference decides.
func (s Scale) Compare(pairs []Pair) Comparison {
	c := Comparison{Pairs: len(pairs), Standing: Unclear}
	var as, bs, differences []float64
	for _, p := range pairs {
		lead := 0.0
		switch okA, okB := p.A.Verdict == run.OK, p.B.Verdict == run.OK; {
		case okA && okB:
			a, b := s.Points(p.A), s.Points(p.B)
			as, bs, differences = append(as, a), append(bs, b), append(differences, b-a)
			lead = s.Goal().Sign() * (b - a)
		case okA:
			c.FailedB, lead = c.FailedB+1, -1
		case okB:
			c.FailedA, lead = c.FailedA+1, 1
		}
		switch {
		case lead > 0:
			c.Wins++
		case lead < 0:
			c.Losses++
		default:
			c.Ties++
		}
	}
	c.MeanA, c.MeanB, c.Difference = Mean(as).Mean, Mean(bs).Mean, Mean(differences)
	switch gain := s.Goal().Sign() * c.Difference.Mean; {
	case clearlyMore(c.FailedB, c.FailedA):
		c.Standing = Worse
	case clearlyMore(c.FailedA, c.FailedB):
		c.Standing = Better
	case !c.Difference.Clear(0.95):
	case gain > 0:
		c.Standing = Better
	default:
		c.Standing = Worse
	}
	return c
}

// Percent returns the difference as a percentage of A's mean, or zeros if that is 0.
func (c Comparison) Percent() Estimate {
	if c.MeanA == 0 {
		return Estimate{N: c.Difference.N}
	}
	return c.Difference.Times(100 / math.Abs(c.MeanA))
}

// clearlyMore is the sign test: whether a fair coin would seldom come down so many times on one side.
func clearlyMore(many, few int) bool {
	return many > few && distuv.Binomial{N: float64(many + few), P: 0.5}.CDF(float64(few)) < 0.025
}
