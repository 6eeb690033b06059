package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// A Pair is two solvers' results on one seed.
type Pair struct {
	A, B result.Result
}

// Diff says how the conditions of the two results differ.
func (p Pair) Diff() result.Differences {
	return p.A.Conditions().Diff(p.B.Conditions())
}

// Pairs matches results by seed and repeat, in the order of a.
func Pairs(a, b []result.Result) []Pair {
	place := make(map[result.Key]int, len(b))
	for i, r := range b {
		place[r.Key()] = i
	}
	pairs := slices.Grow([]Pair(nil), min(len(a), len(b)))
	for _, r := range a {
		if i, ok := place[r.Key()]; ok {
			pairs = append(pairs, Pair{r, b[i]})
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

// Compare weighs B against A on a number of pairs that was settled beforehand. One that fails
// clearly more often is the worse, whatever it scores when it does not. Otherwise the 95% interval
// of the difference decides. That is Student's t interval, widened to hold zero unless Fisher's
// randomisation test agrees, so a verdict takes at least [FewestPairs] that differ.
// One that leads, but has failures of its own, must still lead when those are counted.
func (s Scale) Compare(pairs []Pair) Comparison {
	t := s.tally(pairs)
	c, duels := t.Comparison, t.duels
	differences := duels.differences()
	if c.Difference = Mean(differences); c.Difference.side() != 0 && couldBeLuck(differences) {
		c.Difference = c.Difference.reachingZero()
	}
	switch {
	case clearlyMore(c.FailedB, c.FailedA):
		c.Standing = Worse
	case clearlyMore(c.FailedA, c.FailedB):
		c.Standing = Better
	case !duels.level():
		if lead := s.Goal().Sign() * c.Difference.side(); t.outweighsFailures(lead, s.Goal(), Mean) {
			c.Standing = standingOf(lead)
		}
	case clearlyMore(c.Wins, c.Losses) || clearlyMore(c.Losses, c.Wins):
		c.Standing = standingOf(float64(c.Wins - c.Losses))
	}
	return c
}

func standingOf(lead float64) Standing {
	switch {
	case lead > 0:
		return Better
	case lead < 0:
		return Worse
	}
	return Unclear
}

// A duel is a pair in which neither failed.
type duel struct {
	difference float64 // B's points minus A's
	lead       float64 // 1 if B has the better score, -1 if A has, and 0 in a tie
}

type duels []duel

func (ds duels) differences() []float64 {
	differences := make([]float64, len(ds))
	for i, d := range ds {
		differences[i] = d.difference
	}
	return differences
}

// level reports whether the points tell no pair apart. The scores still may: every
// score is the same share of a best of 0.
func (ds duels) level() bool {
	return !slices.ContainsFunc(ds, func(d duel) bool { return d.difference != 0 })
}

// A tally counts pairs. It leaves the Difference and the Standing to the test that judges it.
type tally struct {
	Comparison
	duels    duels
	forfeits []float64 // B's lead where only one failed: that one loses the size of the other's points
}

// outweighsFailures reports whether a lead in the duels, which is above 0 if it is B's, is still clear over
// all pairs. If the leader never failed alone, the other pairs can only add to it.
func (t tally) outweighsFailures(lead float64, goal contest.Goal, mean func([]float64) Estimate) bool {
	if lead == 0 || lead > 0 && t.FailedB == 0 || lead < 0 && t.FailedA == 0 {
		return true
	}
	leads := slices.Clone(t.forfeits)
	for _, d := range t.duels {
		leads = append(leads, goal.Sign()*d.difference)
	}
	return mean(leads).side()*lead > 0
}

func (s Scale) tally(pairs []Pair) tally {
	var t tally
	var as, bs []float64
	for _, p := range pairs {
		if t.add(s, p); p.A.Verdict == result.OK && p.B.Verdict == result.OK {
			as, bs = append(as, s.Points(p.A)), append(bs, s.Points(p.B))
		}
	}
	t.MeanA, t.MeanB, t.Standing = estimate(as, 0).Mean, estimate(bs, 0).Mean, Unclear
	return t
}

func (t *tally) add(s Scale, p Pair) {
	t.Pairs++
	lead := 0.0
	switch okA, okB := p.A.Verdict == result.OK, p.B.Verdict == result.OK; {
	case okA && okB:
		lead = s.goal.Sign() * float64(cmp.Compare(p.B.Score, p.A.Score))
		t.duels = append(t.duels, duel{finite(s.Points(p.B) - s.Points(p.A)), lead})
	case okA:
		t.FailedB, lead = t.FailedB+1, -1
		t.forfeits = append(t.forfeits, -math.Abs(s.Points(p.A)))
	case okB:
		t.FailedA, lead = t.FailedA+1, 1
		t.forfeits = append(t.forfeits, math.Abs(s.Points(p.B)))
	}
	switch {
	case lead > 0:
		t.Wins++
	case lead < 0:
		t.Losses++
	default:
		t.Ties++
	}
}

// Percent returns the difference as a percentage of A's mean, or zeros if that is 0.
func (c Comparison) Percent() Estimate {
	if c.MeanA == 0 {
		return Estimate{N: c.Difference.N}
	}
	return c.Difference.Times(100 / math.Abs(c.MeanA))
}

// clearlyMore is the sign test: whether many is significantly more than few, at 5% over both sides.
func clearlyMore(many, few int) bool {
	return many > few && distuv.Binomial{N: float64(many + few), P: 0.5}.CDF(float64(few)) < 0.025
}

// FewestPairs is how many pairs must differ before [Scale.Compare] can give a verdict:
// equal solvers have one winner in five pairs 1 time in 16.
const FewestPairs = 6

// couldBeLuck is Fisher's randomisation test. It reports whether more than 1 in 20 of the ways to flip
// the differences' signs give a sum at least as far from zero. With too many ways to enumerate it
// reports false, since Student's t then approximates the test well.
func couldBeLuck(differences []float64) bool {
	const mostTried = 14
	sizes, _ := normalised(differences)
	sizes = slices.DeleteFunc(sizes, func(x float64) bool { return x == 0 })
	if len(sizes) > mostTried {
		return false
	}
	sums := []float64{0} // the first keeps every sign
	for _, x := range sizes {
		for i := range len(sums) {
			sums = append(sums, sums[i]-x)
			sums[i] += x
		}
	}
	const rounding = 1e-12
	asFar := 0
	for _, sum := range sums {
		if math.Abs(sum) >= math.Abs(sums[0])-rounding {
			asFar++
		}
	}
	return float64(asFar) > (1-usualConfidence)*float64(len(sums))
}

// Lead is 1 if B wins a pair, -1 if it loses, and 0 in a tie.
func (s Scale) Lead(p Pair) int {
	var t tally
	t.add(s, p)
	return t.Wins - t.Losses
}
